//! Coordinate frames and vectors.

use std::array::from_fn;

type Point = [f64; 3];

/// An origin with three perpendicular axes of length 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame {
    pub origin: Point,
    pub axes: [Point; 3],
}

impl Frame {
    pub const WORLD: Self =
        Self { origin: [0.0; 3], axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] };

    /// Takes a point in this frame to the one that this frame is given in.
    pub fn apply(&self, local: Point) -> Point {
        let turned = self.turn(local);
        from_fn(|i| self.origin[i] + turned[i])
    }

    /// The inverse of [`apply`](Self::apply).
    pub fn undo(&self, outer: Point) -> Point {
        self.axes.map(|axis| dot(axis, minus(outer, self.origin)))
    }

    fn turn(&self, vector: Point) -> Point {
        from_fn(|i| dot(vector, self.axes.map(|axis| axis[i])))
    }

    /// This frame, which is given in `outer`, in the one that `outer` is given in.
    pub fn within(&self, outer: &Self) -> Self {
        Self { origin: outer.apply(self.origin), axes: self.axes.map(|axis| outer.turn(axis)) }
    }
}

pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Point, b: Point) -> Point {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub fn minus(a: Point, b: Point) -> Point {
    from_fn(|i| a[i] - b[i])
}

pub fn distance(a: Point, b: Point) -> f64 {
    dot(minus(a, b), minus(a, b)).sqrt()
}

pub fn normalized(vector: Point) -> Option<Point> {
    let length = distance(vector, [0.0; 3]);
    length.is_normal().then(|| vector.map(|ratio| ratio / length))
}
