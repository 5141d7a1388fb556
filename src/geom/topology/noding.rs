//! Cuts edges so that they meet only at their ends.
//!
//! A first sweep tells whether they already do, in which case nothing changes. Otherwise they are
//! snapped, once, and a second sweep proves the result planar as the doubles that it is made of.

use super::contacts::{Algorithm, contacts};
use super::graph::{Graph, Tangle};
use super::grid::Grid;
use super::linework::{Linework, Piece};
use super::snap::Snapper;
use crate::table::{Error, Result, notice};

/// Edges that meet only at their ends.
pub struct Noded {
    pub linework: Linework,
    pub graph: Graph,
}

impl Noded {
    pub fn new(pieces: Vec<Piece>, algorithm: Algorithm) -> Result<Noded> {
        let report = |done| notice::progress("cutting edges", done, Some(3));
        report(0);
        let linework = Linework::new(pieces);
        let tangle = match Graph::trace(&linework.edges) {
            Ok(graph) => return Ok(Noded { linework, graph }),
            Err(tangle) => tangle,
        };
        report(1);
        let snapper = snapper(&linework, tangle, algorithm);
        let linework = linework.snapped(&snapper);
        drop(snapper);
        report(2);
        let graph = Graph::trace(&linework.edges).map_err(|tangle| {
            let place = linework.edges[tangle.suspects[0]].from;
            Error::data(format!("the edge from {place} could not be untangled; use --no-topology"))
        })?;
        Ok(Noded { linework, graph })
    }
}

fn snapper(linework: &Linework, tangle: Tangle, algorithm: Algorithm) -> Snapper {
    let (edges, grid) = (&linework.edges, Grid::new(&tangle.places));
    let crossings = contacts(edges, &tangle.suspects, algorithm, |first, second| {
        let (one, other) = (&edges[first], &edges[second]);
        one.crosses(other).then(|| grid.crossing(one, other))
    });
    Snapper::new(grid, &tangle.places, &crossings)
}
