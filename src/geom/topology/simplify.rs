//! Drops vertices from arcs without changing how anything meets or nests.
//!
//! This is Douglas and Peucker's method: a stretch of an arc becomes a straight shortcut if no
//! vertex strays too far from that, and is otherwise split at the farthest. One condition is added:
//! no other vertex of the layer may lie in the stretch's convex hull. An edge could then cross the
//! shortcut only by crossing the whole hull, and with it the stretch, which none does. So a bay with
//! an island in it keeps enough of its shore to go around the island. The one danger left is a
//! shortcut that doubles an edge between the same two vertices, and those are looked up.

use std::collections::BTreeSet;

use super::edge::{Edge, Place};
use super::model::Arc;
use super::tree::Tree;
use crate::geom::Point;

/// A zigzag sheds one vertex at each split, so past this depth stretches are halved instead.
const DEEPEST_SPLIT: usize = 64;

/// Simplifies `arcs`, which meet only at their ends.
pub fn simplify(arcs: &mut [Arc], tolerance: f64) {
    arcs.iter_mut().for_each(|arc| drop_straight(&mut arc.points));
    if tolerance > 0.0 {
        let mut simplifier = Simplifier::new(arcs, tolerance);
        let mut first = 0;
        for arc in arcs {
            let count = arc.points.len();
            arc.points = simplifier.simplify(&arc.points, first);
            first += count;
        }
    }
}

fn chord(start: Point, end: Point) -> Edge {
    Edge::between(Place::of(start), Place::of(end))
}

/// How far `point` is from the straight line between two others, in the plane or in height.
fn deviation(point: Point, start: Point, end: Point) -> f64 {
    let (edge, place) = (chord(start, end), Place::of(point));
    if edge.from == edge.to {
        return point.distance(start);
    }
    let ahead = |from: Point, to: Point| {
        (point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y) >= 0.0
    };
    let aside = if ahead(start, end) && ahead(end, start) {
        edge.side(place).abs() / edge.length()
    } else {
        point.distance(start).min(point.distance(end))
    };
    let heights = if edge.from == Place::of(start) { [start.z, end.z] } else { [end.z, start.z] };
    let height = edge.height_at(place, heights);
    if point.has_z() == height.is_nan() {
        f64::INFINITY
    } else {
        aside.max((point.z - height).abs())
    }
}

/// Drops the vertices that lie exactly between their neighbours.
fn drop_straight(points: &mut Vec<Point>) {
    let mut kept = 1;
    for at in 1..points.len() {
        let (before, point) = (points[kept - 1], points[at]);
        if points.get(at + 1).is_none_or(|&after| deviation(point, before, after) > 0.0) {
            points[kept] = point;
            kept += 1;
        }
    }
    points.truncate(kept);
}

struct Simplifier {
    tolerance: f64,
    /// The vertices of all arcs, one arc after another.
    places: Vec<Place>,
    tree: Tree,
    /// The edges that have a node at an end. No others can be doubled.
    at_nodes: BTreeSet<Edge>,
}

impl Simplifier {
    fn new(arcs: &[Arc], tolerance: f64) -> Simplifier {
        let places: Vec<Place> =
            arcs.iter().flat_map(|arc| &arc.points).map(|&point| Place::of(point)).collect();
        let mut at_nodes = BTreeSet::new();
        for Arc { points, .. } in arcs {
            at_nodes.extend([0, points.len() - 2].map(|at| chord(points[at], points[at + 1])));
        }
        Simplifier { tolerance, tree: Tree::of_places(&places), places, at_nodes }
    }

    /// What is left of an arc whose vertices start at number `first`.
    fn simplify(&mut self, points: &[Point], first: usize) -> Vec<Point> {
        let last = points.len() - 1;
        let mut kept = vec![points[0]];
        let mut stretches = vec![(0, last, 0)];
        while let Some((start, end, depth)) = stretches.pop() {
            let strays =
                (start + 1..end).map(|at| (deviation(points[at], points[start], points[end]), at));
            if let Some((distance, farthest)) =
                strays.max_by(|one, other| one.0.total_cmp(&other.0))
            {
                let shortcut = chord(points[start], points[end]);
                let allowed = distance <= self.tolerance
                    && self.is_clear(&shortcut, first + start..first + end + 1, distance)
                    && (start > 0 && end < last || self.at_nodes.insert(shortcut));
                if !allowed {
                    let split = if depth < DEEPEST_SPLIT { farthest } else { start.midpoint(end) };
                    stretches.extend([(split, end, depth + 1), (start, split, depth + 1)]);
                    continue;
                }
            }
            kept.push(points[end]);
        }
        kept
    }

    /// Whether the hull of a `stretch` of vertices, all within `distance` of `shortcut`, holds no other.
    fn is_clear(&self, shortcut: &Edge, stretch: std::ops::Range<usize>, distance: f64) -> bool {
        // The distance is rounded, and the search must not fall short.
        let magnitude = shortcut.from.magnitude().max(shortcut.to.magnitude());
        let margin = 2.0 * distance + 8.0 * f64::EPSILON * magnitude;
        let mut hull = None;
        let mut clear = shortcut.from != shortcut.to;
        self.tree.along(shortcut, margin, |vertex| {
            let place = self.places[vertex];
            if clear && !stretch.contains(&vertex) && place != shortcut.from && place != shortcut.to
            {
                clear = !hull
                    .get_or_insert_with(|| Hull::of(&self.places[stretch.clone()]))
                    .holds(place);
            }
        });
        clear
    }
}

/// A convex hull, as its lower and upper chains from west to east.
struct Hull([Vec<Place>; 2]);

impl Hull {
    /// The side of each chain that the hull is on.
    const INWARDS: [f64; 2] = [1.0, -1.0];

    fn of(places: &[Place]) -> Hull {
        let mut sorted = places.to_vec();
        sorted.sort_unstable();
        Hull(Hull::INWARDS.map(|inwards| {
            let mut chain = Vec::new();
            for &place in &sorted {
                while let [.., from, to] = chain[..]
                    && inwards * (Edge { from, to }).side(place) <= 0.0
                {
                    chain.pop();
                }
                chain.push(place);
            }
            chain
        }))
    }

    /// Whether `place`, which is no corner, is inside or on the outline. Exact.
    fn holds(&self, place: Place) -> bool {
        self.0.iter().zip(Hull::INWARDS).all(|(chain, inwards)| {
            let after = chain.partition_point(|&corner| corner < place);
            (1..chain.len()).contains(&after)
                && inwards * Edge { from: chain[after - 1], to: chain[after] }.side(place) >= 0.0
        })
    }
}
