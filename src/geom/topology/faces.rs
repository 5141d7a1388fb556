//! Turns polygons into a planar partition.
//!
//! Once all rings are noded, the plane falls into regions. No polygon covers the outside, and
//! stepping over an edge enters or leaves each polygon whose rings run along it an odd number of
//! times. With squares A and B overlapping, one step in from outside gives {A}, the next {A, B},
//! the next {B}. Neighbours with the same sources are then united, which does away with spikes and
//! with borders inside one feature, and slivers are absorbed. The edges that still part two faces
//! make the arcs.

use super::Options;
use super::arcs::Chains;
use super::linework::add_line;
use super::lists::Lists;
use super::model::{Face, Network, OUTSIDE, Partition, Sides};
use super::noding::Noded;
use super::rings::Tracer;
use super::sets::Sets;
use super::simplify::simplify;
use super::slivers::Slivers;
use crate::geom::{Polygon, sorting};
use crate::table::Result;

/// Builds the partition of `polygons`, each given with its source.
pub fn partition<'a>(
    polygons: impl IntoIterator<Item = (usize, &'a Polygon)>,
    options: &Options,
    slivers: &Slivers,
) -> Result<Partition> {
    let (mut pieces, mut sources) = (Vec::new(), Vec::new());
    for (source, polygon) in polygons {
        for ring in &polygon.rings {
            add_line(&mut pieces, sources.len(), ring.iter().chain(ring.first()))?;
        }
        sources.push(source);
    }
    let noded = Noded::new(pieces, options.algorithm)?;
    let cover = Cover::new(&noded, &sources);

    let mut sets = Sets::new(noded.graph.regions());
    cover.unite_alike(&noded, &mut sets);
    if slivers.has_limits() {
        slivers.absorb(&noded, &cover.sources, &mut sets);
        cover.unite_alike(&noded, &mut sets);
    }
    let roots = sets.into_roots();
    let (network, sides) = borders(&noded, &roots);

    let (mut faces, face_of) = cover.faces(&roots, slivers.inherit);
    let mut tracer = Tracer::new(&network);
    for (root, steps) in Tracer::steps_by_side(&sides, roots.len()).iter().enumerate() {
        tracer.trace(steps, root != OUTSIDE, &mut faces[face_of[root]].rings);
    }
    let sides = sides.into_iter().map(|sides| sides.map(|root| face_of[root])).collect();
    let mut partition = Partition { network, sides, faces };
    if let Some(tolerance) = options.simplify {
        simplify(&mut partition.network.arcs, tolerance);
    }
    Ok(partition)
}

/// The arcs between different sets of regions, and the roots of the sets beside each.
fn borders(noded: &Noded, roots: &[usize]) -> (Network, Vec<Sides>) {
    let beside = |edge: usize| noded.graph.sides[edge].map(|region| roots[region]);
    let edges =
        (0..noded.graph.sides.len()).filter(|&edge| beside(edge).left != beside(edge).right);
    let (network, leads) = Chains::new(noded, edges.collect()).into_network();
    (network, leads.iter().map(|lead| beside(lead.edge).walking(lead.backwards)).collect())
}

/// What covers each region.
struct Cover {
    /// The numbers of the polygons, ascending.
    parts: Lists<usize>,
    /// Their sources, ascending.
    sources: Lists<usize>,
}

impl Cover {
    fn new(noded: &Noded, source_of: &[usize]) -> Cover {
        let mut cover = Cover { parts: Lists::new(), sources: Lists::new() };
        cover.parts.push([]);
        cover.sources.push([]);
        let mut list = Vec::new();
        for (region, &floor) in (1..).zip(&noded.graph.floors) {
            list.clear();
            list.extend(&cover.parts[noded.graph.sides[floor].right]);
            list.extend(noded.linework.pieces[floor].iter().map(|piece| piece.part));
            sorting::sort_by(&mut list, usize::cmp);
            let odd = list.chunk_by(usize::eq).filter(|run| run.len() % 2 == 1);
            cover.parts.push(odd.map(|run| run[0]));

            list.clear();
            list.extend(cover.parts[region].iter().map(|&part| source_of[part]));
            sorting::sort_by(&mut list, usize::cmp);
            list.dedup();
            cover.sources.push(list.iter().copied());
        }
        cover
    }

    /// Unites neighbouring sets whose roots have the same sources.
    fn unite_alike(&self, noded: &Noded, sets: &mut Sets) {
        for sides in &noded.graph.sides {
            let Sides { left, right } = sides.map(|region| sets.root(region));
            if self.sources[left] == self.sources[right] {
                sets.unite(left, right);
            }
        }
    }

    /// The faces, as yet without rings, and the face that each root stands for.
    fn faces(&self, roots: &[usize], inherit: bool) -> (Vec<Face>, Vec<usize>) {
        let is_face = |&region: &usize| roots[region] == region && !self.parts[region].is_empty();
        let mut covered: Vec<usize> = (0..roots.len()).filter(is_face).collect();
        sorting::sort_by_key(&mut covered, |&root| &self.parts[root]);

        let members = Lists::gather(roots.len(), roots.iter().copied().zip(0..));
        let (mut faces, mut face_of) = (vec![Face::default()], vec![OUTSIDE; roots.len()]);
        for root in covered {
            let mut sources = self.sources[root].to_vec();
            if inherit {
                sources.extend(self.inherited(root, &members[root]));
            }
            face_of[root] = faces.len();
            faces.push(Face { rings: Vec::new(), sources });
        }
        (faces, face_of)
    }

    /// The sources that the `members` of a set have and its `root` lacks.
    fn inherited(&self, root: usize, members: &[usize]) -> Vec<usize> {
        let all = members.iter().flat_map(|&member| &self.sources[member]).copied();
        let mut others: Vec<usize> =
            all.filter(|source| self.sources[root].binary_search(source).is_err()).collect();
        others.sort_unstable();
        others.dedup();
        others
    }
}
