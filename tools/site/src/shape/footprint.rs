//! From loose curves to areas with holes.

use super::{Budget, Polygon, Untraced};
use crate::Point;
use crate::finding::{Findings, Rule};
use crate::placement::distance;

/// The area of a closed ring in plan, positive if it runs anticlockwise.
pub(crate) fn signed_area<const N: usize>(ring: &[[f64; N]]) -> f64 {
    let Some(origin) = ring.first() else { return 0.0 };
    // Measured from one of its own points, so that large coordinates lose no digits.
    let twice = |edge: &[[f64; N]]| {
        let [a, b] = [edge[0], edge[1]].map(|point| [point[0] - origin[0], point[1] - origin[1]]);
        a[0] * b[1] - a[1] * b[0]
    };
    ring.windows(2).map(twice).sum::<f64>() / 2.0
}

/// Closes curves into rings. An open curve is continued by the next, if that starts or ends there.
pub(super) fn rings(
    curves: Vec<(u64, Vec<Point>)>,
    precision: f64,
    findings: &mut Findings<'_>,
) -> Vec<Vec<Point>> {
    let meet = |a: Option<&Point>, b: Option<&Point>| {
        a.zip(b).is_some_and(|(&a, &b)| distance(a, b) <= precision)
    };
    let (mut rings, mut curves) = (Vec::new(), curves.into_iter().peekable());
    while let Some((id, mut ring)) = curves.next() {
        while !meet(ring.first(), ring.last())
            && let Some((_, mut next)) = curves.next_if(|(_, next)| {
                meet(ring.last(), next.first()) != meet(ring.last(), next.last())
            })
        {
            if meet(ring.last(), next.last()) {
                next.reverse();
            }
            ring.extend(&next[1..]);
        }
        let is_closed = meet(ring.first(), ring.last());
        if is_closed {
            ring.pop();
        }
        ring.extend(ring.first().copied());
        if signed_area(&ring).abs() <= precision * precision {
            findings.warning(
                Rule::Footprint,
                id,
                "encloses no area, and is left out of the footprint",
            );
            continue;
        }
        if !is_closed {
            findings.warning(Rule::Footprint, id, "is not closed; a straight line joins its ends");
        }
        rings.push(ring);
    }
    rings
}

/// Tells boundaries from holes by what lies in what, since a set of curves has no order.
pub(super) fn nest(
    mut rings: Vec<Vec<Point>>,
    budget: &mut Budget,
) -> Result<Vec<Polygon>, Untraced> {
    // The bits of a positive float sort as it does.
    rings.sort_by_cached_key(|ring| std::cmp::Reverse(signed_area(ring).abs().to_bits()));
    let mut polygons: Vec<Polygon> = Vec::new();
    'rings: for ring in rings {
        // The smallest boundary around it decides.
        for polygon in polygons.iter_mut().rev() {
            if !encloses(&polygon.outer, &ring, budget)? {
                continue;
            }
            let mut is_island = false;
            for hole in &polygon.holes {
                is_island |= encloses(hole, &ring, budget)?;
            }
            if is_island {
                break;
            }
            polygon.holes.push(ring);
            continue 'rings;
        }
        polygons.push(Polygon { outer: ring, holes: Vec::new() });
    }
    Ok(polygons)
}

/// Whether a ring lies inside another, judged by its first point that is not on the other's edge.
fn encloses(outer: &[Point], inner: &[Point], budget: &mut Budget) -> Result<bool, Untraced> {
    let middles =
        inner.windows(2).map(|edge| std::array::from_fn(|i| edge[0][i].midpoint(edge[1][i])));
    for point in inner.iter().copied().chain(middles) {
        budget.spend(outer.len())?;
        if let Some(is_inside) = contains(outer, point) {
            return Ok(is_inside);
        }
    }
    Ok(false)
}

/// `None` if the point is on the ring.
fn contains(ring: &[Point], [x, y, _]: Point) -> Option<bool> {
    let mut is_inside = false;
    for edge in ring.windows(2) {
        let [[ax, ay], [bx, by]] = [edge[0], edge[1]].map(|end| [end[0] - x, end[1] - y]);
        let (side, along) = (ax * by - ay * bx, ax * bx + ay * by);
        if along <= 0.0 && side.abs() <= 1e-9 * along.abs() {
            return None;
        }
        is_inside ^= (ay > 0.0) != (by > 0.0) && (side > 0.0) == (by > ay);
    }
    Some(is_inside)
}
