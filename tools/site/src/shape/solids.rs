//! The faces of items that are made from others: extrusions and mapped items. Like those in
//! [`faces`](super::faces), their records are read by position.

use std::array::from_fn;

use expressgen_runtime::{AnyInstance, Ref};

use super::curves::{self, Tracer};
use super::{Polygon, Untraced};
use crate::Point;
use crate::placement::{self, Frame, cross, dot, minus, normalized};
use crate::reflect::{at, ids_in};

impl Tracer<'_, '_> {
    pub fn extrusion(&mut self, solid: AnyInstance<'_>) -> Result<Vec<Polygon>, Untraced> {
        let base = self.profile(self.follow(solid, 0)?)?;
        let (direction, depth) = (self.direction(solid, 2), at(solid, 3).as_f64());
        let (direction, depth) = direction.zip(depth).ok_or(Untraced::Item(solid.id()))?;
        let swept = |point: Point| from_fn(|i| point[i] + direction[i] * depth);
        self.budget.keep(5 * base.outer.len())?;
        let side = |edge: &[Point]| Polygon {
            outer: vec![edge[0], edge[1], swept(edge[1]), swept(edge[0]), edge[0]],
            holes: Vec::new(),
        };
        let mut faces: Vec<_> = base.outer.windows(2).map(side).collect();
        faces.extend([base.clone().moved(swept), base]);
        let frame = self.frame(solid, 1)?;
        Ok(faces.into_iter().map(|face| face.moved(|point| frame.apply(point))).collect())
    }

    fn profile(&mut self, profile: AnyInstance<'_>) -> Result<Polygon, Untraced> {
        let size = |position| at(profile, position).as_f64().ok_or(Untraced::Item(profile.id()));
        let outer = match profile.entity_name().to_ascii_uppercase().as_str() {
            "IFCARBITRARYCLOSEDPROFILEDEF" | "IFCARBITRARYPROFILEDEFWITHVOIDS" => {
                let boundary = self.follow(profile, 2)?.id();
                let mut ring = |id| self.trace(id).and_then(|it| self.ring(Some(it), profile));
                let holes =
                    ids_in(&at(profile, 3)).into_iter().map(&mut ring).collect::<Result<_, _>>()?;
                return Ok(Polygon { outer: ring(boundary)?, holes });
            }
            "IFCRECTANGLEPROFILEDEF" => {
                let [x, y] = [size(3)? / 2.0, size(4)? / 2.0];
                vec![[-x, -y, 0.0], [x, -y, 0.0], [x, y, 0.0], [-x, y, 0.0], [-x, -y, 0.0]]
            }
            "IFCCIRCLEPROFILEDEF" => curves::circle(size(3)?),
            _ => return Err(Untraced::Item(profile.id())),
        };
        let frame = self.frame(profile, 2)?;
        Ok(Polygon { outer, holes: Vec::new() }.moved(|point| frame.apply(point)))
    }

    pub fn mapped(
        &mut self,
        item: AnyInstance<'_>,
        depth: usize,
    ) -> Result<Vec<Polygon>, Untraced> {
        let (source, target) = (self.follow(item, 0)?, self.follow(item, 1)?);
        let origin = self.frame(source, 0)?;
        let (frame, scales) = self.operator(target).ok_or(Untraced::Item(target.id()))?;
        let faces = self.faces_of_all(&ids_in(&at(self.follow(source, 1)?, 3)), depth)?;
        let place = |point| {
            let point = origin.apply(point);
            frame.apply(from_fn(|i| point[i] * scales[i]))
        };
        Ok(faces.into_iter().map(|face| face.moved(place)).collect())
    }

    /// The axes of an `IfcCartesianTransformationOperator3D`, which may mirror, and their scales.
    fn operator(&self, operator: AnyInstance<'_>) -> Option<(Frame, Point)> {
        if !operator.entity_name().to_ascii_uppercase().contains("OPERATOR3D") {
            return None;
        }
        let [along_x, along_y, along_z] = Frame::WORLD.axes;
        let z = self.direction(operator, 4).unwrap_or(along_z);
        let upright = |axis: Point| normalized(minus(axis, z.map(|it| it * dot(axis, z))));
        let x =
            upright(self.direction(operator, 0).unwrap_or(along_x)).or_else(|| upright(along_y))?;
        let y = cross(z, x);
        let is_mirrored = self.direction(operator, 1).is_some_and(|stated| dot(stated, y) < 0.0);
        let axes = [x, if is_mirrored { y.map(|it| -it) } else { y }, z];
        let origin = placement::point(self.project.model, at(operator, 2).as_id()?)?;
        let scale = at(operator, 3).as_f64().unwrap_or(1.0);
        Some((
            Frame { origin, axes },
            [3, 5, 6].map(|it| at(operator, it).as_f64().unwrap_or(scale)),
        ))
    }

    fn direction(&self, owner: AnyInstance<'_>, position: usize) -> Option<Point> {
        placement::direction(self.project.model, Ref::from_id(at(owner, position).as_id()?))
    }

    /// An optional placement.
    fn frame(&self, owner: AnyInstance<'_>, position: usize) -> Result<Frame, Untraced> {
        let Some(id) = at(owner, position).as_id() else { return Ok(Frame::WORLD) };
        placement::frame_with_id(self.project.model, id).ok_or(Untraced::Item(id))
    }
}
