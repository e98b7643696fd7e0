//! Creating and changing instances by name, under both back ends.

use expressgen_ifc_site::prelude::*;
use expressgen_ifc_site::{IfcSite, Model};
use expressgen_runtime::schema::{Attribute, AttributeKind, EntityType};
use expressgen_runtime::{AnyModel, Copier, Format, Input, ReadOptions, ToInput};

use crate::{exchange_under_both, file, findings, ifc_under_both, in_tests, records, written};

fn refusal<T: std::fmt::Debug>(outcome: Result<T, expressgen_runtime::Error>) -> String {
    outcome.unwrap_err().to_string()
}

#[test]
fn plain_values_get_the_types_of_their_attributes() {
    exchange_under_both("", |mut model| {
        let spot = model.create("spot", &[("x", &0)]).unwrap();
        model.create("PIN", &[("at", &spot)]).unwrap();
        model.create("lamp", &[("hue", &"Green"), ("glow", &Some("red"))]).unwrap();
        model.create("tally", &[("total", &1.5), ("levels", &[1, 2])]).unwrap();
        model.create("whole_tally", &[("total", &4), ("levels", &vec![1_usize])]).unwrap();
        model.create("holder", &[("held", &Input::typed("distance", 2))]).unwrap();
        model.create("holder", &[("held", &spot)]).unwrap();
        model.create("memo", &[("words", &String::from("it's")), ("bits", &Input::UNSET)]).unwrap();
        model.create("west + east", &[("x", &1), ("e", &2), ("w", &"3")]).unwrap();
        model.create("gap_holder", &[("held", &0.5)]).unwrap();
        let expected = [
            "#1=SPOT(0)",
            "#2=PIN(#1)",
            "#3=LAMP(.GREEN.,.RED.)",
            "#4=TALLY(1.5,(1.,2.))",
            "#5=WHOLE_TALLY(4.,(1.))",
            "#6=HOLDER(DISTANCE(2.))",
            "#7=HOLDER(#1)",
            "#8=MEMO('it''s',$)",
            "#9=(EAST(2)SPOT(1)WEST('3'))",
            "#10=GAP_HOLDER(GAP(0.5))",
        ];
        assert_eq!(
            (records(&model), findings(&model)),
            (expected.map(String::from).into(), vec![])
        );
        let text = written(&model, Format::Part21);
        let again = ReadOptions::new().read(&text[..], &[model.schema()]).unwrap();
        assert_eq!((records(&again), findings(&again)), (records(&model), vec![]));
    });
}

#[test]
fn a_wrong_value_is_refused_with_what_was_expected() {
    let text = "#1=SPOT(0); #2=PIN(#1); #3=LAMP(.RED.,$); #4=HOLDER(#1); #5=TALLY(1.,());";
    exchange_under_both(text, |mut model| {
        let before = records(&model);
        let cases: [(u64, &str, &dyn ToInput, &str); 12] = [
            (1, "x", &1.5, "expected INTEGER, found 1.5"),
            (1, "x", &None::<i64>, "it is required"),
            (1, "y", &1, "there is no such attribute; spot has x"),
            (2, "at", &3_u64, "expected spot, found #3 lamp"),
            (2, "at", &9_u64, "expected spot, found #9, which is not in the model"),
            (2, "at", &1, "expected spot, found 1"),
            (3, "hue", &"blue", "expected colour, found 'blue'; its items are RED, GREEN"),
            (4, "held", &2.0, "2. could be any of distance, quantity; `Input::typed` says which"),
            (
                4,
                "held",
                &"x",
                "expected anything, found 'x'; it selects from spot, distance, quantity",
            ),
            (4, "held", &Input::typed("distance", "x"), "expected distance (REAL), found 'x'"),
            (5, "levels", &[f64::NAN], "expected REAL, found NaN"),
            (5, "levels", &1.0, "expected LIST OF REAL, found 1."),
        ];
        for (id, attribute, value, why) in cases {
            let entity = model.instance(id).unwrap().entity_name().to_owned();
            let expected = format!("{attribute} of #{id} {entity} cannot be set: {why}");
            assert_eq!(refusal(model.set(id, attribute, value)), expected);
        }
        assert_eq!(refusal(model.set(9, "x", 1)), "there is no instance #9");
        assert_eq!(records(&model), before);
    });
}

