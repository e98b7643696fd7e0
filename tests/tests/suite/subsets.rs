//! A subset of the embedded schema, in a private module of which little is used.

use std::collections::BTreeSet;

use expressgen_runtime::{AnyModel, FindingKind, Format};

use crate::{in_tests, written};

mod subset {
    expressgen_runtime::include_schema!("ifc_site");
}

fn both(text: &str) -> (subset::Model, expressgen_ifc_site::Model) {
    (
        subset::Model::read(text.as_bytes()).unwrap(),
        expressgen_ifc_site::Model::read(text.as_bytes()).unwrap(),
    )
}

fn sample() -> String {
    std::fs::read_to_string(in_tests("../samples/site.ifc")).unwrap()
}

#[test]
fn a_full_model_opens_and_is_written_back_whole() {
    let (part, whole) = both(&sample());
    let report = part.validate();
    assert!(report.is_valid() && (1..part.len()).contains(&report.unchecked()), "{report}");
    assert_eq!(part.all::<subset::IfcSite>().next().unwrap().name, Some("Orchard Plot".into()));
    assert_eq!(written(&part, Format::Part21), written(&whole, Format::Part21));
    let through_json = subset::Model::read(&written(&part, Format::Json)[..]).unwrap();
    assert_eq!(written(&through_json, Format::Part21), written(&whole, Format::Part21));
}

#[test]
fn a_left_out_entity_keeps_its_name_and_its_supertypes() {
    let (part, _) = both(&sample());
    let building =
        part.instances().find(|instance| instance.entity_name() == "IfcBuilding").unwrap();
    assert!(!building.is_checked());
    assert_eq!(
        building.cast::<subset::IfcSpatialElement>().unwrap().name,
        Some("Cider House".into())
    );
}

#[test]
fn kept_entities_get_the_same_findings() {
    let broken = sample()
        .replace("$,$,$,#1,(#30))", "$,$,$,#40,(#30,#30))")
        .replace(".ELEMENT.,\n", ".ELEMENTS.,\n");
    let (part, whole) =
        both(&broken.replace("#31=IFCLOCALPLACEMENT($,#11)", "#31=IFCDIRECTION((1.,0.))"));
    let errors = |model: &AnyModel| -> BTreeSet<_> {
        let is_kept =
            |id: Option<u64>| id.is_some_and(|id| part.instance(id).unwrap().is_checked());
        let report = model.validate();
        report
            .findings()
            .iter()
            .filter(|it| it.kind != FindingKind::Undecided && is_kept(it.id))
            .map(ToString::to_string)
            .collect()
    };
    assert!(errors(&whole).len() >= 2);
    assert_eq!(errors(&part), errors(&whole));
}
