//! Checks that the statements of where a model is agree with each other, and with the units.

use std::collections::HashSet;

use expressgen_ifc_site::{IfcCoordinateOperation, IfcFacility};
use expressgen_runtime::Entity;

use super::{ConversionError, DatumShift, Georeference, geodesic};
use crate::finding::{Findings, Rule, tidy};
use crate::project::Project;
use crate::{Site, Unit};

/// A scale that is off by less than this share is only rounded.
const ROUNDING: f64 = 1e-6;
/// A scale that is off by less than this share may include the distortion of the map.
const DISTORTION: f64 = 0.005;

/// How many metres a site's latitude and longitude may always be off.
const TOLERANCE: f64 = 5.0;
/// The most that cutting both to whole seconds can move a point.
const WHOLE_SECONDS: f64 = 44.0;

pub(super) struct Units {
    pub project: Unit,
    /// `MapUnit`.
    pub map: Option<Unit>,
    /// What the definition of the reference system counts in.
    pub crs: Option<Unit>,
}

/// Checks `Scale`, and gives the unit of the map.
pub(super) fn scale(
    id: u64,
    stated: Option<f64>,
    units: Units,
    findings: &mut Findings<'_>,
) -> Unit {
    let Units { project, map, crs } = units;
    let scale = stated.unwrap_or(1.0);
    let is_near = |expected: f64, share: f64| (scale / expected - 1.0).abs() < share;
    let is_map_unit_stated = map.is_some();
    let map = match (map, crs) {
        (Some(map), _) => map,
        // An unset MapUnit is the project's, but a Scale says that the two differ.
        (None, Some(crs)) if !is_near(1.0, DISTORTION) => crs,
        (None, None) if !is_near(1.0, DISTORTION) && scale > 0.0 => {
            let message =
                "Scale is not checked: neither MapUnit nor the system's own unit is known";
            findings.warning(Rule::NotEvaluated, id, message);
            return Unit::of_metres(project.factor / scale);
        }
        (None, crs) => {
            if let Some(crs) = crs.filter(|crs| !is_near(project.factor / crs.factor, DISTORTION)) {
                let message = format!(
                    "MapUnit is unset, so Eastings and Northings are read in the project's unit, the \
                     {}; if they are in the system's, the {}, Scale must be {}",
                    project.name,
                    crs.name,
                    tidy(project.factor / crs.factor)
                );
                findings.warning(Rule::Scale, id, message);
            }
            project.clone()
        }
    };
    let expected = project.factor / map.factor;
    if is_near(expected, ROUNDING) {
        return map;
    }
    let found = stated.map_or("unset, which means 1".to_owned(), |scale| scale.to_string());
    let message = format!(
        "Scale is {found}, but the units ({} in the project, {} on the map) call for {}",
        project.name,
        map.name,
        tidy(expected)
    );
    if is_near(expected, DISTORTION) {
        let advice = "; that is right only if it includes the map's own scale factor";
        findings.warning(Rule::Scale, id, message + advice);
    } else if !is_map_unit_stated && is_near(1.0 / expected, ROUNDING) {
        // Without MapUnit the file does not say which way it converts, and buildingSMART's own
        // test cases pass this form.
        findings.warning(
            Rule::Scale,
            id,
            message + "; it is the inverse, and is applied as stated",
        );
    } else {
        findings.error(Rule::Scale, id, message);
    }
    map
}

/// If one context has an operation, each has exactly one.
pub(super) fn coverage(project: &Project<'_>, sources: &[u64], findings: &mut Findings<'_>) {
    let mut covered = HashSet::new();
    for &source in sources.iter().filter(|&&source| !covered.insert(source)) {
        findings.error(Rule::ContextsAgree, source, "has more than one coordinate operation");
    }
    let Some(other) = sources.first() else { return };
    for context in project.contexts.iter().filter(|context| !covered.contains(&context.id())) {
        let message = format!("has no coordinate operation, while the context #{other} has one");
        findings.error(Rule::ContextsAgree, context.id(), message);
    }
}

pub(super) fn agreement(statements: &[Georeference], findings: &mut Findings<'_>) {
    let [first, others @ ..] = statements else { return };
    let same = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-12 * a.abs().max(1.0))
    };
    let system =
        |it: &Georeference| it.crs.as_ref().map(|crs| (crs.name.clone(), crs.title.clone()));
    let units = |it: &Georeference| [it.map_unit.factor, it.horizontal_unit().factor];
    for other in others {
        let comparisons = [
            ("kind", first.method == other.method),
            ("reference system", system(first) == system(other)),
            ("units", same(&units(first), &units(other))),
            ("translation", same(&first.translation, &other.translation)),
            ("rotation", same(&[first.rotation], &[other.rotation])),
            ("scale", same(&first.scale, &other.scale)),
        ];
        let differences: Vec<_> = comparisons.iter().filter(|it| !it.1).map(|it| it.0).collect();
        if !differences.is_empty() {
            let (id, differences) = (first.id, differences.join(", "));
            let message = format!("differs from #{id}, which is the one applied, in {differences}");
            findings.error(Rule::ContextsAgree, other.id, message);
        }
    }
}

/// Holds the sites against the coordinate operation, and notes how far off each is.
pub(crate) fn check_sites(
    project: &Project<'_>,
    operation: Option<&Georeference>,
    sites: &mut [Site],
    findings: &mut Findings<'_>,
) {
    let Some(operation) = operation else {
        let first = |entity| project.model.instances_of(entity).next();
        if let (Some(facility), None) = (first(IfcFacility::ID), first(IfcCoordinateOperation::ID))
        {
            let message = "the model has no coordinate operation to put this facility on a map";
            findings.warning(Rule::Georeferenced, facility.id(), message);
        }
        return;
    };
    if operation.map_to_wgs84(operation.translation) == Err(ConversionError::OutOfRange) {
        let message = "leads to a point outside the range of its reference system";
        findings.error(Rule::Operation, operation.id, message);
    }
    for site in sites {
        site.discrepancy = position(site, operation, findings);
    }
}

fn position(site: &Site, operation: &Georeference, findings: &mut Findings<'_>) -> Option<f64> {
    let stated = site.position()?;
    let [longitude, latitude, _] = operation
        .project_to_wgs84(site.origin?)
        .inspect_err(|error| {
            let message =
                format!("its latitude and longitude are not compared with the map: {error}");
            findings.warning(Rule::NotEvaluated, site.id, message);
        })
        .ok()?;
    let (metres, _) = geodesic(stated, [longitude, latitude]);
    let is_whole = |degrees: &f64| (degrees * 3600.0 - (degrees * 3600.0).round()).abs() < 1e-7;
    let tolerance = TOLERANCE + if stated.iter().all(is_whole) { WHOLE_SECONDS } else { 0.0 };
    if metres <= tolerance {
        return Some(metres);
    }
    let message = format!(
        "its latitude and longitude are {metres:.1} m from where #{} puts its origin (latitude \
         {latitude:.7}, longitude {longitude:.7})",
        operation.id
    );
    let doubt = match operation.crs.as_ref().and_then(|crs| crs.datum_shift) {
        Some(DatumShift::Approximate) => 100.0,
        Some(DatumShift::Missing) => 1000.0,
        _ => 0.0,
    };
    if stated == [0.0, 0.0] {
        findings.warning(Rule::Position, site.id, message + "; both are 0, as if never filled in");
    } else if metres <= tolerance + doubt {
        findings.warning(Rule::Position, site.id, message + "; the datum shift may be the cause");
    } else {
        findings.error(Rule::Position, site.id, message);
    }
    Some(metres)
}
