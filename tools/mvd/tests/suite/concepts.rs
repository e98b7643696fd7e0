//! Applicability, inheritance and override.

use super::*;

/// The instances that fail, each with the concept.
fn failures(roots: &str) -> Vec<String> {
    let templates =
        template("t", "IfcRoot", &leaf("Name")) + &template("u", "IfcRoot", &leaf("Name"));
    let report = check(&document(&templates, roots), &site());
    let describe =
        |f: &expressgen_mvd::Finding| format!("{} {}", f.id.unwrap(), f.concept.as_ref().unwrap());
    report.findings.iter().map(describe).collect()
}

fn general() -> String {
    root("IfcProduct", &concept("uuid='g' name='general'", "t", &rule("Name='Other'")))
}

fn only_for(parameters: &str, root: &str) -> String {
    let rules = rule(parameters);
    let applicability = format!(
        "<Applicability><Template ref='t'/><TemplateRules>{rules}</TemplateRules></Applicability>"
    );
    root.replace("<Concepts>", &(applicability + "<Concepts>"))
}

#[test]
fn subtypes_inherit_concepts() {
    assert_eq!(failures(&general()), ["2 general", "3 general"]);
}

#[test]
fn applicability_picks_instances() {
    assert_eq!(failures(&only_for("Name='Barn'", &general())), ["3 general"]);
}

#[test]
fn an_override_replaces_the_inherited_concept() {
    let special = |attributes, template| {
        root("IfcSite", &concept(attributes, template, &rule("Name='Yard'")))
    };
    let both = ["2 general", "3 general"];
    assert_eq!(failures(&(general() + &special("", "t"))), both);
    assert_eq!(failures(&(general() + &special("override='true'", "t"))), ["3 general"]);
    assert_eq!(failures(&(general() + &special("override='true'", "u"))), both);
    assert_eq!(
        failures(&(special("override='true' baseConcept='g'", "u") + &general())),
        ["3 general"]
    );
    let elsewhere = only_for("Name='Field'", &special("override='true'", "t"));
    assert_eq!(failures(&(general() + &elsewhere)), both);
}

#[test]
fn a_base_concept_passes_on_its_rules() {
    let heir =
        root("IfcProject", &concept("name='heir' baseConcept='g'", "t", &rule("Name='Mill'")));
    assert_eq!(failures(&(heir + &general())), ["1 heir", "2 general", "3 general"]);
}

#[test]
fn a_view_overrides_its_base_view() {
    let special = root("IfcProduct", &concept("override='true'", "t", &rule("Name[Exists]=TRUE")));
    let xml = document(&template("t", "IfcRoot", &leaf("Name")), &general())
        .replace("<ModelView>", "<ModelView uuid='v'>");
    let with_base = |base: &str| {
        let view = format!(
            "<ModelView><BaseView ref='{base}'/><Roots>{special}</Roots></ModelView></Views>"
        );
        check(&xml.replace("</Views>", &view), &site())
    };
    assert_eq!(with_base("v").verdict(), Verdict::Passed);
    assert_eq!(
        messages(&with_base("w"))[0],
        "the base view w is not in the file, so it is not checked"
    );
}

#[test]
fn weak_requirements_never_fail() {
    let cases =
        [("optional", "Other", 0), ("not relevant", "Other", 0), ("not-recommended", "Yard", 1)];
    for (word, name, findings) in cases {
        let requirement =
            format!("<Requirements><Requirement requirement='{word}'/></Requirements></Concept>");
        let concept =
            concept("", "t", &rule(&format!("Name='{name}'"))).replace("</Concept>", &requirement);
        let report = check(
            &document(&template("t", "IfcSite", &leaf("Name")), &root("IfcSite", &concept)),
            &site(),
        );
        assert_eq!(
            (report.verdict(), report.findings.len()),
            (Verdict::Passed, findings),
            "{word}"
        );
    }
}
