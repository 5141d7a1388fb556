//! Polygons and their rings.

use std::borrow::Cow;

use super::{Point, length};

/// An outer ring, then its holes. Every ring ends with the vertex it starts with.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polygon {
    /// The rings, which may run either way round.
    pub rings: Vec<Vec<Point>>,
}

impl Polygon {
    /// The area, less that of the holes.
    pub fn area(&self) -> f64 {
        let areas = self.rings.iter().map(|ring| signed_area(ring).abs());
        areas.reduce(|area, hole| area - hole).unwrap_or(0.0)
    }

    /// The length of all the rings.
    pub fn perimeter(&self) -> f64 {
        self.rings.iter().map(|ring| length(ring)).sum()
    }
}

/// A closed ring that runs the way asked for.
pub fn oriented(ring: &[Point], clockwise: bool) -> Cow<'_, [Point]> {
    match signed_area(ring) {
        area if area == 0.0 || (area < 0.0) == clockwise => ring.into(),
        _ => ring.iter().rev().copied().collect(),
    }
}

/// The area of a closed ring: positive when it runs anticlockwise.
pub fn signed_area(ring: &[Point]) -> f64 {
    // Measuring from the first vertex keeps the digits that large coordinates would cancel.
    let Some(origin) = ring.first() else { return 0.0 };
    let cross = |a: Point, b: Point| {
        (a.x - origin.x) * (b.y - origin.y) - (b.x - origin.x) * (a.y - origin.y)
    };
    ring.windows(2).fold(0.0, |sum, pair| sum + cross(pair[0], pair[1])) / 2.0
}

/// Whether `point` is inside a closed ring by the even-odd rule, or `None` when it is on the ring. Exact.
pub fn ring_contains(ring: &[Point], point: Point) -> Option<bool> {
    let mut inside = false;
    for pair in ring.windows(2) {
        let (low, high) =
            if pair[0].y <= pair[1].y { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
        if point.y < low.y || point.y > high.y || point.x > low.x.max(high.x) {
            continue;
        }
        let turn = low.turn(high, point);
        if turn == 0.0 && point.x >= low.x.min(high.x) {
            return None;
        }
        inside ^= turn > 0.0 && point.y < high.y;
    }
    Some(inside)
}
