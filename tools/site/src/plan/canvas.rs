//! From project coordinates to the page, and from any text to XML.

use std::fmt;

use crate::Point;

pub(super) const WIDTH: f64 = 900.0;
pub(super) const MARGIN: f64 = 32.0;
/// The top left corner of the drawing, and the most room that it takes.
const CORNER: [f64; 2] = [72.0, 112.0];
const ROOM: [f64; 2] = [716.0, 560.0];
const LEAST_HEIGHT: f64 = 160.0;

pub(super) struct Canvas {
    centre: [f64; 2],
    height: f64,
    /// Pixels for each project unit.
    pub scale: f64,
}

impl Canvas {
    /// Fits the points in. If there is only one, `span` project units are shown around it.
    pub fn around(points: impl Iterator<Item = Point>, span: f64) -> Self {
        let mut points = points.filter(|point| point.iter().all(|it| it.is_finite())).peekable();
        let first = points.peek().map_or([0.0; 2], |point| [point[0], point[1]]);
        let (low, high) = points.fold((first, first), |(low, high), point| {
            ([0, 1].map(|i| low[i].min(point[i])), [0, 1].map(|i| high[i].max(point[i])))
        });
        let fit = (ROOM[0] / (high[0] - low[0])).min(ROOM[1] / (high[1] - low[1]));
        let scale = if fit.is_normal() { fit } else { ROOM[0] / span };
        let height = ((high[1] - low[1]) * scale).clamp(LEAST_HEIGHT, ROOM[1]);
        Self { centre: [0, 1].map(|i| low[i].midpoint(high[i])), height, scale }
    }

    pub fn centre(&self) -> Point {
        [self.centre[0], self.centre[1], 0.0]
    }

    /// Where the drawing ends on the page.
    pub fn bottom(&self) -> f64 {
        (CORNER[1] + self.height).ceil()
    }

    pub fn place(&self, point: Point) -> [f64; 2] {
        [
            CORNER[0] + ROOM[0] / 2.0 + (point[0] - self.centre[0]) * self.scale,
            CORNER[1] + self.height / 2.0 - (point[1] - self.centre[1]) * self.scale,
        ]
    }

    /// The data of an open path.
    pub fn path(&self, points: &[Point]) -> String {
        let corners = points.iter().map(|&point| self.place(point));
        let corners: Vec<_> = corners.map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        format!("M{}", corners.join("L"))
    }
}

/// Text from a file as XML character data, cut off after a number of characters.
pub(super) struct Label<'a>(pub &'a str, pub usize);

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.0.chars();
        characters.by_ref().take(self.1).try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '\u{fffe}' | '\u{ffff}' => f.write_str(" "),
            _ if character.is_control() => f.write_str(" "),
            _ => character.fmt(f),
        })?;
        characters.next().map_or(Ok(()), |_| f.write_str("…"))
    }
}
