//! The site view under its two exchanges.

use expressgen_mvd::Direction;

use super::*;

fn run(options: CheckOptions, edits: &[(&str, &str)]) -> (Verdict, Vec<String>) {
    let report =
        View::parse(SITE_VIEW.as_bytes()).unwrap().check(&edited(edits), &options).unwrap();
    let lines = report.findings.iter().map(|finding| finding.to_string());
    (report.verdict(), lines.map(|line| line.split(" [view").next().unwrap().to_owned()).collect())
}

fn plumbing() -> CheckOptions {
    CheckOptions::new().exchange("plumbing")
}

fn survey() -> CheckOptions {
    CheckOptions::new().exchange("Survey")
}

const NO_LOCATION: (&str, &str) = ("(-33,-52,0),(151,12,0),-2.5,$,#6", "$,$,$,$,$");
const NO_BUILDING: (&str, &str) = ("#2,(#3)", "#1,(#3)");

#[test]
fn a_complete_site_passes_both() {
    assert_eq!(run(plumbing(), &[]), (Verdict::Passed, vec![]));
    assert_eq!(run(survey(), &[]), (Verdict::Passed, vec![]));
}

#[test]
fn required_concepts_fail() {
    let (verdict, findings) = run(plumbing(), &[("'Yard'", "$"), NO_BUILDING]);
    assert_eq!(verdict, Verdict::Failed);
    assert_eq!(
        findings,
        [
            "error: #2 IfcSite, Identity: Name[Exists]=TRUE does not hold where GlobalId[Unique]=TRUE",
            "error: #2 IfcSite, Spatial Decomposition: Parts[Type]='IfcBuilding' does not hold (found no value)",
        ]
    );
}

#[test]
fn optional_concepts_only_warn_and_only_on_export() {
    let edits = [NO_LOCATION, ("'FootPrint'", "'Axis'")];
    let (verdict, findings) = run(plumbing(), &edits);
    assert_eq!((verdict, findings.len()), (Verdict::Passed, 2));
    assert!(findings[0].starts_with("warning: #2 IfcSite, Site Location: RefLatitude (line"));
    assert!(findings[1].starts_with("warning: #2 IfcSite, Footprint: no alternative holds"));
    assert_eq!(run(plumbing().direction(Direction::Import), &edits), (Verdict::Passed, vec![]));
    assert_eq!(run(plumbing().direction(Direction::Import), &[NO_BUILDING]).0, Verdict::Failed);
}

#[test]
fn each_exchange_has_its_own_requirements() {
    assert_eq!(run(survey(), &[NO_LOCATION]).0, Verdict::Failed);
    assert_eq!(run(survey(), &[NO_BUILDING]).0, Verdict::Passed);
    for edit in [
        ("Pset_SiteCommon", "Other"),
        ("Qto_", "Other"),
        ("#10,#20", "$,#20"),
        ("#1,(#2)", "#3,(#2)"),
    ] {
        assert_eq!(run(survey(), &[edit]).0, Verdict::Failed, "{edit:?}");
        assert_eq!(run(plumbing(), &[edit]).0, Verdict::Passed, "{edit:?}");
    }
}

#[test]
fn an_excluded_concept_fails_where_it_holds() {
    let (verdict, findings) = run(survey(), &[("'FootPrint'", "'Body'")]);
    assert_eq!(verdict, Verdict::Failed);
    assert_eq!(
        findings,
        ["error: #2 IfcSite, Body: the template Body matches, but the concept is excluded"]
    );
}

#[test]
fn without_an_exchange_only_what_all_agree_on_is_binding() {
    assert_eq!(run(CheckOptions::new(), &[NO_LOCATION]).0, Verdict::Passed);
    assert_eq!(run(CheckOptions::new(), &[NO_BUILDING]).0, Verdict::Failed);
}

#[test]
fn an_unknown_exchange_lists_the_known_ones() {
    let view = View::parse(SITE_VIEW.as_bytes()).unwrap();
    let error = view.check(&site(), &CheckOptions::new().exchange("Roads")).unwrap_err();
    assert_eq!(error.to_string(), "the view has no exchange `Roads` (it has: Plumbing, Survey)");
}
