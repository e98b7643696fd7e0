//! Inputs on which a plain evaluation would never end, or run out of stack.

use super::*;

#[test]
fn a_recursive_template_on_cyclic_data_ends() {
    let again =
        step("PlacementRelTo", "IfcLocalPlacement", "<References><Template ref='t'/></References>");
    let templates =
        template("t", "IfcLocalPlacement", &(again.repeat(2) + &leaf("RelativePlacement")));
    let concept = concept("", "t", &rule("RelativePlacement[Type]='IfcAxis2Placement2D'"));
    let model = edited(&[("IFCLOCALPLACEMENT($", "IFCLOCALPLACEMENT(#10")]);
    let report = check(&document(&templates, &root("IfcLocalPlacement", &concept)), &model);
    assert_eq!(messages(&report), ["the template leads too deep into the model, or in a circle"]);
}

fn chain(length: usize, references: &dyn Fn(usize) -> String) -> Result<Verdict, String> {
    let links = (0..length).map(|at| template(&at.to_string(), "IfcSite", &references(at + 1)));
    let templates =
        links.collect::<String>() + &template(&length.to_string(), "IfcSite", &leaf("Name"));
    let view =
        View::parse(document(&templates, &root("IfcSite", &concept("", "0", ""))).as_bytes())
            .unwrap();
    view.check(&site(), &CheckOptions::new())
        .map(|report| report.verdict())
        .map_err(|error| error.to_string())
}

#[test]
fn references_are_shared_and_limited() {
    let to = |next, prefix| {
        format!("<References IdPrefix='{prefix}'><Template ref='{next}'/></References>")
    };
    assert_eq!(chain(60, &|next| to(next, "").repeat(2)), Ok(Verdict::Passed));
    assert!(
        chain(60, &|next| to(next, "a") + &to(next, "b"))
            .unwrap_err()
            .contains("unfolds to more than")
    );
    assert!(chain(2000, &|next| to(next, "")).unwrap_err().contains("nest more than 100 deep"));
}

#[test]
fn wide_templates_and_long_rules_are_no_product() {
    let attributes: String =
        (0..40).map(|at| properties("").replace("'Set'", &format!("'Set{at}'"))).collect();
    let all: Vec<_> = (0..40).map(|at| format!("Set{at}[Exists]=TRUE")).collect();
    assert_eq!(holds(&attributes, &all.join(" AND "), &site()), Some(true));
    assert_eq!(holds(&leaf("Name"), &["Name='Field'"; 5000].join(" OR "), &site()), Some(false));
}

#[test]
fn a_relationship_that_many_share_is_read_once() {
    let ids: Vec<_> = (100..10_100).map(|id| format!("#{id}")).collect();
    let spaces: String =
        ids.iter().map(|id| format!("{id}=IFCSPACE('s',$,'{id}',$,$,$,$,$,$,$,$);")).collect();
    let model =
        extended(&format!("{spaces}#90=IFCRELAGGREGATES('r',$,$,$,#3,({}));", ids.join(",")));
    let siblings =
        path("Decomposes", "IfcRelAggregates", &path("RelatedObjects", "IfcSpace", &leaf("Name")));
    let root = root("IfcSpace", &concept("", "t", &rule("Name='#10099'")));
    assert_eq!(
        check(&document(&template("t", "IfcSpace", &siblings), &root), &model).concepts[0].passed,
        10_000
    );
}