#[test]
fn a_wrong_name_is_refused_with_the_names_that_exist() {
    ifc_under_both(
        "#1=IFCSITE('0',$,$,$,$,$,$,$,$,$,$,$,$,$); #2=IFCDIRECTION((1.,0.));",
        |mut model| {
            let starts = |found: String, start: &str| assert!(found.starts_with(start), "{found}");
            let nearest =
                "ifc_site has no entity `IfcBuildingStory`; the nearest are IfcBuildingStorey,";
            starts(refusal(model.create("IfcBuildingStory", &[])), nearest);
            starts(
                refusal(model.create("IfcConic", &[])),
                "IfcConic is abstract; its subtypes are IfcCircle, IfcEllipse",
            );
            starts(
                refusal(model.create("IfcSite", &[])),
                "a new IfcSite needs GlobalId (IfcGloballyUniqueId)",
            );
            let twice = model.create("IfcSite", &[("Name", &"a"), ("NAME", &"b")]);
            starts(refusal(twice), "NAME of a new IfcSite cannot be set: it is given twice");
            starts(
                refusal(model.set(2, "Dim", 2)),
                "Dim of #2 IfcDirection cannot be set: it is derived",
            );
            assert!(
                refusal(model.set(1, "Decomposes", [1_u64]))
                    .contains("IfcRelAggregates.RelatedObjects")
            );
            assert!(
                refusal(model.set(1, "Name", Input::typed("IfcLable", "")))
                    .contains("are IfcLabel,")
            );
            assert!(
                refusal(model.push(1, "Name", "x")).ends_with("appended to its type, IfcLabel")
            );
            assert_eq!(model.len(), 2);
        },
    );
}

#[test]
fn a_value_that_was_read_can_be_set_again() {
    exchange_under_both(
        "#1=HOLDER(DISTANCE(2.)); #2=HOLDER(QUANTITY(1.)); #3=GAUGE(0.);",
        |mut model| {
            let held = model.instance(1).unwrap().attribute("held").unwrap().to_input();
            model.set(2, "held", &held).unwrap();
            model.set(3, "level", held).unwrap();
            assert_eq!(records(&model)[1..], ["#2=HOLDER(DISTANCE(2.))", "#3=GAUGE(2.)"]);
        },
    );
}

#[test]
fn damaged_instances_are_repaired() {
    let text =
        "#1=EAST($,'e'); #2=LAMP(); #3=SPOT(0,1,2); #4=PIN(#3); #5=SPOT(1 2);\n#6=TALLY(1.,('x'));";
    exchange_under_both(text, |mut model| {
        model.set(1, "x", 1).unwrap();
        assert!(model.instance(1).unwrap().is_damaged());
        model.set(1, "e", 2).unwrap();
        model.set(2, "hue", "red").unwrap();
        model.recreate(3, "spot", &[("x", &0)]).unwrap();
        assert!(refusal(model.set(5, "x", 1)).ends_with("its record is incomplete"));
        model.recreate(5, "spot", &[("x", &12)]).unwrap();
        assert!(refusal(model.push(6, "levels", 1.0)).ends_with("nothing can be appended"));
        model.set(6, "levels", [1.0]).unwrap();
        assert_eq!(findings(&model), [""; 0]);
        assert!(!model.instances().any(|instance| instance.is_damaged()));
    });
}

