//! What each check asks of the command for one case.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fmt::Debug;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use serde::Deserialize;

use super::command::Expressgen;
use super::corpus::{Case, Violation};
use super::tally::Outcome;
use crate::files;

const DEGREES_TOLERANCE: f64 = 1e-8;
const MAP_TOLERANCE: f64 = 1e-3;
const RULE_KINDS: [&str; 2] = ["where", "global"];

#[derive(Deserialize)]
struct Checked {
    schemas: Vec<Counts>,
}

#[derive(Deserialize)]
struct Counts {
    entities: u64,
    types: u64,
}

#[derive(Deserialize)]
struct Validated {
    instances: u64,
    unchecked: u64,
    valid: bool,
    findings: Vec<Finding>,
}

#[derive(Deserialize)]
struct Finding {
    severity: String,
    kind: String,
    id: Option<u64>,
    rule: Option<String>,
    message: String,
}

#[derive(Deserialize)]
struct Located {
    sites: Vec<Site>,
    point: Option<Point>,
}

#[derive(Deserialize)]
struct Site {
    name: Option<String>,
    latitude: Option<f64>,
    longitude: Option<f64>,
}

#[derive(Deserialize)]
struct Point {
    map: Option<[f64; 3]>,
}

impl Validated {
    fn of(command: &Expressgen, model: &Path) -> anyhow::Result<Self> {
        command.json(&[&"validate", &model], &[0, 1])
    }

    fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == "error")
    }

    fn violations(&self, kinds: &[&str]) -> BTreeSet<Violation> {
        let errors = self.errors().filter(|error| kinds.contains(&error.kind.as_str()));
        errors
            .map(|error| (error.id.unwrap_or(0), error.rule.clone().unwrap_or_default()))
            .collect()
    }
}

/// `check` counts the declarations, and `generate` writes Rust.
pub fn schemas(command: &Expressgen, case: &Case) -> anyhow::Result<()> {
    if case.refused {
        return command.run(&[&"check", &case.path], &[1]).map(drop);
    }
    let Checked { schemas } = command.json(&[&"check", &case.path], &[0])?;
    expect("entities", schemas.iter().map(|schema| schema.entities).sum(), case.entities)?;
    expect("types", schemas.iter().map(|schema| schema.types).sum(), case.types)?;
    generates(command, &[&case.path])
}

/// Files that import each other resolve, and generate, when given together.
pub fn resources(command: &Expressgen, paths: &[PathBuf]) -> anyhow::Result<()> {
    let paths: Vec<_> = paths.iter().map(|path| path as &dyn AsRef<OsStr>).collect();
    command.run(&[&[&"check" as _], &paths[..]].concat(), &[0])?;
    generates(command, &paths)
}

fn generates(command: &Expressgen, schemas: &[&dyn AsRef<OsStr>]) -> anyhow::Result<()> {
    let out = tempfile::tempdir()?;
    command.run(&[&[&"generate" as _, &"--out" as _, &out.path() as _], schemas].concat(), &[0])?;
    let is_rust = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "rs");
    ensure!(files::entries(out.path())?.iter().any(is_rust), "`generate` wrote no Rust");
    Ok(())
}

/// `validate` gives the expected verdict and violations.
pub fn models(command: &Expressgen, case: &Case) -> Outcome {
    if case.refused {
        return command.run(&[&"validate", &case.path], &[2]).map(drop).into();
    }
    let report = Validated::of(command, &case.path);
    let found = report.as_ref().map(|it| it.violations(&RULE_KINDS)).unwrap_or_default();
    let expected = case.violations.iter().flatten();
    Outcome {
        expected: expected.clone().count(),
        matched: expected.filter(|violation| found.contains(violation)).count(),
        verdict: report.and_then(|report| is_as_expected(&report, case)),
    }
}

fn is_as_expected(report: &Validated, case: &Case) -> anyhow::Result<()> {
    expect("unchecked", report.unchecked, Some(0))?;
    expect("instances", report.instances, case.instances)?;
    if let Some(expected) = &case.violations {
        expect_set("violations", &(&report.violations(&RULE_KINDS) - &case.disputed), expected)?;
    }
    if let Some(expected) = &case.rules {
        let violations = report.violations(&["where", "global", "unique"]);
        expect_set("rules", &violations.into_iter().map(|(_, rule)| rule).collect(), expected)?;
    }
    expect("valid", report.valid, case.valid)
}

/// With only the embedded schema, `validate` checks part of a valid model and finds no error.
pub fn embedded(command: &Expressgen, case: &Case) -> anyhow::Result<()> {
    let report = Validated::of(command, &case.path)?;
    let first_error = report.errors().next().map(|error| &error.message);
    expect("the first error", first_error, Some(None))?;
    ensure!(report.unchecked < report.instances, "no instance was checked");
    Ok(())
}

