//! A position in the plane, with or without a height and a measure.

/// A vertex.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// Easting or longitude.
    pub x: f64,
    /// Northing or latitude.
    pub y: f64,
    /// Height, or NaN.
    pub z: f64,
    /// Measure, such as the distance along a route, or NaN.
    pub m: f64,
}

impl Point {
    /// A point without a height or a measure.
    pub const fn new(x: f64, y: f64) -> Point {
        Point { x, y, z: f64::NAN, m: f64::NAN }
    }

    /// Whether the point has a height.
    pub fn has_z(self) -> bool {
        !self.z.is_nan()
    }

    /// Whether the point has a measure.
    pub fn has_m(self) -> bool {
        !self.m.is_nan()
    }

    /// Whether the two lie at one place in the plane, whatever their heights.
    pub fn coincides(self, other: Point) -> bool {
        self.x == other.x && self.y == other.y
    }

    /// The distance in the plane.
    pub fn distance(self, other: Point) -> f64 {
        let (dx, dy) = (other.x - self.x, other.y - self.y);
        (dx * dx + dy * dy).sqrt()
    }

    /// How far along a segment this point lies abreast of it: 0 at its start and 1 at its end.
    pub fn share_along(self, [start, end]: [Point; 2]) -> f64 {
        let (dx, dy) = (end.x - start.x, end.y - start.y);
        ((self.x - start.x) * dx + (self.y - start.y) * dy) / (dx * dx + dy * dy)
    }

    /// The distance in the plane to the nearest point of a segment.
    pub fn distance_to(self, [start, end]: [Point; 2]) -> f64 {
        match self.share_along([start, end]) {
            1.0.. => self.distance(end),
            0.0.. => start.turn(end, self).abs() / start.distance(end),
            _ => self.distance(start),
        }
    }

    /// Positive when `self`, `via`, `to` turn left, negative when they turn right, zero when in line. The sign is exact.
    pub fn turn(self, via: Point, to: Point) -> f64 {
        let coord = |point: Point| robust::Coord { x: point.x, y: point.y };
        robust::orient2d(coord(self), coord(via), coord(to))
    }
}

/// Two absent heights or measures are equal.
impl PartialEq for Point {
    fn eq(&self, other: &Point) -> bool {
        let same = |one: f64, other: f64| one == other || one.is_nan() && other.is_nan();
        self.coincides(*other) && same(self.z, other.z) && same(self.m, other.m)
    }
}

/// The length in the plane of a line or a closed ring.
pub fn length(line: &[Point]) -> f64 {
    line.windows(2).fold(0.0, |sum, pair| sum + pair[0].distance(pair[1]))
}
