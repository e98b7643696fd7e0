//! Curves as runs of points.

use std::array::from_fn;
use std::f64::consts::TAU;

use expressgen_ifc_site::{
    IfcCartesianPointList2D, IfcCartesianPointList3D, IfcCircle, IfcCompositeCurve,
    IfcCompositeCurveSegment, IfcEllipse, IfcIndexedPolyCurve, IfcLengthMeasure, IfcLine,
    IfcPolyline, IfcPositiveInteger, IfcSegmentIndexSelect, IfcTrimmedCurve, IfcTrimmingPreference,
    IfcTrimmingSelect, Model,
};
use expressgen_runtime::{AnyInstance, Instance, List};

use super::{Budget, Untraced};
use crate::Point;
use crate::placement::{self, Frame, cross, distance, dot, minus};
use crate::project::Project;

const SEGMENTS_PER_TURN: f64 = 180.0;
const MAX_NESTING: usize = 32;

/// A point list of either dimension.
pub(super) enum PointList<'m> {
    Plane(Instance<'m, IfcCartesianPointList2D>),
    Space(Instance<'m, IfcCartesianPointList3D>),
}

impl std::ops::Deref for PointList<'_> {
    type Target = [List<IfcLengthMeasure>];

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Plane(list) => &list.coord_list,
            Self::Space(list) => &list.coord_list,
        }
    }
}

pub(super) fn point_list(model: &Model, id: u64) -> Option<PointList<'_>> {
    let list = model.instance(id)?;
    list.cast().map(PointList::Plane).or_else(|_| list.cast().map(PointList::Space)).ok()
}

pub(super) struct Tracer<'a, 'm> {
    pub project: &'a Project<'m>,
    pub budget: &'a mut Budget,
}

impl Tracer<'_, '_> {
    pub fn trace(&mut self, id: u64) -> Result<Vec<Point>, Untraced> {
        self.trace_nested(id, 0)
    }

    fn trace_nested(&mut self, id: u64, depth: usize) -> Result<Vec<Point>, Untraced> {
        let model = self.project.model;
        let curve = model.instance(id).ok_or(Untraced::Item(id))?;
        self.budget.keep(1)?;
        let points = if let Ok(polyline) = curve.cast::<IfcPolyline>() {
            polyline.points.iter().map(|point| placement::point(model, point.id())).collect()
        } else if let Ok(composite) = curve.cast::<IfcCompositeCurve>() {
            Some(self.composite(&composite, depth)?)
        } else if let Ok(indexed) = curve.cast::<IfcIndexedPolyCurve>() {
            self.indexed(&indexed)?
        } else if let Ok(trimmed) = curve.cast::<IfcTrimmedCurve>() {
            self.trimmed(&trimmed)
        } else {
            Conic::read(model, curve).map(|conic| conic.arc(0.0, TAU))
        };
        let is_finite = |points: &Vec<Point>| points.as_flattened().iter().all(|it| it.is_finite());
        let points = points.filter(is_finite).ok_or(Untraced::Item(id))?;
        self.budget.keep(points.len())?;
        Ok(points)
    }

    fn composite(
        &mut self,
        curve: &IfcCompositeCurve,
        depth: usize,
    ) -> Result<Vec<Point>, Untraced> {
        if depth == MAX_NESTING {
            return Err(Untraced::TooLarge);
        }
        let mut points = Vec::new();
        for &segment in &curve.segments {
            let segment = self
                .project
                .model
                .get(segment.downcast::<IfcCompositeCurveSegment>())
                .map_err(|_| Untraced::Item(segment.id()))?;
            let mut stretch = self.trace_nested(segment.parent_curve.id(), depth + 1)?;
            if !segment.same_sense.0 {
                stretch.reverse();
            }
            self.join(&mut points, stretch);
        }
        Ok(points)
    }

    fn join(&self, points: &mut Vec<Point>, stretch: Vec<Point>) {
        let ends = points.last().zip(stretch.first());
        let meets = ends.is_some_and(|(&a, &b)| distance(a, b) <= self.project.precision());
        points.extend(stretch.into_iter().skip(usize::from(meets)));
    }

    fn indexed(&mut self, curve: &IfcIndexedPolyCurve) -> Result<Option<Vec<Point>>, Untraced> {
        let Some(list) = point_list(self.project.model, curve.points.id()) else { return Ok(None) };
        self.budget.spend(list.len())?;
        let Some(segments) = &curve.segments else {
            return Ok(Some(list.iter().map(|it| placement::padded(it)).collect()));
        };
        let pick = |numbers: &[IfcPositiveInteger]| -> Option<Vec<Point>> {
            let at = |number: i64| list.get(usize::try_from(number).ok()?.checked_sub(1)?);
            numbers.iter().map(|number| Some(placement::padded(at(number.0)?))).collect()
        };
        let mut points = Vec::new();
        for segment in segments {
            let stretch = match segment {
                IfcSegmentIndexSelect::IfcLineIndex(numbers) => pick(numbers),
                IfcSegmentIndexSelect::IfcArcIndex(numbers) => {
                    pick(numbers).and_then(|it| it.try_into().ok()).map(arc_through)
                }
            };
            let Some(stretch) = stretch else { return Ok(None) };
            self.budget.keep(stretch.len())?;
            self.join(&mut points, stretch);
        }
        Ok(Some(points))
    }

