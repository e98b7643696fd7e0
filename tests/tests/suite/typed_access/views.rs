//! Borrowed access, and the repair of damaged instances.

use expressgen_ifc_site::prelude::*;
use expressgen_ifc_site::*;
use expressgen_runtime::{Error, Ref};
use expressgen_tests::{complex_instances, redeclaration};

use super::SITE_IN_PROJECT;
use crate::{ifc, in_tests};

#[test]
fn what_a_view_lends_outlives_it() {
    let model = ifc(SITE_IN_PROJECT);
    let names: Vec<&str> =
        model.views::<IfcRoot>().filter_map(|it| it.get(|it| &it.name)).collect();
    assert_eq!(names, ["Orchard", "Yard"]);

    let site = model.view(Ref::<IfcRoot>::from_id(2)).unwrap().cast::<IfcSite>().unwrap();
    assert_eq!(Vec::from_iter(site.get(|it| &it.ref_latitude).unwrap().rev()), [0, 30, 48]);
    let parts = model.view(site.decomposes()[0]).unwrap().get(|it| &it.related_objects).unwrap();
    assert_eq!(Vec::from_iter(parts), [site.to_ref().upcast()]);
    assert!(matches!(site.cast::<IfcProject>(), Err(Error::WrongEntity { id: 2, .. })));
    assert!(matches!(model.view(Ref::<IfcRoot>::from_id(9)), Err(Error::NoInstance { .. })));
}

#[test]
fn a_view_gives_what_the_copy_holds() {
    let model = redeclaration::Model::open(in_tests("cases/redeclaration.pass.stp")).unwrap();
    let seats = model.views::<redeclaration::Craft>().map(|it| it.get(|it| &it.seats).unwrap());
    assert_eq!(Vec::from_iter(seats), [0, 90, 2]);

    let model =
        complex_instances::Model::open(in_tests("cases/complex_instances.pass.stp")).unwrap();
    let remote = model.view(Ref::<complex_instances::Remote>::from_id(5)).unwrap();
    assert_eq!(remote.get(|it| &it.channel).unwrap(), "b");

    let model =
        ifc("#1=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.); #2=IFCMEASUREWITHUNIT(IFCREAL(2.),#1);");
    let unit = model.view(Ref::<IfcNamedUnit>::from_id(1)).unwrap();
    assert_eq!(unit.get(|it| &it.unit_type).unwrap(), IfcUnitEnum::Areaunit);
    assert_eq!(model.get(unit.get(|it| &it.dimensions).unwrap()).unwrap().length_exponent, 2);
    let measure = model.view(Ref::<IfcMeasureWithUnit>::from_id(2)).unwrap();
    assert_eq!(measure.get(|it| &it.value_component).unwrap().as_f64(), Some(2.0));
    assert_eq!(measure.get(|it| &it.unit_component).unwrap(), unit.to_ref().into());
}

#[test]
fn a_view_of_a_damaged_instance_never_gives_part_of_a_value() {
    let model = ifc("#1=IFCSITE($,$,'Yard',$,$,$,$,$,$,(48,'x',0),$,'high',$,$);
        #2=IFCCARTESIANPOINT((1.,'x',3.));");
    let site = model.views::<IfcSite>().next().unwrap();
    assert_eq!(site.get(|it| &it.name), Some("Yard"));
    assert!(
        site.get(|it| &it.ref_latitude).is_none() && site.get(|it| &it.ref_elevation).is_none()
    );
    assert!(matches!(
        site.get(|it| &it.global_id),
        Err(Error::Damaged { attribute: "GlobalId", .. })
    ));
    assert!(model.views::<IfcCartesianPoint>().next().unwrap().get(|it| &it.coordinates).is_err());
}

#[test]
#[should_panic = "the closure must return a whole field"]
fn a_closure_that_picks_no_field_is_refused() {
    let model = ifc(SITE_IN_PROJECT);
    _ = model.views::<IfcRoot>().next().unwrap().get(|it| &it.global_id.0);
}

#[test]
fn damaged_instances_are_reported_and_repaired() {
    let mut model = ifc(&SITE_IN_PROJECT.replace("#1,(#2)", "$,$"));
    let faults = |model: &Model| -> Vec<_> {
        model
            .try_all::<IfcRelAggregates>()
            .filter_map(Result::err)
            .map(|it| it.to_string())
            .collect()
    };
    assert_eq!(
        faults(&model),
        ["#3 has no usable value for the required attribute RelatingObject"]
    );

    let relation = Ref::<IfcRelAggregates>::from_id(3);
    model.set_field(relation, |it| &it.relating_object, Ref::from_id(1)).unwrap();
    assert_eq!(
        faults(&model),
        ["#3 has no usable value for the required attribute RelatedObjects"]
    );
    model.set_field(relation, |it| &it.related_objects, [Ref::from_id(2)].into()).unwrap();
    assert_eq!(faults(&model), [""; 0]);
    assert_eq!(crate::records(&model), crate::records(&ifc(SITE_IN_PROJECT)));
    assert!(model.validate().is_valid());
    assert!(model.set_field(Ref::<IfcSite>::from_id(1), |it| &it.name, None).is_err());
}
