//! Making a stored shape fit to be a geometry, so that its record is never lost.

use super::topology::LARGEST_COORDINATE;
use super::{Parts, Point};

/// What was wrong with a shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mended {
    /// Vertices that were nowhere have been left out.
    pub lost_vertices: bool,
    /// A line or ring that was too short now repeats a vertex.
    pub padded: bool,
}

/// Programs mark an empty shape with NaN, or with a number near the end of all doubles.
fn is_somewhere(vertex: &Point) -> bool {
    [vertex.x, vertex.y].iter().all(|ordinate| ordinate.abs() <= LARGEST_COORDINATE.powi(3))
}

/// Leaves out vertices that are nowhere, and repeats one where a line or ring has too few.
pub fn mend(parts: &mut Parts) -> Mended {
    let mut mended = Mended::default();
    let mut keep_path = |path: &mut Vec<Point>, least: usize, is_ring: bool| {
        let before = path.len();
        path.retain(is_somewhere);
        mended.lost_vertices |= path.len() < before;
        let Some(&first) = path.first() else { return false };
        if is_ring && !first.coincides(path[path.len() - 1]) {
            path.push(first);
        }
        mended.padded |= path.len() < least;
        path.resize(path.len().max(least), first);
        true
    };
    keep_path(&mut parts.points, 0, false);
    parts.lines.retain_mut(|line| keep_path(line, 2, false));
    parts.polygons.retain_mut(|polygon| {
        polygon.rings.retain_mut(|ring| keep_path(ring, 4, true));
        !polygon.rings.is_empty()
    });
    mended
}
