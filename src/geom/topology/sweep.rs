//! A line swept from west to east over some edges, which tells whether they meet only at their ends.
//!
//! The line stops at each vertex and keeps the edges that it meets in order from bottom to top. Two
//! edges that cross are neighbours in that order somewhere west of the crossing, so only new
//! neighbours need a test. Bentley and Ottmann would go on to stop at the crossing and swap the two,
//! but a crossing has no exact coordinates. Here both are taken out instead, as *suspects*, and so
//! is an edge that runs through a vertex.
//!
//! Take three level edges and an upright one across them all. The upright and the lowest become
//! neighbours and are taken out; the other two finish the sweep. The order thus stays true with
//! exact tests on vertices alone, the time is n log n whatever the input, and of any two edges that
//! cross or touch at least one is a suspect.

use super::edge::{Edge, Place};
use super::shares::sort_by;
use super::status::Status;
use crate::geom::sorting;

/// What the line finds at a vertex. It can be trusted if the sweep ends with no suspects.
pub struct Stop<'a> {
    pub place: Place,
    /// The edges that end here.
    pub ending: &'a [usize],
    /// The edges that start here, from bottom to top.
    pub starting: &'a [usize],
    /// The nearest edge that passes below.
    pub below: Option<usize>,
    /// The nearest edge that passes above.
    pub above: Option<usize>,
}

/// Visits each vertex of `edges`, which are distinct and ascending, and returns the suspects.
pub fn sweep(edges: &[Edge], mut visit: impl FnMut(Stop)) -> Vec<usize> {
    let mut ends: Vec<Place> = edges.iter().map(|edge| edge.to).collect();
    sort_by(&mut ends, Place::cmp);
    ends.dedup();

    let mut line = Line { edges, status: Status::default(), suspects: Vec::new() };
    let (mut ending, mut starting) = (Vec::new(), Vec::new());
    let (mut next_start, mut next_end) = (0, 0);
    while let Some(&end) = ends.get(next_end) {
        let place = edges.get(next_start).map_or(end, |edge| edge.from.min(end));
        next_end += usize::from(place == end);
        starting.clear();
        starting.extend((next_start..edges.len()).take_while(|&edge| edges[edge].from == place));
        next_start += starting.len();
        sorting::sort_by(&mut starting, |&one, &other| {
            0f64.partial_cmp(&edges[one].side(edges[other].to)).unwrap_or(std::cmp::Ordering::Equal)
        });

        line.arrive(place, &mut ending);
        let (below, above) = (line.status.below(), line.status.above());
        visit(Stop { place, ending: &ending, starting: &starting, below, above });
        line.leave(&starting);
    }
    line.suspects
}

struct Line<'a> {
    edges: &'a [Edge],
    status: Status,
    suspects: Vec<usize>,
}

impl Line<'_> {
    /// Takes out the edges that reach `place`, and lists those that end there.
    fn arrive(&mut self, place: Place, ending: &mut Vec<usize>) {
        let edges = self.edges;
        ending.clear();
        self.status.seek(|edge| edges[edge].side(place) > 0.0);
        while let Some(edge) = self.status.above().filter(|&edge| edges[edge].side(place) == 0.0) {
            self.status.remove_above();
            if edges[edge].to == place { ending.push(edge) } else { self.suspects.push(edge) }
        }
    }

    /// Puts in the edges that start at the stop, and tests all new neighbours.
    fn leave(&mut self, starting: &[usize]) {
        for &edge in starting {
            if !self.evicts_edge_below(edge) {
                self.status.insert_below(edge);
            }
        }
        while self.status.above().is_some_and(|edge| self.evicts_edge_below(edge)) {
            self.status.remove_above();
        }
    }

    /// If `edge` crosses or overlaps the one below the cursor, takes that out and suspects both.
    fn evicts_edge_below(&mut self, edge: usize) -> bool {
        let Some(below) = self.status.below() else { return false };
        let (lower, upper) = (&self.edges[below], &self.edges[edge]);
        let clash = if lower.from == upper.from {
            lower.side(upper.to) == 0.0
        } else {
            lower.crosses(upper)
        };
        if clash {
            self.status.remove_below();
            self.suspects.extend([below, edge]);
        }
        clash
    }
}
