//! Cuts edges until they meet only at their ends.
//!
//! Each round starts with a sweep, which is exact. If it finds nothing, the edges are planar as the
//! doubles that they are, and that is the only way to succeed. Otherwise the edges are cut and
//! snapped. Touches alone need a single round, since cutting there bends nothing. Snapping nearly
//! always needs one too, but it may leave a new crossing where hot places crowd. The reach therefore
//! doubles with each round, and soon swallows a crowd whole. The rounds are counted, so the process
//! ends and no vertex strays far.

use super::contacts::{Algorithm, Contacts};
use super::edge::Edge;
use super::graph::Graph;
use super::linework::{Linework, Piece};
use super::snap::Round;
use crate::table::{Error, Result, notice};

/// The first reach, as a share of the largest coordinate: two to four units in its last place.
const FIRST_REACH: f64 = 2.0 * f64::EPSILON;

/// Real layers need a handful. By the last, the reach is a few centimetres in UTM.
const MOST_ROUNDS: u64 = 24;

/// Edges that meet only at their ends.
pub struct Noded {
    pub linework: Linework,
    pub graph: Graph,
}

impl Noded {
    pub fn new(pieces: Vec<Piece>, algorithm: Algorithm) -> Result<Noded> {
        let mut linework = Linework::new(pieces);
        let magnitude = |edge: &Edge| edge.from.magnitude().max(edge.to.magnitude());
        let mut reach = FIRST_REACH * linework.edges.iter().map(magnitude).fold(0.0, f64::max);
        let mut originals = None;
        for round in 0..MOST_ROUNDS {
            notice::progress("cutting edges", round, None);
            let edges = &linework.edges;
            let tangle = match Graph::trace(edges) {
                Ok(graph) => return Ok(Noded { linework, graph }),
                Err(tangle) => tangle,
            };
            let contacts = Contacts::find(edges, &tangle.suspects, algorithm, reach);
            let originals = originals.get_or_insert_with(|| tangle.places.clone());
            let routes = Round { edges, places: &tangle.places, originals, reach }.plan(contacts);
            linework = linework.reroute(&routes);
            reach *= 2.0;
        }
        Err(Error::data(format!(
            "edges still cross after {MOST_ROUNDS} rounds of snapping; round the coordinates, \
             or use --no-topology"
        )))
    }
}
