//! Finds where edges cross or touch.

use super::edge::{Edge, Place};
use super::tree::Tree;
use crate::stream::parallel;

/// Up to this many edges, trying all pairs costs less than building a tree.
const FEW_EDGES: usize = 32;

/// Less work than this is not worth a thread.
const SMALLEST_SHARE: usize = 1024;

/// How to find the edges that cross or touch. The result is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Try every edge against every other.
    Direct,
    /// Try those that a sweep singled out against their neighbours.
    Sweep,
    /// Direct for a few edges, and otherwise the sweep.
    #[default]
    Automatic,
}

/// A place that an edge must go through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    pub edge: usize,
    pub at: Place,
}

/// The cuts that some edges call for, ascending.
#[derive(Default)]
pub struct Contacts {
    /// Vertices that lie exactly on an edge. An overlap starts and stops with one, or a shared end.
    pub touches: Vec<Cut>,
    /// Crossings, rounded, once for each of the two edges.
    pub crossings: Vec<Cut>,
}

impl Contacts {
    /// Finds the contacts among `edges`. An end within `reach` of the edge that its own crosses
    /// stands in for the crossing.
    pub fn find(edges: &[Edge], suspects: &[usize], algorithm: Algorithm, reach: f64) -> Contacts {
        let direct = match algorithm {
            Algorithm::Automatic => edges.len() <= FEW_EDGES,
            chosen => chosen == Algorithm::Direct,
        };
        let mut tried = vec![direct; edges.len()];
        suspects.iter().for_each(|&edge| tried[edge] = true);
        let tree = (!direct).then(|| Tree::of_edges(edges));
        let search = Search { edges, tried: &tried, tree, reach };

        let chosen: Vec<usize> = (0..edges.len()).filter(|&edge| tried[edge]).collect();
        let share = chosen.len().div_ceil(parallel::threads()).max(SMALLEST_SHARE);
        let mut all = Contacts::default();
        for mut found in parallel::map(chosen.chunks(share), |share| search.try_edges(share)) {
            all.take_from(&mut found);
        }
        all.tidy();
        all
    }

    fn take_from(&mut self, other: &mut Contacts) {
        self.touches.append(&mut other.touches);
        self.crossings.append(&mut other.crossings);
    }

    fn tidy(&mut self) {
        for cuts in [&mut self.touches, &mut self.crossings] {
            cuts.sort();
            cuts.dedup();
        }
    }
}

struct Search<'a> {
    edges: &'a [Edge],
    /// Whether each edge is tried against the others, and so finds its own cuts.
    tried: &'a [bool],
    tree: Option<Tree>,
    reach: f64,
}

impl Search<'_> {
    fn try_edges(&self, share: &[usize]) -> Contacts {
        let (mut all, mut found) = (Contacts::default(), Contacts::default());
        for &edge in share {
            let try_other = |other| {
                self.cut(edge, other, &mut found);
                if !self.tried[other] {
                    self.cut(other, edge, &mut found);
                }
            };
            match &self.tree {
                Some(tree) => tree.along(&self.edges[edge], 0.0, try_other),
                None => (0..self.edges.len()).for_each(try_other),
            }
            // Many lines through one point would otherwise fill memory with copies of it.
            found.tidy();
            all.take_from(&mut found);
        }
        all
    }

    /// Notes where `edge` is cut by `other`.
    fn cut(&self, edge: usize, other: usize, found: &mut Contacts) {
        let (own, theirs) = (&self.edges[edge], &self.edges[other]);
        if own.crosses(theirs) {
            found.crossings.push(Cut { edge, at: self.meeting(own.min(theirs), own.max(theirs)) });
        } else {
            let held = [theirs.from, theirs.to].into_iter().filter(|&end| own.holds(end));
            found.touches.extend(held.map(|at| Cut { edge, at }));
        }
    }

    fn meeting(&self, first: &Edge, second: &Edge) -> Place {
        [(first, second.from), (first, second.to), (second, first.from), (second, first.to)]
            .into_iter()
            .find(|(edge, end)| edge.is_near(*end, self.reach))
            .map_or_else(|| first.crossing(second), |(_, end)| end)
    }
}
