//! Chains edges into arcs from node to node.

use super::Options;
use super::edge::Place;
use super::linework::add_line;
use super::lists::Lists;
use super::model::{Arc, Network, Node};
use super::noding::Noded;
use super::simplify::simplify;
use crate::geom::Point;
use crate::table::{Error, Result, notice};

/// Cuts `lines`, each given with its source, at every crossing and touch.
pub fn node_lines<'a>(
    lines: impl IntoIterator<Item = (usize, &'a [Point])>,
    options: &Options,
) -> Result<Network> {
    let (mut pieces, mut sources, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    for (source, line) in lines {
        let before = pieces.len();
        add_line(&mut pieces, sources.len(), line)?;
        sources.push(source);
        if pieces.len() > before {
            ends.extend([line[0], line[line.len() - 1]].map(Place::of));
        }
    }
    let noded = Noded::new(pieces, options.algorithm)?;
    let parts = |edge: usize| {
        let runs = noded.linework.pieces[edge].chunk_by(|one, other| one.part == other.part);
        runs.map(|run| run[0].part)
    };

    let mut chains = Chains::new(&noded, (0..noded.linework.edges.len()).collect());
    chains.break_between(|one, other| !parts(one).eq(parts(other)));
    for vertex in ends.into_iter().filter_map(|end| noded.graph.vertex_at(end)) {
        chains.is_node[vertex] = true;
    }
    let (mut network, leads) = chains.into_network();
    let mut is_reversed = vec![false; sources.len()];
    for (arc, lead) in network.arcs.iter_mut().zip(leads) {
        for run in noded.linework.pieces[lead.edge].chunk_by(|one, other| one.part == other.part) {
            is_reversed[run[0].part] |= run.iter().all(|piece| piece.backwards != lead.backwards);
        }
        arc.sources.extend(parts(lead.edge).map(|part| sources[part]));
        arc.sources.sort_unstable();
        arc.sources.dedup();
    }
    if let count @ 1.. = is_reversed.into_iter().filter(|&it| it).count() {
        notice::warn(Error::data(format!(
            "lines reversed where they run against an earlier one: {count}; --no-topology keeps their direction"
        )));
    }
    if let Some(tolerance) = options.simplify {
        simplify(&mut network.arcs, tolerance);
    }
    Ok(network)
}

/// An edge and a way to walk it.
#[derive(Clone, Copy)]
pub struct Dart {
    pub edge: usize,
    pub backwards: bool,
}

impl Dart {
    fn reversed(self) -> Dart {
        Dart { backwards: !self.backwards, ..self }
    }

    /// Puts a pair of values, for the edge's start and end, in the order of the walk.
    fn order<T>(self, [start, end]: [T; 2]) -> [T; 2] {
        if self.backwards { [end, start] } else { [start, end] }
    }
}

/// Some of the edges, and the vertices where arcs of them must end.
pub struct Chains<'a> {
    noded: &'a Noded,
    edges: Vec<usize>,
    /// The edges at each vertex.
    stars: Lists<usize>,
    is_node: Vec<bool>,
}

impl<'a> Chains<'a> {
    /// Puts a node wherever other than two of `edges` meet.
    pub fn new(noded: &'a Noded, edges: Vec<usize>) -> Self {
        let ends = edges.iter().flat_map(|&edge| noded.graph.ends[edge].map(|end| (end, edge)));
        let stars = Lists::gather(noded.graph.places.len(), ends);
        let is_node = stars.iter().map(|star| star.len() != 2).collect();
        Chains { noded, edges, stars, is_node }
    }

    /// Adds a node between each two edges that `differ`.
    fn break_between(&mut self, differ: impl Fn(usize, usize) -> bool) {
        for (star, is_node) in self.stars.iter().zip(&mut self.is_node) {
            *is_node = *is_node || differ(star[0], star[1]);
        }
    }

    /// Returns the arcs and nodes, and the dart that each arc starts with.
    pub fn into_network(mut self) -> (Network, Vec<Dart>) {
        let mut walked = vec![false; self.noded.linework.edges.len()];
        let mut node_at = vec![None; self.is_node.len()];
        let (mut arcs, mut leads, mut nodes) = (Vec::new(), Vec::new(), 0);
        let mut darts = Vec::new();
        for dart in self.in_input_order() {
            if walked[dart.edge] {
                continue;
            }
            let lead = self.lead(dart);
            darts.clear();
            darts.extend(std::iter::successors(Some(lead), |&dart| self.next(dart)));
            darts.iter().for_each(|dart| walked[dart.edge] = true);
            let [start, end] =
                [self.ends(lead)[0], self.ends(darts[darts.len() - 1])[1]].map(|vertex| {
                    *node_at[vertex].get_or_insert_with(|| {
                        nodes += 1;
                        nodes - 1
                    })
                });
            arcs.push(Arc { points: self.points(&darts), start, end, sources: Vec::new() });
            leads.push(lead);
        }
        (Network { nodes: Node::all_of(&arcs, nodes), arcs }, leads)
    }

    /// The edges in the order and direction of the first line along each.
    fn in_input_order(&self) -> Vec<Dart> {
        let first = |&edge: &usize| {
            let piece = &self.noded.linework.pieces[edge][0];
            (piece.segment, Dart { edge, backwards: piece.backwards })
        };
        let mut darts: Vec<_> = self.edges.iter().map(first).collect();
        darts.sort_unstable_by_key(|&(segment, Dart { edge, backwards })| {
            (segment, if backwards { usize::MAX - edge } else { edge })
        });
        darts.into_iter().map(|(_, dart)| dart).collect()
    }

    /// Walks back from `dart` to the start of its arc. A ring without nodes gets one at `dart`.
    fn lead(&mut self, dart: Dart) -> Dart {
        let mut back = dart.reversed();
        while let Some(earlier) = self.next(back) {
            back = earlier;
            if back.edge == dart.edge {
                let [start, _] = self.ends(dart);
                self.is_node[start] = true;
            }
        }
        back.reversed()
    }

    fn ends(&self, dart: Dart) -> [usize; 2] {
        dart.order(self.noded.graph.ends[dart.edge])
    }

    /// The dart that follows in the same arc.
    fn next(&self, dart: Dart) -> Option<Dart> {
        let [_, vertex] = self.ends(dart);
        if self.is_node[vertex] {
            return None;
        }
        let edge = *self.stars[vertex].iter().find(|&&edge| edge != dart.edge)?;
        Some(Dart { edge, backwards: self.noded.graph.ends[edge][1] == vertex })
    }

    fn points(&self, darts: &[Dart]) -> Vec<Point> {
        let linework = &self.noded.linework;
        let mut points: Vec<Point> = Vec::with_capacity(darts.len() + 1);
        for dart in darts {
            let (edge, [from_z, to_z]) = (linework.edges[dart.edge], linework.heights(dart.edge));
            let [start, end] = dart.order([
                Point { z: from_z, ..edge.from.point() },
                Point { z: to_z, ..edge.to.point() },
            ]);
            let joint = points.pop().filter(|joint| joint.has_z());
            points.extend([joint.unwrap_or(start), end]);
        }
        points
    }
}
