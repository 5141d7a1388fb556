//! Circular arcs as short straight segments.

use std::f64::consts::{PI, TAU};

use crate::geom::Point;

/// The most that one segment turns about the centre: a degree.
const STEP: f64 = PI / 180.0;

/// The centre of the circle through three points that are not in line.
fn centre([a, b, c]: [Point; 3]) -> Point {
    let (bx, by, cx, cy) = (b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y);
    let (b_squared, c_squared, scale) = (bx * bx + by * by, cx * cx + cy * cy, 2.0 * a.turn(b, c));
    Point::new(
        a.x + (cy * b_squared - by * c_squared) / scale,
        a.y + (bx * c_squared - cx * b_squared) / scale,
    )
}

/// Adds what follows `start` on the arc through the three points, which stay exact. An arc that ends
/// where it starts is a whole circle.
pub(super) fn extend_along_arc(line: &mut Vec<Point>, [start, via, end]: [Point; 3]) {
    let turn = start.turn(via, end);
    let middle = match start.coincides(end) {
        true => Point::new(start.x.midpoint(via.x), start.y.midpoint(via.y)),
        false if turn == 0.0 => return line.extend([via, end]),
        // Always worked out anticlockwise, so that the two sides of a border get the same vertices.
        false => centre(if turn < 0.0 { [end, via, start] } else { [start, via, end] }),
    };
    for (from, to) in [(start, via), (via, end)] {
        let first = line.len();
        if turn < 0.0 {
            line.extend(between(middle, to, from));
            line[first..].reverse();
        } else {
            line.extend(between(middle, from, to));
        }
        line.push(to);
    }
}

/// The vertices strictly between two points of a circle, going anticlockwise.
fn between(centre: Point, from: Point, to: Point) -> impl Iterator<Item = Point> {
    let (dx, dy) = (from.x - centre.x, from.y - centre.y);
    let (ex, ey) = (to.x - centre.x, to.y - centre.y);
    let angle = (dx * ey - dy * ex).atan2(dx * ex + dy * ey);
    // Rounding can put the end of a nearly straight arc a hair behind its start.
    let sweep = if angle < -1e-9 { angle + TAU } else { angle };
    let steps = (sweep / STEP).ceil() as usize;
    (1..steps).map(move |step| {
        let share = step as f64 / steps as f64;
        let (sin, cos) = (sweep * share).sin_cos();
        Point {
            x: centre.x + dx * cos - dy * sin,
            y: centre.y + dx * sin + dy * cos,
            z: from.z + (to.z - from.z) * share,
            m: from.m + (to.m - from.m) * share,
        }
    })
}

/// The points that describe, as two arcs, the whole circle through three points.
pub(super) fn circle(through: [Point; 3]) -> Option<[Point; 5]> {
    let [a, b, c] = through;
    let turn = Some(a.turn(b, c)).filter(|turn| *turn != 0.0)?.signum();
    let middle = centre(through);
    // The point of the circle that faces the middle of the chord from `c` back to `a`.
    let reach = turn * middle.distance(a) / c.distance(a);
    let back = Point {
        x: middle.x + (a.y - c.y) * reach,
        y: middle.y - (a.x - c.x) * reach,
        z: a.z.midpoint(c.z),
        m: a.m.midpoint(c.m),
    };
    Some([a, b, c, back, a])
}
