//! Each file in `tests/syntax` has a snapshot of its tree, and each in `tests/diagnostics` one of
//! its errors and warnings.

use std::fs;
use std::path::Path;

use expressgen_schema::{Severity, Source, analyze, parse};

const WIDTH: usize = 100;

fn source(path: &Path) -> Source {
    let name = path.file_name().unwrap().to_string_lossy();
    Source::new(name, &fs::read(path).unwrap())
}

#[test]
fn syntax() {
    insta::glob!("..", "syntax/*.exp", |path| {
        let (file, diagnostics) = parse(&source(path));
        for diagnostic in diagnostics {
            assert_eq!(diagnostic.severity(), Severity::Warning, "{diagnostic}");
        }
        let debug = format!("{file:#?}");
        let tree = compact(&mut debug.lines().map(str::trim), 0).concat();
        insta::assert_snapshot!(tree);
    });
}

#[test]
fn diagnostics() {
    insta::glob!("..", "diagnostics/*.exp", |path| {
        let analysis = analyze(&[source(path)]);
        let mut report: String =
            analysis.diagnostics.iter().map(|it| format!("{it}\n\n")).collect();
        report += &format!("usable schemas: {}", analysis.schemas.len());
        insta::assert_snapshot!(report);
    });
}

#[test]
fn a_fixture_without_any_one_word_gives_no_panic() {
    insta::glob!("..", "{syntax,diagnostics}/*.exp", |path| {
        let text = fs::read_to_string(path).unwrap();
        let words: Vec<_> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        for gap in 0..words.len() {
            let damaged = words[..gap].concat() + &words[gap + 1..].concat();
            for diagnostic in crate::analyze_text(&damaged).diagnostics {
                assert!(diagnostic.to_string().contains(diagnostic.message()));
            }
        }
    });
}

/// Shortens `{:#?}` output up to the next closing bracket: no spans, no empty fields, and one line
/// for whatever fits on it.
fn compact<'l>(lines: &mut impl Iterator<Item = &'l str>, depth: usize) -> Vec<String> {
    let mut items = Vec::new();
    while let Some(line) = lines.next().filter(|it| !it.starts_with([')', ']', '}'])) {
        let line = line.trim_end_matches(',');
        if line.ends_with(['(', '[', '{']) {
            items.push(group(line, &compact(lines, depth + 1), depth));
        } else if !line.starts_with("span: ")
            && !line.starts_with("height: ")
            && ![": None", ": []", ": false"].iter().any(|it| line.ends_with(it))
        {
            items.push(line.to_owned());
        }
    }
    items
}

fn group(opening: &str, items: &[String], depth: usize) -> String {
    let field = opening.split_once(": ").map_or(0, |(name, _)| name.len() + 2);
    let (label, node) = opening.split_at(field);
    if let ("Expr {" | "Statement {" | "Some(" | "Name(", [only]) = (node, items) {
        return format!("{label}{}", only.strip_prefix("kind: ").unwrap_or(only));
    }
    let closing = match opening.chars().last() {
        Some('(') => ')',
        Some('[') => ']',
        _ => '}',
    };
    let flat = format!("{opening}{}{closing}", items.join(", "));
    if !flat.contains('\n') && 2 * depth + flat.len() <= WIDTH {
        return flat;
    }
    let body = items.join("\n").replace('\n', "\n  ");
    format!("{opening}\n  {body}\n{closing}")
}
