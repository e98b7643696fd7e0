//! The generated API: fields, supertypes, selects, methods, and damaged and complex instances.

mod checks;
mod conversions;
mod hostile;
mod look_ups;
mod tutorial;
mod views;

use expressgen_ifc_site::prelude::*;
use expressgen_ifc_site::{
    IfcAxis2Placement, IfcLocalPlacement, IfcNamedUnit, IfcProject, IfcRoot, IfcSite, IfcUnitEnum,
};
use expressgen_runtime::{Error, Ref, ValueKind};
use expressgen_tests::{
    complex_instances, derived_attributes, imports, inverse_attributes, names, redeclaration,
};

use crate::{ifc, in_tests};

const SITE_IN_PROJECT: &str = "#1=IFCPROJECT('0000000000000000000001',$,'Orchard',$,$,$,$,$,$);
    #2=IFCSITE('0000000000000000000002',$,'Yard',$,$,$,$,$,$,(48,30,0),$,$,$,$);
    #3=IFCRELAGGREGATES('0000000000000000000003',$,$,$,#1,(#2));";

#[test]
fn a_supertype_reads_inherited_fields_and_downcasts() {
    let model = ifc(SITE_IN_PROJECT);
    let names: Vec<_> = model.all::<IfcRoot>().map(|root| root.name.clone()).collect();
    assert_eq!(names, [Some("Orchard".into()), Some("Yard".into()), None]);

    let root = model.get(Ref::<IfcRoot>::from_id(2)).unwrap();
    assert_eq!(root.cast::<IfcSite>().unwrap().ref_latitude.as_ref().unwrap()[..], [48, 30, 0]);
    assert_eq!(
        root.cast::<IfcProject>().unwrap_err().to_string(),
        "#2 is of type IfcSite, not IfcProject"
    );
    assert!(model.get(root.to_ref().downcast::<IfcSite>()).is_ok());
    assert!(matches!(model.get(Ref::<IfcRoot>::from_id(9)), Err(Error::NoInstance { id: 9, .. })));
}

