//! One round of snap rounding: which vertices move, and where edges are cut.
//!
//! A crossing seldom falls on a double, so cutting two edges there bends them, and a bent edge may
//! pass to the wrong side of a vertex that lay close by. Snap rounding forestalls that. The
//! crossings, and the vertices within reach of an edge that crosses, are *hot*. Hot places within
//! reach of each other become one, and every edge within reach of that is led through it.
//!
//! The textbook method moves each hot place to the centre of a grid cell. Here the one that stays is
//! a vertex of the input if there is any, with its coordinates as they were. Say a road is one edge,
//! and a fence was traced along it with rounding errors to either side. The fence's vertices are hot
//! and stay; the road is led through them all; the two become one line, with no new vertex.

use super::contacts::{Contacts, Cut};
use super::edge::{Edge, Place};
use super::lists::Lists;
use super::points::merge_points;
use super::tree::Tree;

/// The state of a round.
pub struct Round<'a> {
    pub edges: &'a [Edge],
    /// The vertices of `edges`, ascending.
    pub places: &'a [Place],
    /// The vertices of the input, ascending.
    pub originals: &'a [Place],
    /// How near is near enough to snap.
    pub reach: f64,
}

/// The new course of each edge.
pub struct Routes {
    /// Ascending.
    moves: Vec<Move>,
    cuts: Lists<Place>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    from: Place,
    to: Place,
}

/// Of hot places that become one, that with the best claim stays.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Original,
    EarlierCrossing,
    NewCrossing,
}

impl Round<'_> {
    pub fn plan(&self, contacts: Contacts) -> Routes {
        let (kept, moves) = self.merge(self.hot_places(&contacts.crossings));
        let mut cuts = self.captures(&kept);
        let called_for = contacts.touches.into_iter().chain(contacts.crossings);
        cuts.extend(called_for.map(|cut| Cut { at: moved(&moves, cut.at), ..cut }));
        let cuts = Lists::gather(self.edges.len(), cuts.iter().map(|cut| (cut.edge, cut.at)));
        Routes { moves, cuts }
    }

    fn hot_places(&self, crossings: &[Cut]) -> Vec<Place> {
        let mut hot: Vec<Place> = crossings.iter().map(|cut| cut.at).collect();
        if hot.is_empty() {
            return hot;
        }
        let tree = Tree::of_places(self.places);
        for cuts in crossings.chunk_by(|one, other| one.edge == other.edge) {
            self.near(&self.edges[cuts[0].edge], &tree, self.places, |place| hot.push(place));
        }
        hot.sort_unstable();
        hot.dedup();
        hot
    }

    /// Returns the hot places that stay, and the moves of the others.
    fn merge(&self, mut hot: Vec<Place>) -> (Vec<Place>, Vec<Move>) {
        hot.sort_by_cached_key(|place| self.claim(place));
        let points: Vec<_> = hot.iter().map(|place| place.point()).collect();
        let (mut kept, mut moves) = (Vec::new(), Vec::new());
        for group in merge_points(&points, self.reach).iter() {
            let to = hot[group[0]];
            kept.push(to);
            moves.extend(group[1..].iter().map(|&member| Move { from: hot[member], to }));
        }
        moves.sort_unstable();
        (kept, moves)
    }

    fn claim(&self, place: &Place) -> Claim {
        if self.originals.binary_search(place).is_ok() {
            Claim::Original
        } else if self.places.binary_search(place).is_ok() {
            Claim::EarlierCrossing
        } else {
            Claim::NewCrossing
        }
    }

    /// The cuts of the edges that pass by a hot place.
    fn captures(&self, hot: &[Place]) -> Vec<Cut> {
        let tree = Tree::of_places(hot);
        let mut cuts = Vec::new();
        for (number, edge) in self.edges.iter().enumerate() {
            let (start, end) = (edge.progress(edge.from), edge.progress(edge.to));
            self.near(edge, &tree, hot, |at| {
                if start < edge.progress(at) && edge.progress(at) < end {
                    cuts.push(Cut { edge: number, at });
                }
            });
        }
        cuts
    }

    /// Visits those of the `places` in `tree` that are within reach of `edge`.
    fn near(&self, edge: &Edge, tree: &Tree, places: &[Place], mut visit: impl FnMut(Place)) {
        tree.along(edge, self.reach, |item| {
            if edge.is_near(places[item], self.reach) {
                visit(places[item]);
            }
        });
    }
}

impl Routes {
    /// Fills `route` with the places that edge `number` now goes through, ends included.
    pub fn trace(&self, number: usize, edge: &Edge, route: &mut Vec<Place>) {
        let (start, end) = (moved(&self.moves, edge.from), moved(&self.moves, edge.to));
        route.clear();
        route.push(start);
        route.extend(self.cuts[number].iter().filter(|&&at| at != start && at != end));
        route[1..].sort_unstable_by(|&one, &other| {
            edge.progress(one).total_cmp(&edge.progress(other)).then(one.cmp(&other))
        });
        route.push(end);
        route.dedup();
    }
}

fn moved(moves: &[Move], place: Place) -> Place {
    moves.binary_search_by(|step| step.from.cmp(&place)).map_or(place, |found| moves[found].to)
}
