use expressgen_ifc::{
    self as ifc, NewValue, PropertyValue, remove_property, set_property, set_quantity,
};
use expressgen_runtime::AnyModel;

use crate::{DOOR, NORTH, SOUTH, WALL_TYPE, assert_valid, house, listed, record, records};

/// The record of a property, without its id.
fn found(model: &AnyModel, object: u64, set: &str, name: &str) -> String {
    let property = ifc::property(model.instance(object).unwrap(), set, name).unwrap().unwrap();
    record(model, property.id).split_once('=').unwrap().1.to_owned()
}

/// Makes a change for the north wall, and holds the model to staying valid and the others the same.
#[track_caller]
fn change_north(changes: &str, change: impl FnOnce(&mut AnyModel)) -> AnyModel {
    let mut model = house(changes);
    let others = |model: &AnyModel| [SOUTH, DOOR, WALL_TYPE].map(|id| listed(model, id));
    let before = others(&model);
    change(&mut model);
    assert_valid(&model);
    assert_eq!(others(&model), before);
    model
}

#[test]
fn a_property_of_its_own_changes_in_place() {
    let model = change_north("", |it| {
        set_property(it, NORTH, "Pset_WallCommon", "FireRating", "EI 60").unwrap()
    });
    let mut changed = records(&model);
    changed.retain(|it| !records(&house("")).contains(it));
    assert_eq!(
        changed,
        ["#63=IFCPROPERTYSINGLEVALUE('FireRating','By the permit',IFCLABEL('EI 60'),$)"]
    );
}

#[test]
fn what_is_shared_is_copied_first() {
    let model = change_north("", |it| set_property(it, NORTH, "Shared", "Note", "mine").unwrap());
    assert_eq!(
        found(&model, NORTH, "Shared", "Note"),
        "IFCPROPERTYSINGLEVALUE('Note',$,IFCTEXT('mine'),$)"
    );
    assert_eq!(listed(&model, NORTH).len(), 6);

    let model = change_north("", |it| set_property(it, NORTH, "Shared", "New", 1).unwrap());
    assert_eq!(listed(&model, NORTH)[3..5], ["Shared.Note = =1+1", "Shared.New = 1"]);

    let model = change_north("", |it| set_quantity(it, NORTH, "Qto", "Layer.Width", 175).unwrap());
    assert_eq!(listed(&model, NORTH)[4..], ["Qto.Layer.Width = 175", "Qto.Layer.Height = 2750"]);

    for sharing in [
        "#65=IFCPROPERTYSET('s65',$,'Shared',$,(#63));",
        "#80=IFCRELDEFINESBYPROPERTIES('r80',$,$,$,(#13),#61);",
        "#50=IFCTYPEOBJECT('type',$,$,$,(#61));",
    ] {
        let model = change_north(sharing, |it| {
            set_property(it, NORTH, "Pset_WallCommon", "FireRating", "x").unwrap()
        });
        assert!(listed(&model, NORTH).contains(&"Pset_WallCommon.FireRating = x".to_owned()));
    }
}

#[test]
fn what_the_type_passes_on_is_overridden_in_its_measure() {
    let model = change_north("", |it| {
        set_property(it, NORTH, "Pset_WallCommon", "Thickness", 300).unwrap()
    });
    let expected = "IFCPROPERTYSINGLEVALUE('Thickness',$,IFCPOSITIVELENGTHMEASURE(300.),$)";
    assert_eq!(found(&model, NORTH, "Pset_WallCommon", "Thickness"), expected);
}

#[test]
fn a_type_is_changed_for_its_occurrences() {
    let mut model = house("#80=IFCTYPEOBJECT('other',$,$,$,(#52));");
    set_property(&mut model, WALL_TYPE, "Pset_WallCommon", "IsExternal", true).unwrap();
    set_property(&mut model, WALL_TYPE, "New", "Count", 2).unwrap();
    assert_valid(&model);
    let expected = [
        "Pset_WallCommon.IsExternal = true (type)",
        "Pset_WallCommon.Thickness = 240 (type)",
        "New.Count = 2 (type)",
    ];
    assert_eq!(listed(&model, SOUTH)[3..], expected);
    assert_eq!(listed(&model, 80)[0], "Pset_WallCommon.IsExternal = false");
}

#[test]
fn every_kind_of_property_is_written() {
    let [lower, upper, set_point] = [1.into(), 2.5.into(), PropertyValue::Unset].map(Box::new);
    let table = PropertyValue::Table(vec![[1.into(), 2.into()]]);
    let cases: [(NewValue, _); 9] = [
        (true.into(), "SINGLEVALUE('P',$,IFCBOOLEAN(.T.),$)"),
        (PropertyValue::Unknown.into(), "SINGLEVALUE('P',$,IFCLOGICAL(.U.),$)"),
        (PropertyValue::Unset.into(), "SINGLEVALUE('P',$,$,$)"),
        (("IfcAreaMeasure", 2).into(), "SINGLEVALUE('P',$,IFCAREAMEASURE(2.),$)"),
        (vec!["a", "b"].into(), "LISTVALUE('P',$,(IFCLABEL('a'),IFCLABEL('b')),$)"),
        (
            PropertyValue::Range { lower, upper, set_point }.into(),
            "BOUNDEDVALUE('P',$,IFCREAL(2.5),IFCREAL(1.),$)",
        ),
        (
            (["IfcInteger", "IfcReal"], table).into(),
            "TABLEVALUE('P',$,(IFCINTEGER(1)),(IFCREAL(2.)),$,$)",
        ),
        (
            PropertyValue::Enumerated(vec!["a".into()]).into(),
            "ENUMERATEDVALUE('P',$,(IFCLABEL('a')),$)",
        ),
        (PropertyValue::Reference(55).into(), "REFERENCEVALUE('P',$,#55)"),
    ];
    for (value, expected) in cases {
        let model = change_north("", |it| set_property(it, NORTH, "New", "P", value).unwrap());
        assert_eq!(found(&model, NORTH, "New", "P"), format!("IFCPROPERTY{expected}"));
    }
    let model = change_north("", |it| {
        set_quantity(it, NORTH, "Q", "Mass", ("IfcMassMeasure", 9.5)).unwrap()
    });
    assert_eq!(found(&model, NORTH, "Q", "Mass"), "IFCQUANTITYWEIGHT('Mass',$,$,9.5)");
}