/// `site` gives the expected name, position and map point.
pub fn site(command: &Expressgen, case: &Case) -> anyhow::Result<()> {
    let report: Located = match case.local_point {
        Some([x, y, z]) => {
            command.json(&[&"site", &case.path, &format!("--point={x},{y},{z}")], &[0, 1])?
        }
        None => command.json(&[&"site", &case.path], &[0, 1])?,
    };
    let site = report.sites.first().context("no site was reported")?;
    expect("the name", site.name.as_ref(), case.site_name.as_ref().map(Some))?;
    let angles =
        [("latitude", site.latitude, case.latitude), ("longitude", site.longitude, case.longitude)];
    for (what, found, expected) in angles {
        if !found.zip(expected).is_some_and(|(a, b)| (a - b).abs() <= DEGREES_TOLERANCE) {
            expect(what, found, expected.map(Some))?;
        }
    }
    let found = report.point.and_then(|point| point.map);
    let is_near = |(a, b): ([f64; 3], [f64; 3])| {
        (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]) <= MAP_TOLERANCE
    };
    if !found.zip(case.map_point).is_some_and(is_near) {
        expect("the map point", found, case.map_point.map(Some))?;
    }
    Ok(())
}

/// `convert` writes a file that validates alike, and that converts to itself.
pub fn round_trip(command: &Expressgen, case: &Case) -> anyhow::Result<()> {
    let (folder, extension) = (tempfile::tempdir()?, case.path.extension().unwrap_or_default());
    let [once, twice] =
        ["once", "twice"].map(|name| folder.path().join(name).with_extension(extension));
    command.run(&[&"convert", &case.path, &once], &[0])?;
    command.run(&[&"convert", &once, &twice], &[0])?;
    let is_stable = past_header(&files::read(&once)?) == past_header(&files::read(&twice)?);
    ensure!(is_stable, "a second conversion changes the data");

    let (before, after) = (Validated::of(command, &case.path)?, Validated::of(command, &once)?);
    expect("instances", after.instances, Some(before.instances))?;
    expect_set("violations", &after.violations(&RULE_KINDS), &before.violations(&RULE_KINDS))
}

/// Nothing, for a zipped file.
fn past_header(file: &[u8]) -> &[u8] {
    let start = file.windows(b"DATA;".len()).position(|word| word == b"DATA;");
    start.map_or(&[], |start| &file[start..])
}

fn expect<T: PartialEq + Debug>(what: &str, found: T, expected: Option<T>) -> anyhow::Result<()> {
    if let Some(expected) = expected {
        ensure!(found == expected, "{what}: {found:?}, expected {expected:?}");
    }
    Ok(())
}

fn expect_set<T: Ord + Debug>(
    what: &str,
    found: &BTreeSet<T>,
    expected: &BTreeSet<T>,
) -> anyhow::Result<()> {
    let surplus = |these: &BTreeSet<T>, those| {
        let all: Vec<_> = these.difference(those).collect();
        format!("{} {:?}", all.len(), &all[..all.len().min(4)])
    };
    let (missed, added) = (surplus(expected, found), surplus(found, expected));
    ensure!(found == expected, "{what}: missed {missed}, added {added}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn a_report_is_held_against_the_keys_that_a_case_has() {
        let finding = |severity, kind, id: Option<u64>, rule| json!({ "severity": severity, "kind": kind, "id": id, "rule": rule, "message": "" });
        let findings = [
            finding("error", "where", Some(1), "A.WR1"),
            finding("error", "global", None, "One"),
            finding("error", "unique", Some(2), "A.UR1"),
            finding("warning", "where", Some(2), "A.WR2"),
        ];
        let report =
            json!({ "instances": 2, "unchecked": 0, "valid": false, "findings": findings });
        let report = from_value(report).unwrap();
        let difference = |case| {
            is_as_expected(&report, &from_value(case).unwrap()).err().map(|it| it.to_string())
        };

        assert_eq!(difference(json!({ "rules": ["One", "A.WR1", "A.UR1"] })), None);
        let disputed =
            json!({ "violations": [[0, "One"]], "disputed": [[1, "A.WR1"], [9, "B.X"]] });
        assert_eq!(difference(disputed), None);
        assert_eq!(
            difference(json!({ "violations": [[0, "One"], [2, "A.WR2"]] })).unwrap(),
            r#"violations: missed 1 [(2, "A.WR2")], added 1 [(1, "A.WR1")]"#
        );
        assert_eq!(difference(json!({ "valid": true })).unwrap(), "valid: false, expected true");
    }
}
