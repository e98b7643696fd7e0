//! Seeded random models survive writing and reading, and random damage never panics.

use expressgen_ifc_site::*;
use expressgen_runtime::{Binary, Format, Logical, Ref};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{in_tests, written};

fn text() -> impl Strategy<Value = String> {
    prop_oneof![
        prop::collection::vec(any::<char>(), 0..30).prop_map(String::from_iter),
        r"['\\SXP024A;#=)/*é ]{0,20}"
    ]
}

fn real() -> impl Strategy<Value = f64> {
    use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    prop_oneof![
        POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO,
        -1e6..1e6,
        (any::<i32>(), 0..12).prop_map(|(digits, places)| f64::from(digits) / 10f64.powi(places))
    ]
}

fn value() -> impl Strategy<Value = IfcValue> {
    prop_oneof![
        text().prop_map(|text| IfcValue::IfcText(text.into())),
        real().prop_map(|real| IfcValue::IfcLengthMeasure(real.into())),
        any::<i64>().prop_map(|integer| IfcValue::IfcInteger(integer.into())),
        any::<bool>().prop_map(|flag| IfcValue::IfcBoolean(flag.into())),
        Just(IfcValue::IfcLogical(Logical::Unknown.into())),
        any::<Vec<bool>>().prop_map(|bits| IfcValue::IfcBinary(Binary::from_iter(bits).into())),
        prop::collection::vec(real(), 0..5)
            .prop_map(|parts| IfcValue::IfcComplexNumber(IfcComplexNumber(parts.into()))),
    ]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(10303), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_model_reads_back_as_it_was(name in text(), properties in prop::collection::vec((text(), prop::option::of(value())), 0..8)) {
        let mut model = Model::new();
        model.header_mut().name = name;
        let mut members: Vec<Ref<IfcProperty>> = Vec::new();
        for (name, nominal_value) in properties {
            let property = IfcPropertySingleValue { nominal_value, ..IfcPropertySingleValue::new(name) };
            members.push(model.insert(property).unwrap().upcast());
        }
        model.insert(IfcPropertySet::new("id", members)).unwrap();

        // `Debug` tells -0.0 from 0.0, which `==` does not.
        let contents = |model: &Model| {
            let (values, sets): (Vec<_>, Vec<_>) = (model.all::<IfcPropertySingleValue>().collect(), model.all::<IfcPropertySet>().collect());
            format!("{:?} {values:?} {sets:?}", model.header().name)
        };
        prop_assert!(written(&model, Format::Part21).is_ascii());
        for format in [Format::Part21, Format::Json] {
            let again = Model::read(&written(&model, format)[..]).unwrap();
            prop_assert_eq!(contents(&again), contents(&model));
        }
    }

    #[test]
    fn numbers_read_as_the_standard_library_reads_them(literal in r"[+-]?[0-9]{1,22}\.[0-9]{0,22}(E[+-]?[0-9]{1,2})?") {
        let model = crate::ifc(&format!("#1=IFCCARTESIANPOINT(({literal}));"));
        let read = model.all::<IfcCartesianPoint>().next().unwrap().coordinates[0].0;
        prop_assert_eq!(read.to_bits(), literal.parse::<f64>().unwrap().to_bits());
    }

    #[test]
    fn a_damaged_file_is_refused_or_keeps_its_instances(edits in prop::collection::vec((any::<prop::sample::Index>(), "[(),;'#=$*./\\\\\n ]?"), 1..4)) {
        let mut text = std::fs::read_to_string(in_tests("../samples/site.ifc")).unwrap();
        for (place, replacement) in edits {
            let at = place.index(text.len());
            text.replace_range(at..=at, &replacement);
        }
        if let Ok(model) = Model::read(text.as_bytes()) {
            prop_assert_eq!(model.validate().instances(), model.len());
            prop_assert_eq!(Model::read(&written(&model, Format::Part21)[..]).unwrap().len(), model.len());
        }
    }
}