#[test]
fn a_predefined_set_is_changed_like_any_other() {
    let lining = "#65=IFCDOORLININGPROPERTIES('s65',$,'Lining',$,$,40.);";
    let model = change_north(lining, |model| {
        let before = records(model);
        assert!(set_property(model, NORTH, "Lining", "LiningDepth", "deep").is_err());
        assert!(set_property(model, NORTH, "Lining", "Colour", 1).is_err());
        assert_eq!(records(model), before);
        set_property(model, NORTH, "Lining", "LiningDepth", 90).unwrap();
        assert!(remove_property(model, NORTH, "Lining", "LiningThickness").unwrap());
    });
    assert_eq!(listed(&model, NORTH)[3..5], ["Lining.LiningDepth = 90", "Qto.Layer.Width = 115"]);

    let mut model = house("#52=IFCDOORLININGPROPERTIES('s52',$,'Lining',$,$,40.);");
    assert!(set_property(&mut model, NORTH, "Lining", "LiningThickness", 50).is_err());
}

#[test]
fn a_unit_stays_with_its_measure() {
    let mut model = house("#63=IFCPROPERTYSINGLEVALUE('P',$,IFCLENGTHMEASURE(1.),#3);");
    set_property(&mut model, NORTH, "Pset_WallCommon", "P", 2.0).unwrap();
    assert_eq!(record(&model, 63), "#63=IFCPROPERTYSINGLEVALUE('P',$,IFCLENGTHMEASURE(2.),#3)");
    set_property(&mut model, NORTH, "Pset_WallCommon", "P", ("IfcAreaMeasure", 2.0)).unwrap();
    assert_eq!(record(&model, 63), "#63=IFCPROPERTYSINGLEVALUE('P',$,IFCAREAMEASURE(2.),$)");
}

#[test]
fn a_refused_change_leaves_the_model_as_it_was() {
    let mut model = house(
        "#63=IFCPROPERTYENUMERATEDVALUE('Status',$,$,#80);
        #80=IFCPROPERTYENUMERATION('E',(IFCLABEL('new'),IFCLABEL('old')),$);",
    );
    let before = records(&model);
    let refusals = [
        set_property(&mut model, NORTH, "Pset_WallCommon", "Status", "lost"),
        set_property(&mut model, NORTH, "Pset_WallCommon", "Thickness", "thick"),
        set_property(&mut model, NORTH, "Shared", "Note", 1.5),
        set_property(&mut model, NORTH, "New", "P", ("IfcNoSuchMeasure", 1)),
        set_property(&mut model, NORTH, "New", "P", f64::NAN),
        set_property(&mut model, NORTH, "Qto", "P", 1),
        set_property(&mut model, 55, "New", "P", 1),
        set_property(&mut model, 999, "New", "P", 1),
        set_quantity(&mut model, NORTH, "Qto", "New", 1),
        set_quantity(&mut model, NORTH, "Qto", "New", ("IfcLabel", "x")),
    ];
    assert!(refusals.iter().all(Result::is_err), "{refusals:#?}");
    assert_eq!(records(&model), before);
    set_property(&mut model, NORTH, "Pset_WallCommon", "Status", "old").unwrap();
    assert_eq!(
        record(&model, 63),
        "#63=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('old')),#80)"
    );
}

#[test]
fn removing_leaves_no_empty_set() {
    let model = change_north("", |model| {
        let mut remove = |set, name| remove_property(model, NORTH, set, name).unwrap();
        assert!(remove("Pset_WallCommon", "IsExternal") && remove("Pset_WallCommon", "FireRating"));
        assert!(remove("Shared", "Note") && remove("Qto", "Layer.Width"));
        assert!(!remove("Pset_WallCommon", "Thickness"));
    });
    let expected = [
        "Qto.Layer.Height = 2750",
        "Pset_WallCommon.IsExternal = false (type)",
        "Pset_WallCommon.Thickness = 240 (type)",
    ];
    assert_eq!(listed(&model, NORTH), expected);
    assert!((60..=63).all(|id| model.instance(id).is_none()));

    let mut model = house("#52=IFCPROPERTYSET('s52',$,'S',$,(#53));");
    assert!(remove_property(&mut model, WALL_TYPE, "S", "IsExternal").unwrap());
    assert_eq!(record(&model, WALL_TYPE), "#50=IFCTYPEOBJECT('type',$,'Brick 240',$,$)");
}
