//! Sites as GeoJSON, by RFC 7946.

use serde_json::{Value, json};

use crate::shape::signed_area;
use crate::{Georeference, Method, Polygon, Site, SiteReport};

/// A longitude and a latitude. There is no height, which GeoJSON measures from the ellipsoid.
type Position = [f64; 2];
type Ring = Vec<Position>;

pub(crate) fn collection(report: &SiteReport) -> Value {
    let features: Vec<_> = report.sites.iter().flat_map(|site| features(report, site)).collect();
    json!({ "type": "FeatureCollection", "features": features })
}

fn features(report: &SiteReport, site: &Site) -> Vec<Value> {
    let operation = report.georeference.as_ref().filter(|it| it.method != Method::SiteReference);
    let own = Georeference::of_site(site, &report.length_unit, report.true_north);
    let georeference = operation.or(own.as_ref()).or(report.georeference.as_ref());
    let feature = |role: &str, geometry: Option<Value>| {
        let properties = json!({
            "role": role,
            "id": site.id,
            "global_id": site.global_id,
            "name": site.name,
            "long_name": site.long_name,
            "land_title_number": site.land_title_number,
            "elevation": site.elevation,
        });
        json!({ "type": "Feature", "geometry": geometry, "properties": properties })
    };

    let computed = || georeference?.project_to_wgs84(site.origin?).ok().map(|[x, y, _]| [x, y]);
    let stated = site.position().filter(|&position| position != [0.0, 0.0] || operation.is_none());
    let point = stated.or_else(computed);
    let point = point.map(|it| json!({ "type": "Point", "coordinates": it.map(rounded) }));
    let mut features = vec![feature("reference-point", point)];
    if !site.shape.footprint.is_empty() {
        let area = georeference.and_then(|it| area(&site.shape.footprint, it));
        features.push(feature("footprint", area));
    }
    features
}

fn area(footprint: &[Polygon], georeference: &Georeference) -> Option<Value> {
    let mut polygons = Vec::new();
    for polygon in footprint {
        polygons.extend(cut_at_antimeridian(&locate(polygon, georeference)?));
    }
    Some(match &polygons[..] {
        [] => return None,
        [only] => json!({ "type": "Polygon", "coordinates": only }),
        several => json!({ "type": "MultiPolygon", "coordinates": several }),
    })
}

/// The boundary anticlockwise, then the holes clockwise. Longitudes run on past 180 degrees.
fn locate(polygon: &Polygon, georeference: &Georeference) -> Option<Vec<Ring>> {
    let [start, ..] = georeference.project_to_wgs84(*polygon.outer.first()?).ok()?;
    let position = |&point: &_| {
        let [longitude, latitude, _] = georeference.project_to_wgs84(point).ok()?;
        Some([longitude - 360.0 * ((longitude - start) / 360.0).round(), latitude])
    };
    let mut rings = Vec::new();
    for ring in polygon.rings() {
        let mut ring: Ring = ring.iter().map(position).collect::<Option<_>>()?;
        if (signed_area(&ring) > 0.0) != rings.is_empty() {
            ring.reverse();
        }
        rings.push(ring);
    }
    Some(rings)
}

fn cut_at_antimeridian(rings: &[Ring]) -> Vec<Vec<Ring>> {
    let part = |shift: f64| {
        let cut = |ring: &Ring| {
            let shifted: Ring = ring.iter().map(|[x, y]| [x + shift, *y]).collect();
            let kept = clip(&clip(&shifted, 180.0), -180.0);
            let kept: Ring = kept.into_iter().map(|position| position.map(rounded)).collect();
            (signed_area(&kept) != 0.0).then_some(kept)
        };
        let (outer, holes) = rings.split_first()?;
        Some(std::iter::once(cut(outer)?).chain(holes.iter().filter_map(cut)).collect())
    };
    [0.0, -360.0, 360.0].into_iter().filter_map(part).collect()
}

/// The part of a closed ring on Greenwich's side of a meridian.
fn clip(ring: &[Position], meridian: f64) -> Ring {
    let is_kept = |position: Position| position[0] / meridian <= 1.0;
    let mut kept = Vec::new();
    for edge in ring.windows(2) {
        let (from, to) = (edge[0], edge[1]);
        kept.extend(is_kept(from).then_some(from));
        if is_kept(from) != is_kept(to) {
            let share = (meridian - from[0]) / (to[0] - from[0]);
            kept.push([meridian, from[1] + share * (to[1] - from[1])]);
        }
    }
    kept.extend(kept.first().copied());
    kept
}

/// To about a tenth of a millimetre.
fn rounded(degrees: f64) -> f64 {
    (degrees * 1e9).round() / 1e9
}
