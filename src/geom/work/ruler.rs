//! Lengths and areas, in the plane or on an ellipsoid.

use geographiclib_rs::{Geodesic, InverseGeodesic, PolygonArea, Winding};

use crate::geom::crs::Ellipsoid;
use crate::geom::{Crs, Geometry, Point, length, signed_area};

/// A way to measure.
pub enum Ruler {
    /// In the units of the coordinates.
    Plane,
    /// In metres, along the shortest way between vertices.
    Ellipsoid {
        /// The arithmetic for its shape.
        earth: Box<Geodesic>,
        /// Degrees in a unit of the coordinates.
        unit: f64,
    },
}

impl Ruler {
    /// The ruler for coordinates in degrees on an ellipsoid.
    pub fn on(ellipsoid: Ellipsoid) -> Self {
        Self::with_unit(ellipsoid, 1.0)
    }

    fn with_unit(Ellipsoid { radius, flattening }: Ellipsoid, unit: f64) -> Self {
        Self::Ellipsoid { earth: Box::new(Geodesic::new(radius, flattening)), unit }
    }

    /// On the ellipsoid for a system of longitude and latitude, and else in the plane.
    pub fn of(crs: &Crs) -> Self {
        let geographic = crs.definition().filter(|it| it.projection.is_none());
        geographic.map_or(Self::Plane, |it| Self::with_unit(it.ellipsoid, it.unit))
    }

    /// The length of a line or a closed ring.
    pub fn length(&self, path: &[Point]) -> f64 {
        let Self::Ellipsoid { earth, unit } = self else { return length(path) };
        let distance = |from: Point, to: Point| -> f64 {
            earth.inverse(latitude(from, *unit), from.x * unit, latitude(to, *unit), to.x * unit)
        };
        path.windows(2).fold(0.0, |sum, pair| sum + distance(pair[0], pair[1]))
    }

    /// The length of a closed ring, and its area, which is positive if it runs anticlockwise.
    pub fn ring(&self, ring: &[Point]) -> (f64, f64) {
        let Self::Ellipsoid { earth, unit } = self else {
            return (length(ring), signed_area(ring));
        };
        let mut polygon = PolygonArea::new(earth, Winding::CounterClockwise);
        ring.iter()
            .skip(1)
            .for_each(|vertex| polygon.add_point(latitude(*vertex, *unit), vertex.x * unit));
        let (length, area, _) = polygon.compute(true);
        (length, area)
    }

    /// The area of the polygons, and the length of the lines and rings.
    pub fn measure(&self, geometry: Geometry) -> [f64; 2] {
        let lines = geometry.lines.iter().fold(0.0, |sum, line| sum + self.length(line));
        let rings = geometry.polygons.iter().flat_map(|polygon| polygon.rings.iter().enumerate());
        rings.fold([0.0, lines], |[area, length], (place, ring)| {
            let (round, within) = self.ring(ring);
            [area + if place == 0 { within.abs() } else { -within.abs() }, length + round]
        })
    }
}

/// Rounding takes some world maps a hair past the pole.
fn latitude(vertex: Point, unit: f64) -> f64 {
    let degrees = vertex.y * unit;
    if degrees.abs() < 90.001 { degrees.clamp(-90.0, 90.0) } else { f64::NAN }
}
