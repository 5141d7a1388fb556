//! Orders the arcs around a face into rings.
//!
//! Walk on from any arc with the face on the right, and each time the path comes back to a node
//! that it has passed, cut that loop off as a ring. Where a hole touches the outline, the walk may
//! turn into the hole or go straight on, but the loops come out the same: the face is in one piece,
//! so no two of its rings share more than one node. No ring touches itself, as other programs demand.

use super::edge::Place;
use super::lists::Lists;
use super::model::{Network, Ring, Sides, Step};

/// Traces one face after another, with the same working space.
pub struct Tracer<'a> {
    network: &'a Network,
    /// For each node, a step from it that has not been taken.
    leaving: Vec<Option<usize>>,
    /// For each step, another from the same node.
    others: Vec<Option<usize>>,
    path: Vec<Step>,
    /// Where on the path each node is left.
    passed: Vec<Option<usize>>,
}

impl<'a> Tracer<'a> {
    pub fn new(network: &'a Network) -> Self {
        let unset = vec![None; network.nodes.len()];
        Tracer {
            network,
            leaving: unset.clone(),
            others: Vec::new(),
            path: Vec::new(),
            passed: unset,
        }
    }

    /// For each of `count` faces, the steps that have it on the right.
    pub fn steps_by_side(sides: &[Sides], count: usize) -> Lists<Step> {
        let steps = sides.iter().enumerate().flat_map(|(arc, sides)| {
            [false, true].map(|backwards| (sides.walking(backwards).right, Step { arc, backwards }))
        });
        Lists::gather(count, steps)
    }

    /// Adds the rings of the area that `steps` go around, with the outer one first if it is `bounded`.
    pub fn trace(&mut self, steps: &[Step], bounded: bool, rings: &mut Vec<Ring>) {
        self.others.resize(steps.len(), None);
        for (number, &step) in steps.iter().enumerate().rev() {
            self.others[number] = self.leaving[self.network.ends(step)[0]].replace(number);
        }
        let before = rings.len();
        for &step in steps {
            self.walk(self.network.ends(step)[0], steps, rings);
        }
        let added = &mut rings[before..];
        if bounded && let Some(last) = added.len().checked_sub(1) {
            let clockwise = |ring: &Ring| is_clockwise(self.network, &ring.steps);
            let outer = added[..last].iter().position(clockwise).unwrap_or(last);
            added[outer].outer = true;
            added[..=outer].rotate_right(1);
        }
    }

    fn walk(&mut self, mut node: usize, steps: &[Step], rings: &mut Vec<Ring>) {
        while let Some(number) = self.leaving[node] {
            self.leaving[node] = self.others[number];
            self.passed[node] = Some(self.path.len());
            self.path.push(steps[number]);
            node = self.network.ends(steps[number])[1];
            if let Some(start) = self.passed[node] {
                let steps: Vec<Step> = self.path.drain(start..).collect();
                steps.iter().for_each(|&step| self.passed[self.network.ends(step)[0]] = None);
                rings.push(Ring { outer: false, steps });
            }
        }
    }
}

/// Whether a ring turns right at its first vertex from the west. Unlike the sign of a computed
/// area, this is exact for the thinnest of rings.
pub fn is_clockwise(network: &Network, steps: &[Step]) -> bool {
    let mut places: Vec<Place> = network.around(steps).map(Place::of).collect();
    let corner = (0..places.len()).min_by_key(|&at| places[at]).unwrap_or(0);
    places.rotate_left(corner);
    let Some((corner, others)) = places.split_first() else { return false };
    // A layer from elsewhere may repeat a vertex.
    let mut others = others.iter().filter(|&place| place != corner);
    let neighbours = others.next().zip(others.next_back());
    neighbours
        .is_some_and(|(after, before)| before.point().turn(corner.point(), after.point()) < 0.0)
}
