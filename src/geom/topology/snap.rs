//! Snap rounding: cuts edges where they cross or touch, so that they do neither anywhere else.
//!
//! A crossing seldom falls on a double, so cutting two edges there bends them, and a bent edge may
//! pass to the wrong side of a vertex that lay close by. To forestall that, each cell of a fine grid
//! that holds a vertex or a crossing is *hot*, and has one *anchor*. Every edge is led through the
//! anchor of each hot cell that it passes. Edges then meet at anchors and nowhere else.
//!
//! The textbook anchor is the cell's centre, which would move every vertex. Ours is a vertex of the
//! input wherever the cell has one. Say a road is one edge, and a fence was traced along it with
//! rounding errors to either side. The road passes the cells of the fence's vertices and is led
//! through them, and they stay where they were:
//!
//! ```text
//! road   A-----------------------B   becomes   A----f-------g------B
//! fence        f.........g                          f.......g
//! ```
//!
//! `f` lay a hair above the road and `g` a hair below, so the two crossed. Now they share `f g`.
//!
//! The price is that a link between two anchors may swing past a third, in a cell that the edge
//! missed. So each link is pulled taut like a string, with the other anchors as pins that it must
//! pass on the side that the edge did. Strings that do not cross when slack do not cross when taut,
//! which is why one pass is enough. It ends, since a pin splits a link into two that span fewer
//! cells, and no edge strays by more than a cell.

use super::edge::{Edge, Place};
use super::grid::{Cell, Grid};
use super::shares::sort_by;
use super::tree::Tree;
use crate::geom::sorting;

/// The hot cells of a layer.
pub struct Snapper {
    grid: Grid,
    /// One for each hot cell.
    anchors: Vec<Place>,
    tree: Tree,
}

/// Working space for [`Snapper::route`].
#[derive(Default)]
pub struct Route {
    settled: Vec<Place>,
    /// The anchors still to reach, the next one last.
    ahead: Vec<Place>,
}

impl Snapper {
    pub fn new(grid: Grid, vertices: &[Place], crossings: &[Place]) -> Snapper {
        let mut claims: Vec<(Cell, usize)> =
            vertices.iter().chain(crossings).map(|&place| grid.cell(place)).zip(0..).collect();
        sort_by(&mut claims, Ord::cmp);
        claims.dedup_by_key(|&mut (cell, _)| cell);
        let place = |number: usize| match number.checked_sub(vertices.len()) {
            Some(crossing) => crossings[crossing],
            None => vertices[number],
        };
        let anchors: Vec<Place> = claims.into_iter().map(|(_, number)| place(number)).collect();
        Snapper { grid, tree: Tree::of_places(&anchors), anchors }
    }

    /// The anchors that `edge` is led through, ends included. There is just one if it collapses.
    pub fn route<'a>(&self, edge: &Edge, route: &'a mut Route) -> &'a [Place] {
        let Route { settled, ahead } = route;
        self.visit_passed(edge, |anchor| ahead.push(anchor));
        let [last_column, last_row] = self.grid.cell(edge.to);
        sorting::sort_by_key(ahead, |&anchor| {
            let [column, row] = self.grid.cell(anchor);
            column.abs_diff(last_column) + row.abs_diff(last_row)
        });
        let is_bent = *ahead != [edge.to, edge.from];
        settled.clear();
        while let Some(next) = ahead.pop() {
            match settled.last().filter(|_| is_bent).and_then(|&last| self.pin(edge, last, next)) {
                Some(pin) => ahead.extend([next, pin]),
                None => settled.push(next),
            }
        }
        settled
    }

    /// An anchor that the taut link from `start` to `end` touches, if there is any: the one that
    /// the straight link has swung farthest past, on one side or the other.
    fn pin(&self, edge: &Edge, start: Place, end: Place) -> Option<Place> {
        let (mut swept, mut grazed) = (None, None);
        // The link has shifted by less than a cell, so it still passes the cell of any such anchor.
        self.visit_passed(&Edge::between(start, end), |anchor| {
            if anchor == start || anchor == end {
                return;
            }
            let side = start.point().turn(end.point(), anchor.point());
            if side == 0.0 {
                grazed = Some(anchor);
            } else if (side > 0.0) != (edge.side(anchor) > 0.0) {
                let (farthest, its_side) = swept.get_or_insert((anchor, side));
                let is_left = *its_side > 0.0;
                if is_left == (side > 0.0)
                    && is_left == veers_left([start, end], [*farthest, anchor])
                {
                    *farthest = anchor;
                }
            }
        });
        swept.map(|(anchor, _)| anchor).or(grazed)
    }

    /// Visits the anchors of the cells that `edge` passes.
    fn visit_passed(&self, edge: &Edge, mut visit: impl FnMut(Place)) {
        self.tree.along(edge, self.grid.reach(), |number| {
            let anchor = self.anchors[number];
            if self.grid.passes(edge, self.grid.cell(anchor)) {
                visit(anchor);
            }
        });
    }
}

/// Whether the direction of `other` is to the left of that of `one`. Exact: laid on two floors, one
/// above the other, they span a volume that is proportional to their cross product.
fn veers_left(one: [Place; 2], other: [Place; 2]) -> bool {
    let [a, b] = one.map(|Place { x, y }| robust::Coord3D { x, y, z: 0.0 });
    let [c, d] = other.map(|Place { x, y }| robust::Coord3D { x, y, z: 1.0 });
    robust::orient3d(a, b, c, d) > 0.0
}
