//! Sorts loose rings into polygons by what contains what, and finds rings that cross.

use super::contacts::{Algorithm, contacts};
use super::edge::{Edge, Place};
use super::graph::Graph;
use super::inside::point_inside;
use super::linework::{Linework, add_line};
use super::tree::Tree;
use super::{Options, Slivers, partition};
use crate::geom::{Bounds, Point, Polygon, ring_contains, signed_area, sorting};

/// How far a hole may poke out of its outer ring, as a share of its own size.
const HAIR: f64 = 0.01;

struct Outline<'a> {
    ring: &'a [Point],
    bounds: Bounds,
    area: f64,
}

impl Outline<'_> {
    fn surrounds(&self, inner: &Self) -> bool {
        let hair = HAIR * inner.bounds.width().max(inner.bounds.height());
        if self.area.abs() <= inner.area.abs() || !self.bounds.grown(hair).covers(inner.bounds) {
            return false;
        }
        let places =
            inner.ring[1..].iter().map(|&vertex| (vertex, ring_contains(self.ring, vertex)));
        let is_near = |vertex: Point| {
            self.ring.windows(2).any(|it| vertex.distance_to([it[0], it[1]]) <= hair)
        };
        let holds_middle = || {
            let middle = point_inside(&Polygon { rings: vec![inner.ring.to_vec()] });
            middle.is_some_and(|middle| ring_contains(self.ring, middle) != Some(false))
        };
        if (self.area < 0.0) != (inner.area < 0.0) {
            // The winding says that it is a hole, so one vertex is proof enough.
            return match places.clone().find_map(|(vertex, inside)| Some((vertex, inside?))) {
                Some((vertex, false)) => is_near(vertex) && holds_middle(),
                _ => true,
            };
        }
        // A ring that runs along another of the same winding is a second surface, as a roof is.
        let mut strays = places.filter(|(_, inside)| *inside != Some(true));
        strays.next().is_none_or(|(vertex, _)| is_near(vertex) && strays.next().is_none())
    }
}

/// Makes a hole of each closed ring whose smallest container is no hole, and a polygon of every other.
pub fn nest(rings: Vec<Vec<Point>>) -> Vec<Polygon> {
    if rings.len() == 1 {
        return vec![Polygon { rings }];
    }
    let outlines: Vec<_> = rings
        .iter()
        .map(|ring| Outline { ring, bounds: Bounds::of(ring), area: signed_area(ring) })
        .collect();
    let tree = Tree::new(outlines.len(), |ring| outlines[ring].bounds);
    let by_size = |&one: &usize, &other: &usize| {
        outlines[one].area.abs().total_cmp(&outlines[other].area.abs())
    };
    let mut order = Vec::from_iter(0..rings.len());
    sorting::sort_by(&mut order, by_size);
    let (mut owners, mut candidates) = (vec![None; rings.len()], Vec::new());
    for &ring in order.iter().rev() {
        let Bounds { min_x, max_x, min_y, max_y } = outlines[ring].bounds;
        let centre = Place { x: min_x.midpoint(max_x), y: min_y.midpoint(max_y) };
        candidates.clear();
        tree.along(&Edge { from: centre, to: centre }, 0.0, |other| candidates.push(other));
        sorting::sort_by(&mut candidates, by_size);
        let container =
            candidates.iter().find(|&&other| outlines[other].surrounds(&outlines[ring]));
        owners[ring] = container.copied().filter(|&container| owners[container].is_none());
    }
    let mut polygons = vec![Polygon::default(); rings.len()];
    for (number, (ring, owner)) in rings.into_iter().zip(owners).enumerate() {
        match owner {
            Some(owner) => polygons[owner].rings.push(ring),
            None => polygons[number].rings.insert(0, ring),
        }
    }
    polygons.retain(|polygon| !polygon.rings.is_empty());
    polygons
}

/// How the rings of one shape cross themselves or each other, if they do. They may touch.
pub fn self_crossing(polygons: &[Polygon]) -> Option<String> {
    let mut pieces = Vec::new();
    for ring in polygons.iter().flat_map(|polygon| &polygon.rings) {
        add_line(&mut pieces, 0, ring).ok()?;
    }
    let (count, edges) = (pieces.len(), Linework::new(pieces).edges);
    let suspects = match Graph::trace(&edges) {
        // Rings that share no vertex have as many of them as they have edges.
        Ok(graph) if graph.places.len() == count => return None,
        Ok(_) => Vec::new(),
        Err(tangle) => tangle.suspects,
    };
    let crossings = contacts(&edges, &suspects, Algorithm::Automatic, |one, other| {
        edges[one].crosses(&edges[other]).then(|| edges[one].crossing(&edges[other]))
    });
    if let Some(place) = crossings.first() {
        return Some(format!("the outline crosses itself at {place}"));
    }
    // Where rings cross at a vertex, the area that they enclose is not the sum of their own.
    let whole =
        partition(polygons.iter().map(|it| (0, it)), &Options::default(), &Slivers::default())
            .ok()?;
    let enclosed: f64 = (1..whole.faces.len()).map(|face| whole.polygon(face).area()).sum();
    let summed: f64 = polygons.iter().map(Polygon::area).sum();
    ((enclosed - summed).abs() > 1e-6 * enclosed)
        .then(|| "the outline crosses itself at a vertex".into())
}
