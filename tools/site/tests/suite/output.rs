use serde_json::Value;

use crate::{MILLIMETRES, ON_MAP, footprint, report, site};

/// A clockwise boundary with an anticlockwise hole: both the wrong way round for GeoJSON.
fn plot(position: &str) -> String {
    let points =
        [[-50.0, -50.0], [0.0, 50.0], [50.0, -50.0], [-9.0, -9.0], [-5.0, -9.0], [-7.0, -5.0]];
    footprint(position, "#50,#51", &points)
        + "#50=IFCPOLYLINE((#100,#101,#102,#100)); #51=IFCPOLYLINE((#103,#104,#105,#103));"
}

fn geometries(changes: &[&str]) -> Vec<Value> {
    let collection: Value = serde_json::from_str(&report(changes).to_geojson()).unwrap();
    collection["features"].as_array().unwrap().iter().map(|it| it["geometry"].clone()).collect()
}

fn is_anticlockwise(triangle: &[[f64; 2]]) -> bool {
    let [a, b, c, _] = triangle else { panic!("{triangle:?} is no closed triangle") };
    (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])
}

#[test]
fn geojson_rings_follow_the_right_hand_rule() {
    let [point, area] = &geometries(&[ON_MAP, &plot("$,$")])[..] else { panic!() };
    assert_eq!(point["coordinates"], serde_json::json!([9.743638706, 50.804064244]));
    let rings: Vec<Vec<[f64; 2]>> = serde_json::from_value(area["coordinates"].clone()).unwrap();
    assert_eq!(rings.iter().map(|ring| is_anticlockwise(ring)).collect::<Vec<_>>(), [true, false]);
    assert!(rings.iter().all(|ring| ring.first() == ring.last()));
}

#[test]
fn geojson_is_cut_at_the_antimeridian() {
    let area = &geometries(&[&plot("(-16,0,0),(180,0,0)")])[1];
    let parts: Vec<Vec<Vec<[f64; 2]>>> =
        serde_json::from_value(area["coordinates"].clone()).unwrap();
    assert_eq!(area["type"], "MultiPolygon");
    assert_eq!(parts.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1]);
    for (part, side) in parts.iter().zip([1.0, -1.0]) {
        assert!(part.iter().flatten().all(|it| (179.99..=180.0).contains(&(it[0] * side))));
    }
}

#[test]
fn what_has_no_place_has_a_null_geometry() {
    assert_eq!(geometries(&[&plot("$,$")]), [Value::Null, Value::Null]);
}

#[test]
fn the_scale_bar_is_in_metres() {
    assert!(report(&[&plot("$,$")]).to_svg().contains(">20 m<"));
    assert!(report(&[MILLIMETRES, &plot("$,$")]).to_svg().contains(">0.02 m<"));
}

#[test]
fn north_is_where_the_map_has_it() {
    // On the central meridian, grid north is true north.
    let turned = "#21=IFCMAPCONVERSION(#4,#20,500000.,5000000.,0.,0.,1.,$);";
    assert!(report(&[turned, &plot("$,$")]).to_svg().contains("rotate(90.0)"));
}

#[test]
fn names_stay_text_in_a_plan() {
    let svg = report(&[&site("$,$", None).replace("Yard", r"<b>&\X\1B")]).to_svg();
    assert!(svg.contains("<title>&lt;b&gt;&amp; </title>") && !svg.contains("NaN"), "{svg}");
}
