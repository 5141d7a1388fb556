//! A fixed tree of boxes, to find what lies along an edge.

use super::edge::{Edge, Place};
use crate::geom::Bounds;

/// How many boxes of one level make a box of the next.
const BRANCHES: usize = 4;

/// Items, known by their numbers, grouped by nearness.
pub struct Tree {
    /// The items, in the order of the lowest level.
    items: Vec<usize>,
    /// The boxes of the items, then those around each few of them, and so on up to one.
    levels: Vec<Vec<Bounds>>,
}

/// An item while it is being placed.
struct Leaf {
    centre: [f64; 2],
    item: usize,
}

impl Tree {
    pub fn of_places(places: &[Place]) -> Tree {
        Tree::new(places.len(), |item| places[item].bounds())
    }

    pub fn of_edges(edges: &[Edge]) -> Tree {
        Tree::new(edges.len(), |item| edges[item].bounds())
    }

    pub fn new(count: usize, bounds_of: impl Fn(usize) -> Bounds) -> Tree {
        let entry = |item| {
            let Bounds { min_x, max_x, min_y, max_y } = bounds_of(item);
            Leaf { centre: [min_x.midpoint(max_x), min_y.midpoint(max_y)], item }
        };
        let mut entries: Vec<Leaf> = (0..count).map(entry).collect();
        let mut half = count.next_power_of_two() / 2;
        while half >= BRANCHES {
            entries.chunks_mut(2 * half).for_each(|group| split(group, half));
            half /= 2;
        }
        let items: Vec<usize> = entries.iter().map(|entry| entry.item).collect();
        let mut levels: Vec<Vec<Bounds>> =
            vec![items.iter().map(|&item| bounds_of(item)).collect()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            let around =
                |group: &[Bounds]| group.iter().copied().fold(Bounds::EMPTY, Bounds::union);
            levels.push(level.chunks(BRANCHES).map(around).collect());
        }
        Tree { items, levels }
    }

    /// Visits each item whose box, grown by `margin`, `edge` meets.
    pub fn along(&self, edge: &Edge, margin: f64, mut visit: impl FnMut(usize)) {
        let top = self.levels.len() - 1;
        let (mut level, mut at) = (top, 0);
        loop {
            if self.levels[level].get(at).is_some_and(|bounds| edge.passes(bounds, margin)) {
                if level > 0 {
                    (level, at) = (level - 1, at * BRANCHES);
                    continue;
                }
                visit(self.items[at]);
            }
            while at % BRANCHES == BRANCHES - 1 {
                (level, at) = (level + 1, at / BRANCHES);
            }
            if level == top {
                return;
            }
            at += 1;
        }
    }
}

/// Brings to the front the `count` entries that come first along the group's longer side.
fn split(group: &mut [Leaf], count: usize) {
    if group.len() <= count {
        return;
    }
    let centre = |entry: &Leaf| Place { x: entry.centre[0], y: entry.centre[1] }.bounds();
    let extent = group.iter().map(centre).fold(Bounds::EMPTY, Bounds::union);
    let axis = usize::from(extent.height() > extent.width());
    group.select_nth_unstable_by(count, |one, other| {
        one.centre[axis].total_cmp(&other.centre[axis])
    });
}
