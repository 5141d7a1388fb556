//! Places and straight edges, and the questions that can be asked of them.

use std::cmp::Ordering;
use std::fmt::{self, Display};

use crate::geom::{Bounds, Point};
use crate::table::{Error, Result};

/// The largest coordinate of a line or polygon, of either sign. Snapping works at the precision of
/// a layer's largest coordinate, so a stray "no data" value must not be let in.
pub const LARGEST_COORDINATE: f64 = 1e12;

/// Smaller coordinates become 0, since the predicates are exact only while no product underflows.
const SMALLEST_COORDINATE: f64 = 1e-80;

/// A position in the plane. Places are ordered from west to east, then from south to north.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub x: f64,
    pub y: f64,
}

impl Place {
    pub fn new(x: f64, y: f64) -> Place {
        let flush = |value: f64| if value.abs() < SMALLEST_COORDINATE { 0.0 } else { value };
        Place { x: flush(x), y: flush(y) }
    }

    /// Where `point` lies, which must be in range.
    pub fn of(point: Point) -> Place {
        Place::new(point.x, point.y)
    }

    /// Where `point` lies, if it is in range.
    pub fn checked(point: Point) -> Result<Place> {
        if point.x.abs() <= LARGEST_COORDINATE && point.y.abs() <= LARGEST_COORDINATE {
            return Ok(Place::of(point));
        }
        Err(Error::data(format!(
            "the vertex {:e} {:e} is beyond {LARGEST_COORDINATE:e}, the limit for topology; \
             correct it, or use --no-topology",
            point.x, point.y
        )))
    }

    pub fn point(self) -> Point {
        Point::new(self.x, self.y)
    }

    pub fn bounds(self) -> Bounds {
        Bounds { min_x: self.x, max_x: self.x, min_y: self.y, max_y: self.y }
    }

    /// The larger coordinate, without its sign.
    pub fn magnitude(self) -> f64 {
        self.x.abs().max(self.y.abs())
    }
}

impl Eq for Place {}

impl Ord for Place {
    #[inline]
    fn cmp(&self, other: &Place) -> Ordering {
        self.x.total_cmp(&other.x).then_with(|| self.y.total_cmp(&other.y))
    }
}

impl PartialOrd for Place {
    #[inline]
    fn partial_cmp(&self, other: &Place) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.x, self.y)
    }
}

/// A straight edge from a place to a later one. Its left side is thus its upper side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: Place,
    pub to: Place,
}

impl Edge {
    pub fn between(one: Place, other: Place) -> Edge {
        if one < other { Edge { from: one, to: other } } else { Edge { from: other, to: one } }
    }

    pub fn bounds(&self) -> Bounds {
        self.from.bounds().union(self.to.bounds())
    }

    pub fn length(&self) -> f64 {
        self.from.point().distance(self.to.point())
    }

    /// Positive if `place` is left of the edge's line, and negative if right. The sign is exact.
    #[inline]
    pub fn side(&self, place: Place) -> f64 {
        self.from.point().turn(self.to.point(), place.point())
    }

    /// Whether `place` is on the edge and is not an end. Exact.
    pub fn holds(&self, place: Place) -> bool {
        self.from < place && place < self.to && self.side(place) == 0.0
    }

    /// Whether the two share a single point, which is an end of neither. Exact.
    pub fn crosses(&self, other: &Edge) -> bool {
        self.separates(other) && other.separates(self)
    }

    fn separates(&self, other: &Edge) -> bool {
        let (start, end) = (self.side(other.from), self.side(other.to));
        start < 0.0 && end > 0.0 || start > 0.0 && end < 0.0
    }

    /// Whether the edge meets `bounds` grown by `margin`. Exact if the margin is 0.
    pub fn passes(&self, bounds: &Bounds, margin: f64) -> bool {
        let (west, east) = (bounds.min_x - margin, bounds.max_x + margin);
        let (south, north) = (bounds.min_y - margin, bounds.max_y + margin);
        let rises = self.from.y <= self.to.y;
        let (low, high) = if rises { (self.from, self.to) } else { (self.to, self.from) };
        let (upper_x, lower_x) = if rises { (west, east) } else { (east, west) };
        self.from.x <= east
            && west <= self.to.x
            && low.y <= north
            && south <= high.y
            && self.side(Place { x: upper_x, y: north }) >= 0.0
            && self.side(Place { x: lower_x, y: south }) <= 0.0
    }

    /// Roughly where two edges that cross do so.
    pub fn crossing(&self, other: &Edge) -> Place {
        let (before, after) = (other.side(self.from), other.side(self.to));
        let between = |start: f64, end: f64| start + (end - start) * before / (before - after);
        Place::new(between(self.from.x, self.to.x), between(self.from.y, self.to.y))
    }

    /// The height beside `place`, given those at the ends.
    pub fn height_at(&self, place: Place, [start, end]: [f64; 2]) -> f64 {
        let (east, north) = (self.to.x - self.from.x, self.to.y - self.from.y);
        let (run, gone) = if east >= north.abs() {
            (east, place.x - self.from.x)
        } else {
            (north.abs(), (place.y - self.from.y) * north.signum())
        };
        start + (end - start) * gone.max(0.0).min(run) / run
    }
}
