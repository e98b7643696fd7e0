//! Coordinate frames, and chains of placements.

use std::array::from_fn;
use std::collections::HashMap;

pub(crate) use expressgen_ifc::support::frame::{Frame, cross, distance, dot, minus, normalized};
use expressgen_ifc_site::prelude::*;
use expressgen_ifc_site::{
    IfcAxis2Placement, IfcCartesianPoint, IfcDirection, IfcLengthMeasure, IfcLocalPlacement, Model,
};
use expressgen_runtime::Ref;

use crate::Point;

pub(crate) fn read_frame(model: &Model, placement: &IfcAxis2Placement) -> Option<Frame> {
    let (location, directions) = match *placement {
        IfcAxis2Placement::IfcAxis2Placement2D(it) => {
            model.get(it).ok().and_then(|it| Some((it.location, it.p()?)))?
        }
        IfcAxis2Placement::IfcAxis2Placement3D(it) => {
            model.get(it).ok().and_then(|it| Some((it.location, it.p()?)))?
        }
    };
    let mut frame = Frame { origin: point(model, location.id())?, ..Frame::WORLD };
    for (axis, &stated) in frame.axes.iter_mut().zip(&directions) {
        *axis = direction(model, stated)?;
    }
    Some(frame)
}

/// The frame of an `IfcAxis2Placement2D` or an `IfcAxis2Placement3D`.
pub(crate) fn frame_with_id(model: &Model, id: u64) -> Option<Frame> {
    read_frame(model, &IfcAxis2Placement::IfcAxis2Placement3D(Ref::from_id(id)))
        .or_else(|| read_frame(model, &IfcAxis2Placement::IfcAxis2Placement2D(Ref::from_id(id))))
}

/// Coordinates, of which those that are missing are 0.
pub(crate) fn padded(coordinates: &[IfcLengthMeasure]) -> Point {
    from_fn(|i| coordinates.get(i).map_or(0.0, |coordinate| coordinate.0))
}

pub(crate) fn point(model: &Model, id: u64) -> Option<Point> {
    Some(padded(&model.get(Ref::<IfcCartesianPoint>::from_id(id)).ok()?.coordinates))
}

/// A direction, with length 1.
pub(crate) fn direction(model: &Model, direction: Ref<IfcDirection>) -> Option<Point> {
    let ratios = &model.get(direction).ok()?.direction_ratios;
    normalized(from_fn(|i| ratios.get(i).map_or(0.0, |ratio| ratio.0)))
}

/// Why a placement has no frame.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Unplaced {
    Cycle,
    /// This placement is missing, damaged or no local placement.
    Unreadable(u64),
}

/// Follows chains of local placements, each link once.
pub(crate) struct Placements<'m> {
    model: &'m Model,
    known: HashMap<u64, Result<Frame, Unplaced>>,
}

impl<'m> Placements<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self { model, known: HashMap::new() }
    }

    /// The frame of a placement in project coordinates. Without one, it is the project's.
    pub fn frame(&mut self, placement: Option<u64>) -> Result<Frame, Unplaced> {
        let (mut chain, mut next) = (Vec::new(), placement);
        let mut frame = loop {
            let Some(id) = next else { break Ok(Frame::WORLD) };
            if let Some(&known) = self.known.get(&id) {
                break known;
            }
            let Some((relative, outer)) = self.link(id) else {
                break Err(Unplaced::Unreadable(id));
            };
            // This is what the chain finds if it comes back here.
            self.known.insert(id, Err(Unplaced::Cycle));
            chain.push((id, relative));
            next = outer;
        };
        for (id, relative) in chain.into_iter().rev() {
            frame = frame.map(|outer| relative.within(&outer));
            self.known.insert(id, frame);
        }
        frame
    }

    fn link(&self, id: u64) -> Option<(Frame, Option<u64>)> {
        let placement = self.model.get(Ref::<IfcLocalPlacement>::from_id(id)).ok()?;
        if placement.as_any().is_damaged() {
            return None;
        }
        let relative = read_frame(self.model, &placement.relative_placement)?;
        Some((relative, placement.placement_rel_to.map(Ref::id)))
    }
}
