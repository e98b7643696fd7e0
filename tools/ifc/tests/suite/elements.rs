use expressgen_ifc::{self as ifc, Error};
use expressgen_runtime::{AnyModel, Value};

use crate::{DOOR, NORTH, SOUTH, assert_valid, house, listed, record, records};

fn global_ids(model: &AnyModel) -> String {
    let ids =
        model.instances().filter_map(|it| Some(it.attribute("GlobalId")?.as_str()?.to_owned()));
    let mut ids: Vec<_> = ids.collect();
    ids.sort();
    ids.join(" ")
}

/// The origin and the x axis of the door, whose placement must be absolute.
fn place_of_door(model: &AnyModel) -> String {
    let door = Value::from(ifc::by_global_id(model, "door").unwrap());
    let get =
        |path: &[&str]| path.iter().fold(door.clone(), |it, name| it.attribute(name).unwrap());
    assert!(!get(&["ObjectPlacement", "PlacementRelTo"]).exists());
    let origin = get(&["ObjectPlacement", "RelativePlacement", "Location", "Coordinates"]);
    let x = get(&["ObjectPlacement", "RelativePlacement", "RefDirection", "DirectionRatios"]);
    format!("{origin} {x}")
}

#[test]
fn a_wall_goes_with_all_that_was_only_its_own() {
    let mut model = house("");
    let south = listed(&model, SOUTH);
    let mut deletion = ifc::delete(&mut model, [NORTH]).unwrap();
    deletion.removed.sort();
    let expected = [
        10, 12, 14, 15, 16, 20, 21, 22, 23, 24, 25, 26, 28, 29, 40, 41, 42, 43, 44, 56, 60, 61, 62,
        63,
    ];
    assert_eq!((deletion.removed, deletion.findings), (expected.into(), vec![]));
    assert_valid(&model);
    assert_eq!(listed(&model, SOUTH), south);
    assert_eq!(record(&model, 48), "#48=IFCPRESENTATIONLAYERASSIGNMENT((#46))");
    assert_eq!(place_of_door(&model), "(990.,500.,0.) (0.,1.,0.)");
}

#[test]
fn a_door_that_shares_its_axes_is_placed_anew() {
    let mut model = house("#27=IFCLOCALPLACEMENT(#24,#25);");
    ifc::delete(&mut model, [NORTH]).unwrap();
    assert_valid(&model);
    assert_eq!(place_of_door(&model), "(1000.,1000.,0.) (0.,1.,0.)");
}

#[test]
fn a_storey_goes_with_its_contents() {
    let mut model = house("");
    ifc::delete(&mut model, [5]).unwrap();
    let left: Vec<_> = model.instances().map(|it| it.id()).collect();
    assert_eq!(left, [1, 2, 3, 4, 50, 52, 53, 54, 55]);
}

#[test]
fn an_extract_has_all_that_belongs_to_a_wall() {
    let model = house("");
    let extract = ifc::extract(&model, [NORTH]).unwrap();
    assert_valid(&extract);
    let expected =
        "north opening project r14 r16 r51 r56 r6 r60 r64 r7 s52 s61 s65 s70 storey type";
    assert_eq!(global_ids(&extract), expected);
    assert_eq!(
        listed(&extract, ifc::by_global_id(&extract, "north").unwrap().id()),
        listed(&model, NORTH)
    );
    let text = records(&extract).concat();
    for part in ["STYLE('Red')", "MATERIAL('Brick')", "LAYERASSIGNMENT", ".MILLI."] {
        assert_eq!(text.matches(part).count(), 1, "{part}");
    }
    assert_eq!(extract.header(), model.header());
}

#[test]
fn an_extracted_door_stays_where_it_was() {
    let extract = ifc::extract(&house(""), [DOOR]).unwrap();
    assert_valid(&extract);
    assert_eq!(global_ids(&extract), "door project r6 r7 storey");
    assert_eq!(place_of_door(&extract), "(990.,500.,0.) (0.,1.,0.)");
}

#[test]
fn an_extract_of_the_project_is_the_whole_model() {
    let house = house("");
    let site = expressgen_ifc_site::Model::open("../../samples/site.ifc").unwrap();
    for model in [&house, &*site] {
        let extract = ifc::extract(model, [1]).unwrap();
        assert_valid(&extract);
        let links = |model: &AnyModel| records(model).concat().matches('#').count();
        assert_eq!((extract.len(), links(&extract)), (model.len(), links(model)));
    }
}

#[test]
fn what_may_belong_to_an_element_must_be_known() {
    let mut model = house("#80=IFCRELCOVERS('r80',$,$,$,#12);");
    let before = records(&model);
    assert!(matches!(ifc::extract(&model, [NORTH]), Err(Error::Unreadable { id: 80, .. })));
    assert!(matches!(ifc::delete(&mut model, [NORTH]), Err(Error::Unreadable { id: 80, .. })));
    assert!(matches!(ifc::delete(&mut model, [3]), Err(Error::Rejected { .. })));
    assert_eq!(records(&model), before);
}

#[test]
fn a_product_is_added_whole_or_not_at_all() {
    let mut model = house("");
    let before = records(&model);
    assert!(ifc::add_product(&mut model, 5, "IfcMaterial", &[]).is_err());
    assert!(ifc::add_product(&mut model, 55, "IfcWall", &[]).is_err());
    assert!(ifc::add_product(&mut model, 5, "IfcWall", &[("Name", &1.5)]).is_err());
    assert!(
        ifc::add_extrusion(&mut model, NORTH, 4, &[[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]], 1.0)
            .is_err()
    );
    assert_eq!(records(&model), before);

    let wall = ifc::add_product(&mut model, 5, "IfcWall", &[]).unwrap();
    let part = ifc::add_product(&mut model, wall, "IfcWall", &[]).unwrap();
    assert_valid(&model);
    let tree = ifc::SpatialTree::new(&model);
    assert_eq!(
        (tree.elements(5), tree.parts(wall)),
        (&[NORTH, SOUTH, DOOR, wall][..], &[part][..])
    );
}