    fn trimmed(&self, curve: &IfcTrimmedCurve) -> Option<Vec<Point>> {
        let model = self.project.model;
        let basis = model.instance(curve.basis_curve.id())?;
        let prefers_parameter = curve.master_representation == IfcTrimmingPreference::Parameter;
        let [start, end] = [&curve.trim1, &curve.trim2].map(|trims| {
            let is_parameter = |trim: &_| matches!(trim, IfcTrimmingSelect::IfcParameterValue(_));
            trims.iter().min_by_key(|trim| is_parameter(trim) != prefers_parameter)
        });
        if let Ok(line) = basis.cast::<IfcLine>() {
            let (origin, step) =
                (placement::point(model, line.pnt.id())?, model.get(line.dir).ok()?);
            let heading = placement::direction(model, step.orientation)?;
            let position = |trim: &IfcTrimmingSelect| match trim {
                IfcTrimmingSelect::IfcCartesianPoint(point) => placement::point(model, point.id()),
                IfcTrimmingSelect::IfcParameterValue(steps) => {
                    Some(from_fn(|i| origin[i] + heading[i] * step.magnitude.0 * steps.0))
                }
            };
            return Some(vec![position(start?)?, position(end?)?]);
        }
        let conic = Conic::read(model, basis)?;
        let angle = |trim: &IfcTrimmingSelect| match trim {
            IfcTrimmingSelect::IfcCartesianPoint(point) => {
                placement::point(model, point.id()).map(|point| conic.angle_of(point))
            }
            IfcTrimmingSelect::IfcParameterValue(it) => {
                Some(it.0 * self.project.units.angle().factor)
            }
        };
        let (start, end) = (angle(start?)?, angle(end?)?);
        let sense = if curve.sense_agreement.0 { 1.0 } else { -1.0 };
        let sweep = (sense * (end - start)).rem_euclid(TAU);
        // Ends that meet make a whole turn, as from 0 to 360 degrees.
        Some(conic.arc(start, sense * if sweep < 1e-6 { TAU } else { sweep }))
    }
}

/// A circle or an ellipse.
struct Conic {
    frame: Frame,
    radii: [f64; 2],
}

impl Conic {
    fn read(model: &Model, curve: AnyInstance<'_>) -> Option<Self> {
        if let Ok(circle) = curve.cast::<IfcCircle>() {
            let frame = placement::read_frame(model, &circle.position)?;
            return Some(Self { frame, radii: [circle.radius.0; 2] });
        }
        let ellipse = curve.cast::<IfcEllipse>().ok()?;
        let radii = [ellipse.semi_axis1.0, ellipse.semi_axis2.0];
        Some(Self { frame: placement::read_frame(model, &ellipse.position)?, radii })
    }

    fn angle_of(&self, point: Point) -> f64 {
        let [x, y, _] = self.frame.undo(point);
        (y / self.radii[1]).atan2(x / self.radii[0])
    }

    fn arc(&self, start: f64, sweep: f64) -> Vec<Point> {
        let steps = (sweep.abs() / TAU * SEGMENTS_PER_TURN).ceil().max(1.0);
        let point = |step: u32| {
            let (sin, cos) = (start + sweep * f64::from(step) / steps).sin_cos();
            self.frame.apply([self.radii[0] * cos, self.radii[1] * sin, 0.0])
        };
        (0..=steps as u32).map(point).collect()
    }
}

pub(super) fn circle(radius: f64) -> Vec<Point> {
    Conic { frame: Frame::WORLD, radii: [radius; 2] }.arc(0.0, TAU)
}

/// The circular arc from the first point through the second to the third.
fn arc_through([start, middle, end]: [Point; 3]) -> Vec<Point> {
    let (a, b) = (minus(middle, start), minus(end, start));
    let normal = cross(a, b);
    let spread = dot(normal, normal);
    if spread <= 1e-18 * dot(a, a) * dot(b, b) {
        return vec![start, middle, end];
    }
    let to_centre = cross(from_fn(|i| dot(a, a) * b[i] - dot(b, b) * a[i]), normal);
    let to_centre = to_centre.map(|it| it / (2.0 * spread));
    let radius = dot(to_centre, to_centre).sqrt();
    let (x, z) = (to_centre.map(|it| -it / radius), normal.map(|it| it / spread.sqrt()));
    let frame = Frame { origin: from_fn(|i| start[i] + to_centre[i]), axes: [x, cross(z, x), z] };
    let circle = Conic { frame, radii: [radius; 2] };
    let mut points = circle.arc(0.0, circle.angle_of(end).rem_euclid(TAU));
    let last = points.len() - 1;
    (points[0], points[last]) = (start, end);
    points
}