#[test]
fn a_select_has_the_variant_of_a_target_that_is_defined_later() {
    let model = ifc("#1=IFCLOCALPLACEMENT($,#3); #2=IFCLOCALPLACEMENT($,#4);
        #3=IFCAXIS2PLACEMENT3D(#5,$,$); #4=IFCAXIS2PLACEMENT2D(#5,$); #5=IFCCARTESIANPOINT((0.,0.));");
    let placements: Vec<_> =
        model.all::<IfcLocalPlacement>().map(|it| it.relative_placement).collect();
    let expected = [
        IfcAxis2Placement::IfcAxis2Placement3D(Ref::from_id(3)),
        IfcAxis2Placement::IfcAxis2Placement2D(Ref::from_id(4)),
    ];
    assert_eq!(placements, expected);
    assert_eq!(placements[1].as_value(&model).as_id(), Some(4));
}

#[test]
fn an_instance_that_a_subtype_derives_can_be_followed() {
    let model = ifc("#1=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);");
    let unit = model.get(Ref::<IfcNamedUnit>::from_id(1)).unwrap();
    assert_eq!(unit.unit_type, IfcUnitEnum::Areaunit);
    assert_eq!(model.get(unit.dimensions).unwrap().length_exponent, 2);
    assert_eq!(model.get(unit.to_ref()).unwrap().dimensions, unit.dimensions);
    assert_eq!(model.len(), 1);
}

#[test]
fn derived_attributes_are_methods_that_follow_redeclarations() {
    use derived_attributes::prelude::*;
    let model =
        derived_attributes::Model::open(in_tests("cases/derived_attributes.pass.stp")).unwrap();
    let plates: Vec<_> =
        model.all::<derived_attributes::Plate>().map(|it| (it.area(), it.volume())).collect();
    assert_eq!(plates, [(Some(10.0), Some(5.0)), (Some(9.0), None), (Some(8.0), Some(4.0))]);
    assert_eq!(
        model.all::<derived_attributes::Stack>().next().unwrap().top(),
        Some(Ref::from_id(3))
    );
}

#[test]
fn inverse_attributes_are_methods() {
    use inverse_attributes::prelude::*;
    let model =
        inverse_attributes::Model::open(in_tests("cases/inverse_attributes.pass.stp")).unwrap();
    let song = model.all::<inverse_attributes::Song>().next().unwrap();
    assert_eq!((song.lists().len(), song.plays().len()), (1, 3));
    let books: Vec<_> =
        model.all::<inverse_attributes::Page>().map(|page| page.bound_in().unwrap().id()).collect();
    assert_eq!(books, [3, 4]);

    let model = ifc(SITE_IN_PROJECT);
    assert_eq!(model.all::<IfcSite>().next().unwrap().decomposes(), [Ref::from_id(3)]);
}

#[test]
fn a_complex_instance_is_reached_through_each_of_its_entities() {
    use complex_instances::{Dimmable, Electric, Lamp, Model, Remote};
    let model = Model::open(in_tests("cases/complex_instances.pass.stp")).unwrap();
    let lamp = model.get(Ref::<Electric>::from_id(5)).unwrap();
    assert_eq!((lamp.power, lamp.volts), (50, 230));
    assert_eq!(lamp.cast::<Dimmable>().unwrap().lowest, 10);
    assert_eq!(lamp.cast::<Remote>().unwrap().channel, "b");
    assert_eq!(lamp.as_any().entity_name(), "dimmable+electric+remote");
    assert_eq!(
        model.all::<Lamp>().map(|lamp| lamp.power).collect::<Vec<_>>(),
        [5, 20, 40, 9, 50, 60]
    );
}

#[test]
fn redeclarations_narrow_and_rename_fields() {
    use redeclaration::{Airliner, Aviator, Craft, Glider, Model, Positive};
    let model = Model::open(in_tests("cases/redeclaration.pass.stp")).unwrap();
    let pilot: Ref<Aviator> = model.all::<Glider>().next().unwrap().pilot;
    assert_eq!(*model.all::<Airliner>().next().unwrap(), Airliner::new(pilot, Positive(90), "X-1"));
    assert_eq!(model.all::<Craft>().map(|craft| craft.seats).collect::<Vec<_>>(), [0, 90, 2]);
}

#[test]
fn a_damaged_instance_keeps_its_entity_and_its_readable_values() {
    let model = ifc("#1=IFCSITE($,$,'Nameless',$,$,$,$,$,$,$,$,$,$,$);
        #2=IFCSITE('0000000000000000000002',$,'Yard',$,$,$,$,$,$,$,$,'high',$,$);");
    assert_eq!(model.references::<IfcSite>().count(), 2);
    let readable: Vec<_> =
        model.all::<IfcSite>().map(|site| (site.id(), site.ref_elevation)).collect();
    assert_eq!(readable, [(2, None)]);
    assert!(matches!(
        model.get(Ref::<IfcSite>::from_id(1)),
        Err(Error::Damaged { attribute: "GlobalId", .. })
    ));

    let (nameless, high) = (model.instance(1).unwrap(), model.instance(2).unwrap());
    assert!(nameless.is_damaged());
    assert_eq!(high.validate()[0].attribute, Some("RefElevation"));
    assert_eq!(nameless.attribute("name").unwrap().kind(), ValueKind::String("Nameless"));
    assert_eq!(high.attribute("IfcSite.RefElevation").unwrap().as_str(), Some("high"));
    assert!(high.attribute("Radius").is_none());
}

#[test]
fn awkward_names_are_as_documented() {
    let value = names::Result_::Vec_(names::Vec_([1, 2].into()));
    assert!(names::Box_ { content: Some(value) }.content.is_some());
    assert_ne!(names::Option_::AnItem, names::Option_::AnItem2);
    assert_eq!(names::FooBar { my_field: 1, foo_bar_my_field: 2 }, names::FooBar::new(1, 2));
    assert!(names::FooBar2::new(true).flag);
    assert_eq!(names::Struct::new(1, 2, 3, 4, 5, 6, 7, 8, 9).crate_, 3);

    let alias: imports::Fastener = imports::Bolt::new(1, Ref::from_id(1), "M8");
    assert_eq!(alias.thread, "M8");
}
