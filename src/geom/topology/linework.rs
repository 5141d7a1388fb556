//! Lines and rings broken into straight pieces that remember where they came from.

use super::edge::{Edge, Place};
use super::lists::Lists;
use super::shares::{in_shares, sort_by};
use super::snap::{Route, Snapper};
use crate::geom::Point;
use crate::table::Result;

/// A straight stretch of one line or ring.
#[derive(Clone, Copy)]
pub struct Piece {
    pub edge: Edge,
    /// The heights at the edge's start and end.
    pub heights: [f64; 2],
    /// The number of the line or polygon.
    pub part: usize,
    /// The number, in the whole input, of the segment that this is or was cut from.
    pub segment: usize,
    /// Whether the line runs against the edge.
    pub backwards: bool,
}

impl Piece {
    /// The stretch of the same segment between two places, each with its height.
    fn between(&self, start: (Place, f64), end: (Place, f64)) -> Piece {
        let flipped = end.0 < start.0;
        let ((from, from_z), (to, to_z)) = if flipped { (end, start) } else { (start, end) };
        let backwards = self.backwards != flipped;
        Piece { edge: Edge { from, to }, heights: [from_z, to_z], backwards, ..*self }
    }

    /// The pieces that this one becomes along `route`.
    fn along<'a>(&'a self, route: &'a [Place]) -> impl Iterator<Item = Piece> + 'a {
        let stop = |at: usize| match at {
            0 => (route[at], self.heights[0]),
            _ if at == route.len() - 1 => (route[at], self.heights[1]),
            _ => (route[at], self.edge.height_at(route[at], self.heights)),
        };
        (1..route.len()).map(move |at| self.between(stop(at - 1), stop(at)))
    }
}

/// Adds the pieces of the line through `points`, which belongs to `part`.
pub fn add_line<'a>(
    pieces: &mut Vec<Piece>,
    part: usize,
    points: impl IntoIterator<Item = &'a Point>,
) -> Result<()> {
    let mut previous = None;
    for &point in points {
        let end = (Place::checked(point)?, point.z);
        if let Some(start) = previous.replace(end).filter(|start| start.0 != end.0) {
            let (edge, segment) = (Edge { from: start.0, to: end.0 }, pieces.len());
            let whole = Piece { edge, heights: [start.1, end.1], part, segment, backwards: false };
            pieces.push(whole.between(start, end));
        }
    }
    Ok(())
}

/// Pieces gathered by the edge that they run along.
pub struct Linework {
    /// Distinct and ascending.
    pub edges: Vec<Edge>,
    /// The pieces along each edge, in the order of the input.
    pub pieces: Lists<Piece>,
}

impl Linework {
    pub fn new(mut pieces: Vec<Piece>) -> Linework {
        sort_by(&mut pieces, |one, other| {
            one.edge.cmp(&other.edge).then(one.segment.cmp(&other.segment))
        });
        let pieces = Lists::runs(pieces, |one, other| one.edge == other.edge);
        Linework { edges: pieces.iter().map(|run| run[0].edge).collect(), pieces }
    }

    /// Leads each piece along the route that `snapper` gives its edge.
    pub fn snapped(self, snapper: &Snapper) -> Linework {
        let pieces = in_shares(self.edges.len(), |share| {
            let (mut pieces, mut route) = (Vec::with_capacity(share.len()), Route::default());
            for edge in share {
                let places = snapper.route(&self.edges[edge], &mut route);
                self.pieces[edge].iter().for_each(|piece| pieces.extend(piece.along(places)));
            }
            pieces
        });
        drop(self);
        Linework::new(pieces)
    }

    /// The heights at the start and end of an edge: the first that its pieces have.
    pub fn heights(&self, edge: usize) -> [f64; 2] {
        [0, 1].map(|end| {
            let mut heights = self.pieces[edge].iter().map(|piece| piece.heights[end]);
            heights.find(|height| !height.is_nan()).unwrap_or(f64::NAN)
        })
    }
}
