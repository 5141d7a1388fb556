//! Finds a point inside a polygon, for its label.

use crate::geom::{Bounds, Point, Polygon, ring_contains, sorting};

/// If the middle of a polygon's height has no room, this many bands of it are tried.
const BANDS: u32 = 32;

/// The middle of the widest stretch of `polygon` along a level line, near half its height if
/// possible. A polygon too thin to hold such a point gives its first vertex, and an empty one nothing.
pub fn point_inside(polygon: &Polygon) -> Option<Point> {
    let outline = polygon.rings.first()?;
    let (first, bounds) = (outline.first()?, Bounds::of(outline));
    let others = (0..BANDS).map(|band| [band, band + 1].map(|n| f64::from(n) / f64::from(BANDS)));
    let found = std::iter::once([0.375, 0.625])
        .chain(others)
        .map(|shares| shares.map(|share| bounds.min_y + share * bounds.height()))
        .filter_map(|band| middle_of_widest_stretch(polygon, clear_level(polygon, band)?))
        .find(|&point| contains(polygon, point));
    found.or(Some(Point::new(first.x, first.y)))
}

/// The level within a band that is farthest from any vertex, so as to run along no edge.
fn clear_level(polygon: &Polygon, [low, high]: [f64; 2]) -> Option<f64> {
    let levels = polygon.rings.iter().flatten().map(|point| point.y);
    let mut levels: Vec<f64> = levels.filter(|&y| low < y && y < high).chain([low, high]).collect();
    sorting::sort_by(&mut levels, f64::total_cmp);
    middle_of_widest(levels.windows(2))
}

fn middle_of_widest_stretch(polygon: &Polygon, y: f64) -> Option<Point> {
    let edges = polygon.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().skip(1)));
    let mut crossings: Vec<f64> = edges
        .filter(|(start, end)| (start.y > y) != (end.y > y))
        .map(|(start, end)| start.x + (end.x - start.x) * ((y - start.y) / (end.y - start.y)))
        .collect();
    sorting::sort_by(&mut crossings, f64::total_cmp);
    middle_of_widest(crossings.chunks_exact(2)).map(|x| Point::new(x, y))
}

fn middle_of_widest<'a>(intervals: impl Iterator<Item = &'a [f64]>) -> Option<f64> {
    let widest = intervals.max_by(|one, other| (one[1] - one[0]).total_cmp(&(other[1] - other[0])));
    widest.map(|ends| ends[0].midpoint(ends[1]))
}

/// Whether `point` is inside and on no ring. Exact.
fn contains(polygon: &Polygon, point: Point) -> bool {
    let toggle = |inside: bool, ring: &Vec<Point>| Some(inside != ring_contains(ring, point)?);
    polygon.rings.iter().try_fold(false, toggle) == Some(true)
}
