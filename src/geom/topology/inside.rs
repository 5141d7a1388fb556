//! Finds a point inside a polygon, for its label.

use crate::geom::{Bounds, Point, Polygon};

/// The middle of the widest stretch of `polygon` along a level line near half its height. A polygon
/// with no room for such a point gives its first vertex, and an empty one nothing.
pub fn point_inside(polygon: &Polygon) -> Option<Point> {
    let outline = polygon.rings.first()?;
    let first = outline.first()?;
    let y = level_between_vertices(polygon, Bounds::of(outline));
    let mut crossings: Vec<f64> = (polygon.rings.iter().flat_map(|ring| ring.windows(2)))
        .filter(|ends| (ends[0].y > y) != (ends[1].y > y))
        .map(|ends| {
            ends[0].x + (ends[1].x - ends[0].x) * ((y - ends[0].y) / (ends[1].y - ends[0].y))
        })
        .collect();
    crossings.sort_unstable_by(f64::total_cmp);
    let width = |stretch: &[f64]| stretch[1] - stretch[0];
    let stretches = crossings.chunks_exact(2).filter(|stretch| width(stretch) > 0.0);
    let widest = stretches.max_by(|one, other| width(one).total_cmp(&width(other)));
    Some(
        widest
            .map_or(Point::new(first.x, first.y), |ends| Point::new(ends[0].midpoint(ends[1]), y)),
    )
}

/// Midway between the vertices next below and above the centre, so as to run along no edge.
fn level_between_vertices(polygon: &Polygon, bounds: Bounds) -> f64 {
    let centre = bounds.min_y.midpoint(bounds.max_y);
    let (mut below, mut above) = (bounds.min_y, bounds.max_y);
    for point in polygon.rings.iter().flatten() {
        if point.y <= centre { below = below.max(point.y) } else { above = above.min(point.y) }
    }
    below.midpoint(above)
}
