//! Placements that lose their product. IFC2X3 allows none, so what is placed relative to one, as a
//! door is to its opening, has to be placed anew at the same spot.

use std::collections::BTreeSet;

use expressgen_runtime::schema::Type;
use expressgen_runtime::{AnyInstance, AnyModel, Value};

use crate::Error;
use crate::frame::{Frame, normalized};
use crate::reflect::{self, follow, is};

/// The placements of some objects and of no others.
pub(super) fn placements_of(model: &AnyModel, objects: &BTreeSet<u64>) -> BTreeSet<u64> {
    let placements =
        objects.iter().filter_map(|&id| follow(model.instance(id)?, "ObjectPlacement"));
    let is_theirs = |&it: &AnyInstance<'_>| products(it).all(|id| objects.contains(&id));
    placements.filter(is_theirs).map(|it| it.id()).collect()
}

pub(super) fn without_product(model: &AnyModel) -> BTreeSet<u64> {
    let placements = reflect::all(model, "IfcLocalPlacement");
    placements.filter(|&it| products(it).next().is_none()).map(|it| it.id()).collect()
}

fn products(placement: AnyInstance<'_>) -> impl Iterator<Item = u64> {
    placement.referrers().filter(|&it| is(it, "IfcProduct")).map(|it| it.id())
}

/// Makes other placements independent of these, if the edition asks for that. Returns the instances
/// that are then unused.
pub(super) fn bypass(model: &mut AnyModel, leaving: &BTreeSet<u64>) -> Result<Vec<u64>, Error> {
    let places = reflect::declared(model, "IfcObjectPlacement", "PlacesObject").map(|it| it.ty());
    if !matches!(places, Some(Type::Aggregate(products)) if products.bounds().0 > Some(0)) {
        return Ok(Vec::new());
    }
    let users = leaving.iter().filter_map(|&id| model.instance(id)).flat_map(|it| it.referrers());
    let staying = users.filter(|&it| is(it, "IfcLocalPlacement") && !leaving.contains(&it.id()));
    let moves: Vec<_> = staying.filter_map(|it| Some((it.id(), past(it, leaving)?))).collect();
    let mut former = BTreeSet::new();
    for (id, (Frame { origin, axes: [x, _, z] }, parent)) in moves {
        let placement = reflect::known(model, id)?;
        former.extend(
            ["RelativePlacement", "PlacementRelTo"]
                .iter()
                .flat_map(|it| reflect::id(placement, it)),
        );
        let origin = model.create("IfcCartesianPoint", &[("Coordinates", &origin)])?;
        let z = model.create("IfcDirection", &[("DirectionRatios", &z)])?;
        let x = model.create("IfcDirection", &[("DirectionRatios", &x)])?;
        let axes = model.create(
            "IfcAxis2Placement3D",
            &[("Location", &origin), ("Axis", &z), ("RefDirection", &x)],
        )?;
        model.set(id, "RelativePlacement", axes)?;
        model.set(id, "PlacementRelTo", parent)?;
    }
    let is_unused =
        |&id: &u64| model.instance(id).is_some_and(|it| it.referrers().next().is_none());
    Ok(former.into_iter().filter(is_unused).collect())
}

/// A placement relative to the first above it that stays, unless the chain cannot be followed.
fn past(mut placement: AnyInstance<'_>, leaving: &BTreeSet<u64>) -> Option<(Frame, Option<u64>)> {
    let mut frame = frame_of(placement)?;
    for _ in 0..=leaving.len() {
        match reflect::id(placement, "PlacementRelTo") {
            Some(parent) if leaving.contains(&parent) => {
                placement = placement.model().instance(parent)?;
                frame = frame.within(&frame_of(placement)?);
            }
            parent => {
                return frame.origin.iter().all(|it| it.is_finite()).then_some((frame, parent));
            }
        }
    }
    None
}

fn frame_of(placement: AnyInstance<'_>) -> Option<Frame> {
    let position = follow(placement, "RelativePlacement")
        .filter(|&it| !reflect::is_unreadable_anywhere(it))?;
    let vector = |of: Value<'_>, attribute| {
        let mut vector = [0.0; 3];
        for (part, stated) in vector.iter_mut().zip(of.attribute(attribute)?.elements()) {
            *part = stated.as_f64()?;
        }
        Some(vector)
    };
    let origin = vector(position.attribute("Location")?, "Coordinates")?;
    let mut frame = Frame { origin, ..Frame::WORLD };
    let directions = position.attribute("P").filter(Value::exists)?;
    for (axis, direction) in frame.axes.iter_mut().zip(directions.elements()) {
        *axis = normalized(vector(direction, "DirectionRatios")?)?;
    }
    Some(frame)
}
