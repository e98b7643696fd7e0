//! Checked constructors, and the check of an entity value before it is inserted.

use expressgen_ifc_site::*;
use expressgen_runtime::{Entity, Error, Ref, Verdict};

use super::SITE_IN_PROJECT;
use crate::ifc;

fn refusal<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn a_checked_constructor_applies_rules_bounds_and_widths() {
    assert_eq!(IfcPositiveLengthMeasure::try_new(2.0).unwrap(), IfcPositiveLengthMeasure(2.0));
    assert_eq!(
        refusal(IfcPositiveLengthMeasure::try_new(0.0)),
        "IfcPositiveLengthMeasure.WR1 is violated by 0."
    );
    assert!(IfcPositiveLengthMeasure::try_new(f64::NAN).is_err());
    assert_eq!(
        refusal(IfcGloballyUniqueId::try_new("abc")),
        "expected exactly 22 characters, found 3"
    );

    assert!(IfcCompoundPlaneAngleMeasure::try_new([48, 30, 0]).is_ok());
    assert!(IfcCompoundPlaneAngleMeasure::try_new([48, 30]).is_err());
    let Err(Error::Invalid { findings, .. }) = IfcCompoundPlaneAngleMeasure::try_new([48, -61, 0])
    else {
        panic!("two rules are broken");
    };
    assert_eq!(
        Vec::from_iter(findings.iter().filter_map(|finding| finding.rule.as_deref())),
        [
            "IfcCompoundPlaneAngleMeasure.MinutesInRange",
            "IfcCompoundPlaneAngleMeasure.ConsistentSign"
        ]
    );
}

fn found<T: Entity<Schema = Schema>>(model: &Model, entity: &T) -> Vec<String> {
    model.check(entity).findings().iter().map(ToString::to_string).collect()
}

#[test]
fn an_entity_value_is_checked_against_the_model() {
    let model = ifc(&format!("{SITE_IN_PROJECT} #4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"));
    assert_eq!(model.check(&IfcDirection::new([1.0, 0.0])).verdict(), Verdict::Valid);

    let relation =
        IfcRelAggregates::new("0000000000000000000001", Ref::from_id(4), [Ref::from_id(99)]);
    assert_eq!(
        found(&model, &relation),
        [
            "error: IfcRelAggregates.RelatingObject: expected IfcObjectDefinition, found #4 IfcSIUnit",
            "error: IfcRelAggregates.RelatedObjects: it refers to #99, which is not defined",
            "error: IfcRoot.UR1 is violated: #1 has GlobalId = '0000000000000000000001' too",
        ]
    );

    let mut crs = IfcGeographicCRS::new();
    (crs.name, crs.angle_unit) = (Some("EPSG:4258".into()), Some(Ref::from_id(4)));
    let violated = "error: IfcGeographicCRS.AngleUnitIsPlaneAngle is violated by AngleUnit = #4";
    assert_eq!(found(&model, &crs), [violated]);
    assert!(!model.check(&IfcCartesianPoint::new([f64::INFINITY, 0.0])).is_valid());
    assert_eq!(
        found(&model, &*model.all::<IfcRoot>().next().unwrap()),
        ["error: IfcRoot is abstract"]
    );
    assert_eq!(model.len(), 4);
}

/// A site has to be part of something, which no new one is.
#[test]
fn a_rule_that_insertion_could_satisfy_is_undecided() {
    let report = ifc(SITE_IN_PROJECT).check(&IfcSite::new("0000000000000000000009"));
    assert_eq!(report.verdict(), Verdict::Incomplete);
    assert_eq!(report.findings()[0].rule.as_deref(), Some("IfcSpatialStructureElement.WR41"));
}
