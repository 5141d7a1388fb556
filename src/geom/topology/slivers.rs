//! Merges faces that are too small or too thin into their neighbours.
//!
//! The smallest sliver goes first. If it joins another sliver the two are judged again as one, so a
//! heap of crumbs may add up to a face that stays. Each such merger at least doubles the area, so no
//! border is looked at more than a few times. A face that has once passed is not judged again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lists::Lists;
use super::model::{OUTSIDE, Sides};
use super::noding::Noded;
use super::sets::Sets;
use crate::geom::sorting;

/// Which faces are slivers, and what becomes of them. With neither limit, none is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slivers {
    /// The least area that a face may have.
    pub min_area: Option<f64>,
    /// The least ratio of area to perimeter.
    pub min_ratio: Option<f64>,
    /// Which limits a sliver falls short of, when there are two.
    pub criteria: Criteria,
    /// The neighbour that takes its place.
    pub absorber: Absorber,
    /// Whether that neighbour takes its sources too.
    pub inherit: bool,
}

/// How two limits combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Criteria {
    /// A sliver falls short of both.
    #[default]
    Both,
    /// It falls short of at least one.
    Either,
}

/// The neighbour that absorbs a sliver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Absorber {
    /// The one that shares most of its outline.
    #[default]
    LongestBorder,
    /// The one with the largest area.
    LargestNeighbour,
}

/// A set of regions, measured.
#[derive(Clone, Default)]
struct Patch {
    area: f64,
    perimeter: f64,
    borders: Vec<Border>,
    is_sliver: bool,
}

#[derive(Clone, Copy)]
struct Border {
    /// Any region of the neighbour.
    with: usize,
    length: f64,
}

impl Slivers {
    pub(super) fn has_limits(&self) -> bool {
        self.min_area.is_some() || self.min_ratio.is_some()
    }

    /// Puts each of the `sets` of regions that is a sliver under a neighbour.
    pub(super) fn absorb(&self, noded: &Noded, sources: &Lists<usize>, sets: &mut Sets) {
        let mut patches = measure(noded, sets);
        let mut queue = BinaryHeap::new();
        for (root, patch) in patches.iter_mut().enumerate() {
            patch.is_sliver = root != OUTSIDE
                && !patch.borders.is_empty()
                && self.condemns(patch.area, patch.perimeter);
            queue.extend(patch.turn(root));
        }
        while let Some(turn @ Reverse((_, root))) = queue.pop() {
            if patches[root].turn(root) != Some(turn) {
                continue;
            }
            let mut sliver = std::mem::take(&mut patches[root]);
            sliver.sum_borders(root, sets);
            let Some(border) = self.choose(&sliver, &patches, sources) else { continue };
            sets.put_under(root, border.with);
            let absorber = &mut patches[border.with];
            absorber.take_in(sliver, border.length);
            absorber.is_sliver =
                absorber.is_sliver && self.condemns(absorber.area, absorber.perimeter);
            queue.extend(absorber.turn(border.with));
        }
    }

    /// Whether a polygon of this size is a sliver.
    pub fn condemns(&self, area: f64, perimeter: f64) -> bool {
        let small = self.min_area.map(|least| area < least);
        let thin = self.min_ratio.map(|least| area / perimeter < least);
        let mut verdicts = small.into_iter().chain(thin);
        match self.criteria {
            Criteria::Both => self.has_limits() && verdicts.all(|short| short),
            Criteria::Either => verdicts.any(|short| short),
        }
    }

    /// The border to give up. Uncovered neighbours come last, and the earliest wins a tie.
    fn choose(&self, sliver: &Patch, patches: &[Patch], sources: &Lists<usize>) -> Option<Border> {
        sliver.borders.iter().copied().min_by_key(|border| {
            let size = match self.absorber {
                Absorber::LongestBorder => border.length,
                Absorber::LargestNeighbour => patches[border.with].area,
            };
            (sources[border.with].is_empty(), Reverse(rank(size)))
        })
    }
}

impl Patch {
    /// Its place in the queue, if it is a sliver.
    fn turn(&self, root: usize) -> Option<Reverse<(u64, usize)>> {
        self.is_sliver.then(|| Reverse((rank(self.area), root)))
    }

    /// Leaves one border for each neighbour, named by its root.
    fn sum_borders(&mut self, root: usize, sets: &mut Sets) {
        self.borders.retain_mut(|border| {
            border.with = sets.root(border.with);
            border.with != root
        });
        sorting::sort_by_key(&mut self.borders, |border| border.with);
        self.borders.dedup_by(|later, first| {
            let same = later.with == first.with;
            if same {
                first.length += later.length;
            }
            same
        });
    }

    fn take_in(&mut self, sliver: Patch, shared: f64) {
        self.area += sliver.area;
        self.perimeter += sliver.perimeter - 2.0 * shared;
        self.borders.extend(sliver.borders);
    }
}

/// An integer that orders as a length or an area does.
fn rank(size: f64) -> u64 {
    size.abs().to_bits()
}

/// The patch of each root.
fn measure(noded: &Noded, sets: &mut Sets) -> Vec<Patch> {
    let (edges, graph) = (&noded.linework.edges, &noded.graph);
    let mut patches = vec![Patch::default(); graph.regions()];
    for (edge, sides) in edges.iter().zip(&graph.sides) {
        let Sides { left, right } = sides.map(|region| sets.root(region));
        let length = edge.length();
        for (root, with, half) in [(left, right, 0.5), (right, left, -0.5)] {
            if root != with && root != OUTSIDE {
                let corner = edges[graph.floors[root - 1]].from;
                patches[root].area += half * edge.side(corner);
                patches[root].perimeter += length;
                patches[root].borders.push(Border { with, length });
            }
        }
    }
    patches
}
