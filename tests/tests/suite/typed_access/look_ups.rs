//! Finding instances by the attributes of a `UNIQUE` clause.

use expressgen_ifc_site::*;
use expressgen_runtime::{Error, ReadOptions, Ref};

use super::SITE_IN_PROJECT;
use crate::{file, ifc};

const YARD: &str = "0000000000000000000002";

#[test]
fn a_look_up_follows_edits() {
    let mut model = ifc(SITE_IN_PROJECT);
    let yard = IfcRoot::by_global_id(&model, YARD).unwrap();
    assert_eq!(yard.id(), 2);

    model.update(yard, |it| it.global_id = "new".into()).unwrap();
    assert_eq!(IfcRoot::by_global_id(&model, "new").unwrap(), yard);
    let missing = IfcRoot::by_global_id(&model, YARD).unwrap_err();
    assert_eq!(missing.to_string(), format!("no IfcRoot has GlobalId = '{YARD}'"));

    let twin = model.insert(IfcSite::new("new")).unwrap();
    let several = IfcRoot::by_global_id(&model, "new").unwrap_err();
    assert_eq!(several.to_string(), "several instances have GlobalId = 'new': #2, #4");
    assert_eq!(
        IfcRoot::by_global_id(&model.clone(), "new").unwrap_err().to_string(),
        several.to_string()
    );
    model.remove(twin.id()).unwrap();
    assert_eq!(IfcRoot::by_global_id(&model, "new").unwrap(), yard);

    model.set(2, "GlobalId", YARD).unwrap();
    assert_eq!(IfcRoot::by_global_id(&model, YARD).unwrap(), yard);
    model.replace(2, IfcDirection::new([1.0, 0.0])).unwrap();
    assert!(matches!(IfcRoot::by_global_id(&model, YARD), Err(Error::NotFound { .. })));
}

#[test]
fn a_look_up_finds_a_damaged_instance_and_owns_up_to_unknown_ones() {
    let model = ifc("#1=IFCSITE('a',$,7); #2=IFCWALL('b',$,$,$,$,$,$,$,$);");
    assert_eq!(IfcRoot::by_global_id(&model, "a").unwrap(), Ref::from_id(1));
    let message = IfcRoot::by_global_id(&model, "b").unwrap_err().to_string();
    assert!(message.ends_with("instances of entities that the schema lacks were not searched"));
}

#[test]
fn a_loaded_schema_is_searched_by_name() {
    let schema = expressgen_interpreter::load(crate::in_tests("../schema/ifc_site.exp")).unwrap();
    let text = file(
        "IFC4X3_ADD2",
        &format!("{SITE_IN_PROJECT} #4=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);"),
    );
    let model = ReadOptions::new().read(text.as_bytes(), &[schema]).unwrap();
    let find = |entity, name, value: &str| {
        model
            .find_by(entity, &[(name, value.into())])
            .map(|it| it.id())
            .map_err(|it| it.to_string())
    };
    assert_eq!(find("ifcroot", "globalid", YARD), Ok(2));
    assert_eq!(find("IfcNamedUnit", "UnitType", "areaunit"), Ok(4));
    assert_eq!(find("IfcRoot", "Guid", YARD), Err("IfcRoot has no attribute Guid".into()));
    assert_eq!(find("IfcLabel", "Name", YARD), Err("ifc_site has no entity IfcLabel".into()));
}
