//! What every form of geometry shares: checking parts, and turning arcs into lines.

use super::{Type, curve};
use crate::geom::shapefile::NO_MEASURE;
use crate::geom::topology::LARGEST_COORDINATE;
use crate::geom::{Grouping, Parts, Point, Polygon};
use crate::table::{Error, Result};

/// The most vertices that the curves of one geometry may turn into.
const MOST_CURVE_VERTICES: usize = 10_000_000;

/// Refuses a number that cannot be a coordinate.
#[inline]
pub fn coordinate(value: f64) -> Result<f64> {
    if value.abs() <= LARGEST_COORDINATE {
        return Ok(value);
    }
    Err(Error::data(format!("the coordinate {value:e} is not within ±{LARGEST_COORDINATE:e}")))
}

pub(super) struct Builder<'a> {
    parts: &'a mut Parts,
    curve_vertices: usize,
    /// How many numbers the vertices have, where a text does not declare it.
    pub undeclared: Option<usize>,
}

impl<'a> Builder<'a> {
    pub fn new(parts: &'a mut Parts) -> Self {
        Self { parts, curve_vertices: 0, undeclared: None }
    }

    /// Notes the type of the geometry as a whole.
    pub fn declare(&mut self, declared: Type) {
        self.parts.grouping = match declared {
            Type::Collection => Grouping::Collection,
            Type::MultiPoint | Type::MultiLineString | Type::MultiCurve => Grouping::Multi,
            Type::MultiPolygon | Type::MultiSurface | Type::PolyhedralSurface | Type::Tin => {
                Grouping::Multi
            }
            _ => Grouping::Plain,
        };
    }

    /// A checked vertex. A height or measure that it lacks is NaN.
    #[inline]
    pub fn vertex([x, y, z, m]: [f64; 4]) -> Result<Point> {
        let z = if z.is_nan() { z } else { coordinate(z)? };
        let m = if m > NO_MEASURE { m } else { f64::NAN };
        Ok(Point { x: coordinate(x)?, y: coordinate(y)?, z, m })
    }

    pub fn point(&mut self, point: Point) {
        self.parts.points.push(point);
    }

    pub fn line(&mut self, line: Vec<Point>) -> Result<()> {
        match line.len() {
            0 => {}
            1 => return Err(Error::data("a line has only one vertex")),
            _ => self.parts.lines.push(line),
        }
        Ok(())
    }

    pub fn polygon(&mut self, mut rings: Vec<Vec<Point>>) -> Result<()> {
        if rings.first().is_some_and(Vec::is_empty) && !rings.iter().all(Vec::is_empty) {
            return Err(Error::data("a polygon has holes but no outer ring"));
        }
        rings.retain(|ring| !ring.is_empty());
        for ring in &rings {
            if !ring[0].coincides(ring[ring.len() - 1]) {
                return Err(Error::data("a ring does not end where it starts"));
            } else if ring.len() < 4 {
                return Err(Error::data("a ring has fewer than four vertices"));
            }
        }
        self.parts.polygons.extend((!rings.is_empty()).then_some(Polygon { rings }));
        Ok(())
    }

    /// The line along circular arcs of three points each, of which neighbours share an end.
    pub fn arcs(&mut self, controls: &[Point]) -> Result<Vec<Point>> {
        if controls.len() == 1 || controls.len().is_multiple_of(2) && !controls.is_empty() {
            let count = controls.len();
            return Err(Error::data(format!("circular arcs take 3, 5, 7... points, not {count}")));
        }
        let mut line = Vec::from_iter(controls.first().copied());
        for arc in controls.windows(3).step_by(2) {
            let before = line.len();
            curve::extend_along_arc(&mut line, [arc[0], arc[1], arc[2]]);
            self.curve_vertices += line.len() - before;
            if self.curve_vertices > MOST_CURVE_VERTICES {
                return Err(Error::data(format!(
                    "the curves need more than {MOST_CURVE_VERTICES} vertices"
                )));
            }
        }
        line.iter()
            .try_for_each(|vertex| coordinate(vertex.x).and(coordinate(vertex.y)).map(drop))?;
        Ok(line)
    }

    /// Continues a compound curve with its next piece.
    pub fn join(line: &mut Vec<Point>, piece: Vec<Point>) -> Result<()> {
        match (line.last(), piece.split_first()) {
            (Some(end), Some((start, rest))) if end.coincides(*start) => line.extend(rest),
            (Some(_), Some(_)) => {
                return Err(Error::data("the pieces of a compound curve do not meet"));
            }
            _ => line.extend(piece),
        }
        Ok(())
    }
}