#[test]
fn elements_are_appended_and_inverses_follow() {
    let mut model = Model::new();
    let guid = |number: u32| format!("{number:022}");
    let project = model.create("IfcProject", &[("GlobalId", &guid(0)), ("Name", &"P")]).unwrap();
    let none: [u64; 0] = [];
    let attributes: &[(_, &dyn ToInput)] =
        &[("GlobalId", &guid(1)), ("RelatingObject", &project), ("RelatedObjects", &none)];
    let relation = model.create("IfcRelAggregates", attributes).unwrap();
    for number in 2..5 {
        let site = model.insert(IfcSite::new(guid(number))).unwrap();
        model.push(relation, "RelatedObjects", site).unwrap();
        assert_eq!(model.get(site).unwrap().decomposes()[0].id(), relation);
    }
    [52, 30, 0].into_iter().for_each(|part| model.push(3, "RefLatitude", part).unwrap());
    assert!(
        refusal(model.push(relation, "RelatedObjects", relation)).contains("expected IfcObjectD")
    );
    assert!(records(&model)[1].ends_with(",#1,(#3,#4,#5))"));
    assert!(records(&model)[2].contains(",(52,30,0),"));
    assert_eq!(findings(&model), [""; 0]);
}

#[test]
fn appending_keeps_the_form_of_a_redeclared_attribute() {
    exchange_under_both("#1=WHOLE_TALLY(2.,(1.));", |mut model| {
        model.push(1, "levels", 2).unwrap();
        assert!(model.push(1, "levels", 2.5).is_err());
        assert_eq!(
            (records(&model), findings(&model)),
            (vec!["#1=WHOLE_TALLY(2.,(1.,2.))".into()], vec![])
        );
    });
}

#[test]
fn a_new_record_has_the_form_of_the_file_s_edition() {
    let text = file("IFC2X3", "#1=IFCQUANTITYLENGTH('a',$,$,1.);");
    let mut model = AnyModel::from(Model::read(text.as_bytes()).unwrap());
    model.create("IfcQuantityLength", &[("Name", &"b"), ("LengthValue", &2)]).unwrap();
    assert_eq!(records(&model)[1], "#2=IFCQUANTITYLENGTH('b',$,$,2.)");
    assert!(refusal(model.set(2, "Formula", "x")).contains("another edition"));
}

/// Each instance is set to its own values, made anew from them, and copied.
fn is_rebuilt_alike(mut model: AnyModel, name: &str) {
    let (original, mut copy) = (model.clone(), AnyModel::empty(model.schema()));
    let mut copier = Copier::new(&original, &mut copy).unwrap();
    for instance in original.instances() {
        let qualified = |attribute: &Attribute| {
            let declares = |entity: &&EntityType| {
                original.schema().attributes_of(entity).any(|it| std::ptr::eq(it, attribute))
            };
            format!("{}.{}", instance.entities().find(declares).unwrap().name(), attribute.name())
        };
        let values: Vec<_> = (instance.values())
            .filter_map(|(attribute, value)| Some((attribute?, value)))
            .filter(|(attribute, _)| attribute.kind() == AttributeKind::Explicit)
            .map(|(attribute, value)| (qualified(attribute), value))
            .collect();
        let attributes: Vec<_> =
            values.iter().map(|(name, value)| (name.as_str(), value as &dyn ToInput)).collect();
        let outcome = (model.recreate(instance.id(), instance.entity_name(), &attributes))
            .and_then(|()| values.iter().try_for_each(|it| model.set(instance.id(), &it.0, &it.1)))
            .and_then(|()| copier.copy(instance.id()));
        outcome.unwrap_or_else(|error| panic!("{name}: {error}"));
    }
    assert_eq!(records(&model), records(&original), "{name}");
    assert_eq!((copy.len(), copy.validate().verdict()), (model.len(), model.validate().verdict()));
}

#[test]
fn the_values_of_every_construct_are_accepted() {
    macro_rules! schemas {
        ($($name:ident)*) => { [$((stringify!($name), &expressgen_tests::$name::SCHEMA)),*] };
    }
    for (name, compiled) in expressgen_tests::with_cases!(schemas) {
        let mut catalog = expressgen_interpreter::Catalog::new();
        catalog.add(in_tests(&format!("cases/{name}.exp"))).unwrap();
        for schema in [compiled, catalog.load(name).unwrap()] {
            let path = in_tests(&format!("cases/{name}.pass.stp"));
            is_rebuilt_alike(ReadOptions::new().open(path, &[schema]).unwrap(), name);
        }
    }
}
