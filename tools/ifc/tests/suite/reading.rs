use expressgen_ifc::{self as ifc, Error, SpatialTree};

use crate::{DOOR, NORTH, assert_valid, house, listed};

#[test]
fn an_object_overrides_what_its_type_passes_on() {
    let model = house("");
    assert_valid(&model);
    let expected = [
        "Pset_WallCommon.IsExternal = true",
        "Pset_WallCommon.FireRating = EI 30",
        "Pset_WallCommon.Thickness = 240 (type)",
        "Shared.Note = =1+1",
        "Qto.Layer.Width = 115",
        "Qto.Layer.Height = 2750",
    ];
    assert_eq!(listed(&model, NORTH), expected);
    assert_eq!(
        listed(&model, 50),
        ["Pset_WallCommon.IsExternal = false", "Pset_WallCommon.Thickness = 240"]
    );
}

#[test]
fn every_kind_of_property_is_read() {
    let model = house(
        "#80=IFCRELDEFINESBYPROPERTIES('r80',$,$,$,(#13),IFCPROPERTYSETDEFINITIONSET((#81,#90)));
        #81=IFCPROPERTYSET('s81',$,'S',$,(#82,#83,#84,#85,#86,#87,#88,#89));
        #82=IFCPROPERTYLISTVALUE('List',$,(IFCINTEGER(1),IFCINTEGER(2)),$);
        #83=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(3.),IFCREAL(1.),$);
        #84=IFCPROPERTYTABLEVALUE('Table',$,(IFCINTEGER(1)),(IFCLABEL('a')),$,$);
        #85=IFCPROPERTYENUMERATEDVALUE('Picked',$,(IFCLABEL('new')),$);
        #86=IFCPROPERTYREFERENCEVALUE('Made of',$,#55);
        #87=IFCCOMPLEXPROPERTY('Loop',$,(#87,#88));
        #88=IFCCOMPLEXPROPERTY('Group',$,(#89));
        #89=IFCPROPERTYSINGLEVALUE('Sure',$,IFCLOGICAL(.U.),$);
        #90=IFCDOORLININGPROPERTIES('s90',$,'Lining',$,$,40.);
        #91=IFCEXTENDEDPROPERTIES('Of brick',(#82),#55);",
    );
    let expected = [
        "S.List = 1, 2",
        "S.Range = 1 to 3",
        "S.Table = 1: a",
        "S.Picked = new",
        "S.Made of = #55",
        "S.Loop.Loop = unreadable",
        "S.Loop.Group.Sure = unknown",
        "S.Group.Sure = unknown",
        "S.Sure = unknown",
        "Lining.LiningThickness = 40",
    ];
    assert_eq!(listed(&model, DOOR), expected);
    assert_eq!(listed(&model, 55), ["Of brick.List = 1, 2"]);
}

#[test]
fn sets_that_cannot_be_read_are_an_error() {
    let error = |change| {
        ifc::property_sets(house(change).instance(NORTH).unwrap()).unwrap_err().to_string()
    };
    assert_eq!(
        error("#60=IFCRELDEFINESBYPROPERTIES('r60',$,$,$,(#10),#999);"),
        "#999 is not in the model"
    );
    assert_eq!(
        error("#50=IFCWALLTYPE('type',$,$,$,(#52));"),
        "#50 is an IFCWALLTYPE, which the schema IFC4 lacks"
    );
    assert_eq!(
        error("#61=IFCPROPERTYSET('s61',$,'S',$,'x');"),
        "#61 is damaged; validation says how"
    );
}

#[test]
fn a_type_is_not_passed_over_by_bindings_that_lack_it() {
    let sample = std::fs::read_to_string("../../samples/site.ifc").unwrap();
    let typed = sample.replace("#65=", "#66=IFCRELDEFINESBYTYPE('r',$,$,$,(#30),#67);#65=");
    let sets = |file: &str| {
        let model = expressgen_ifc_site::Model::read(file.as_bytes()).unwrap();
        ifc::property_sets(model.instance(30).unwrap()).map(|sets| sets.len())
    };
    assert_eq!(sets(&sample).unwrap(), 3);
    assert!(matches!(sets(&typed), Err(Error::Unreadable { id: 66, .. })));
}

#[test]
fn the_tree_has_each_object_once() {
    let model = house(
        "#80=IFCRELAGGREGATES('r80',$,$,$,#13,(#81,#5,#999));
        #81=IFCHANDLE('handle',$,'Handle');",
    );
    let tree = SpatialTree::new(&model);
    let walked: Vec<_> = tree.walk().map(|it| format!("{} {}", it.depth, it.name())).collect();
    assert_eq!(walked, ["0 House", "1 Ground", "2 North", "2 South", "2 Front", "3 Handle"]);
    assert_eq!(tree.container(81).map(|it| it.id()), Some(5));
    assert!(tree.container(1).is_none());
}

#[test]
fn a_global_id_finds_exactly_one_instance() {
    let model = house("#80=IFCHANDLE('handle'); #81=IFCWALL('south',$,$,$,$,$);");
    let find = |id| ifc::by_global_id(&model, id).map(|it| it.id()).map_err(|it| it.to_string());
    assert_eq!((find("north"), find("handle")), (Ok(NORTH), Ok(80)));
    assert!(find("south").unwrap_err().contains("#81"));
    assert!(find("Brick").unwrap_err().contains("Brick"));
    assert_ne!(ifc::new_global_id(), ifc::new_global_id());
}
