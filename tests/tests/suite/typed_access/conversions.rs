//! The traits and methods of generated strings, enumerations, selects and structs.

use std::collections::{BTreeSet, HashSet};

use expressgen_ifc_site::prelude::*;
use expressgen_ifc_site::*;
use expressgen_runtime::{Logical, Ref, Set};

use crate::ifc;

#[test]
fn strings_compare_sort_and_lend_themselves() {
    let mut site = IfcSite::new("abc");
    assert_eq!(site.name.as_str(), None);
    site.name = Some("Yard".into());
    assert_eq!(site.name.as_str(), Some("Yard"));
    assert!(site.global_id.as_str() == "abc" && *site.global_id == "abc");

    let mut labels = ["b", "c", "a"].map(IfcLabel::from);
    labels.sort();
    assert_eq!(labels.map(String::from), ["a", "b", "c"]);
    assert_eq!(std::ffi::OsStr::new(AsRef::<str>::as_ref(&site.global_id)), "abc");
}

/// Each of these would stop compiling if a type gained a second implementation of some trait.
#[test]
fn what_the_first_release_inferred_is_still_inferred() {
    let site = IfcSite::new("abc");
    assert_eq!(site.global_id, "abc".into());
    assert_eq!(site.global_id.as_ref().len(), 3);
    assert!(HashSet::from([site.global_id]).contains(&"abc".into()));
    assert_eq!(IfcInteger(1).max(2), 2);
    assert_eq!(IfcInteger(1), 1.into());
    let units: Set<IfcUnit> = [IfcUnit::IfcMonetaryUnit(Ref::from_id(1))].into();
    assert_eq!(units.len(), 1);

    const UNSET: IfcPostalAddress = IfcPostalAddress {
        purpose: None,
        description: None,
        user_defined_purpose: None,
        internal_location: None,
        address_lines: None,
        postal_box: None,
        town: None,
        region: None,
        postal_code: None,
        country: None,
    };
    assert!(matches!(IfcPostalAddress::new(), UNSET));
}

#[test]
fn enumerations_list_parse_and_order_their_items() {
    use IfcElementCompositionEnum::{Complex, Element, Partial};
    assert_eq!(IfcElementCompositionEnum::ALL, [Complex, Element, Partial]);
    assert_eq!(Vec::from_iter(BTreeSet::from([Partial, Complex])), [Complex, Partial]);
    for &item in IfcSIUnitName::ALL {
        assert_eq!(item.to_string().parse::<IfcSIUnitName>().unwrap(), item);
    }
    assert_eq!("square_metre".parse::<IfcSIUnitName>().unwrap().as_str(), "SQUARE_METRE");
    assert_eq!(
        "whole\n".parse::<IfcElementCompositionEnum>().unwrap_err().to_string(),
        r"IfcElementCompositionEnum has no item `whole\n`; it has COMPLEX, ELEMENT, PARTIAL"
    );
}

#[test]
fn a_select_is_made_from_a_member_or_a_subtype_of_one() {
    let model = ifc("#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);");
    let unit = IfcUnit::from(Ref::<IfcSIUnit>::from_id(1));
    assert_eq!(unit, IfcUnit::IfcNamedUnit(Ref::from_id(1)));
    assert_eq!(unit.as_id(), Some(1));
    assert_eq!(unit.to_ref::<IfcSIUnit>(&model), Some(Ref::from_id(1)));
    assert_eq!(unit.to_ref::<IfcMonetaryUnit>(&model), None);
    assert!(HashSet::from([unit]).contains(&unit));
    assert_eq!(IfcValue::from(IfcLabel::from("a")), IfcValue::IfcLabel("a".into()));
}

#[test]
fn a_select_gives_its_value_whatever_the_defined_type() {
    let read = |value: IfcValue| {
        (value.as_str().map(String::from), value.as_f64(), value.as_i64(), value.as_bool())
    };
    assert_eq!(read(IfcText::from("a").into()), (Some("a".into()), None, None, None));
    assert_eq!(read(IfcLengthMeasure(2.5).into()), (None, Some(2.5), None, None));
    assert_eq!(read(IfcInteger(2).into()), (None, Some(2.0), Some(2), None));
    assert_eq!(read(IfcBoolean(true).into()), (None, None, None, Some(true)));
    assert_eq!(read(IfcLogical(Logical::False).into()).3, Some(false));
    assert_eq!(read(IfcLogical(Logical::Unknown).into()).3, None);

    let value = IfcValue::from(IfcPositiveLengthMeasure(2.5));
    assert_eq!(value.get(), Some(&IfcPositiveLengthMeasure(2.5)));
    assert_eq!(value.get::<IfcLengthMeasure>(), None);
}

#[test]
fn a_struct_clones_compares_and_shows_itself_as_if_derived() {
    let mut context = IfcGeometricRepresentationSubContext::new(
        Ref::from_id(1),
        IfcGeometricProjectionEnum::PlanView,
    );
    context.context_type = Some("Plan".into());
    // Its derived attributes leave gaps among the slots.
    assert_eq!(
        format!("{context:?}"),
        "IfcGeometricRepresentationSubContext { context_identifier: None, \
         context_type: Some(IfcLabel(\"Plan\")), parent_context: #1, target_scale: None, \
         target_view: PlanView, user_defined_target_view: None }"
    );
    let mut copy = context.clone();
    assert_eq!(copy, context);
    copy.user_defined_target_view = Some("last".into());
    assert_ne!(copy, context);
    copy.target_scale = Some(f64::NAN.into());
    assert_ne!(copy.clone(), copy);
}
