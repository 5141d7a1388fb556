//! Checks that a layer has the topology that it claims. Every test is exact.
//!
//! Each stage relies on those before it, so the faults returned are all those of the first stage
//! that finds any. Elements are numbered from 0, as in the layer.

use super::contacts::{Algorithm, contacts};
use super::edge::{Edge, LARGEST_COORDINATE, Place};
use super::graph::Graph;
use super::linework::{Linework, add_line};
use super::model::{Network, Node, OUTSIDE, Partition, Ring, Sides};
use super::noding::Noded;
use super::points::merge_points;
use super::rings::is_clockwise;
use super::sets::Sets;
use crate::geom::Point;
use crate::table::Error;

type Faults = Vec<Error>;

/// The points that lie on an earlier one.
pub fn verify_points(points: &[Point]) -> Faults {
    let mut faults = Faults::new();
    for group in merge_points(points, 0.0).iter() {
        let (first, place) = (group[0], Place::of(points[group[0]]));
        let fault = |other| format!("point {other} lies on point {first}, at {place}");
        faults.extend(group[1..].iter().map(fault).map(Error::data));
    }
    faults
}

/// The ways in which arcs meet other than at nodes, and nodes misdescribe them.
pub fn verify_network(network: &Network) -> Faults {
    check_network(network).err().unwrap_or_default()
}

/// The faults of the network, or else the ways in which sides and rings disagree with it. A face may
/// have several outer rings. An arc with the same number on both sides, whatever that is, is no border.
pub fn verify_partition(partition: &Partition) -> Faults {
    let check = || {
        let noded = check_network(&partition.network)?;
        stage(unknown_faces(partition))?;
        stage(misplaced_steps(partition))?;
        let regions = regions_beside_arcs(partition, &noded);
        stage(disputed_regions(partition, &regions, noded.graph.regions()))?;
        stage(misshapen_rings(partition, &regions))
    };
    check().err().unwrap_or_default()
}

fn stage(faults: Vec<String>) -> Result<(), Faults> {
    if faults.is_empty() { Ok(()) } else { Err(faults.into_iter().map(Error::data).collect()) }
}

fn check_network(network: &Network) -> Result<Noded, Faults> {
    let (mut pieces, mut faults) = (Vec::new(), Vec::new());
    for (number, arc) in network.arcs.iter().enumerate() {
        let before = pieces.len();
        if add_line(&mut pieces, number, &arc.points).is_err() {
            faults.push(format!("arc {number} has a coordinate beyond {LARGEST_COORDINATE:e}"));
        } else if pieces.len() == before {
            faults.push(format!("arc {number} has no length"));
        } else if arc.start.max(arc.end) >= network.nodes.len() {
            faults.push(format!("arc {number} ends at a node that does not exist"));
        }
    }
    stage(faults)?;
    let linework = Linework::new(pieces);
    stage(overlaps(&linework))?;
    let graph =
        Graph::trace(&linework.edges).map_err(|tangle| tangles(&linework, &tangle.suspects))?;
    let noded = Noded { linework, graph };
    stage(misplaced_nodes(network, &noded))?;
    stage(misdescribed_nodes(network))?;
    Ok(noded)
}

fn overlaps(linework: &Linework) -> Vec<String> {
    let doubled = linework.pieces.iter().filter(|pieces| pieces.len() > 1);
    doubled
        .map(|pieces| {
            let (edge, first, second) = (pieces[0].edge, pieces[0].part, pieces[1].part);
            format!("arc {second} runs along arc {first} from {} to {}", edge.from, edge.to)
        })
        .collect()
}

fn tangles(linework: &Linework, suspects: &[usize]) -> Faults {
    let edges = &linework.edges;
    let examine = |first: usize, second: usize| {
        let (one, other) = (&edges[first], &edges[second]);
        let held =
            |edge: &Edge, by: &Edge| [edge.from, edge.to].into_iter().find(|&end| by.holds(end));
        let (how, place) = if one.crosses(other) {
            ("crosses", one.crossing(other))
        } else {
            ("touches", held(one, other).or(held(other, one))?)
        };
        let [one, other] = [first, second].map(|edge| linework.pieces[edge][0].part);
        Some((one.max(other), one.min(other), how, place))
    };
    let fault = |(later, earlier, how, place)| {
        Error::data(format!("arc {later} {how} arc {earlier} at {place}, without a node on both"))
    };
    contacts(edges, suspects, Algorithm::Automatic, examine).into_iter().map(fault).collect()
}

/// Nodes and the places where arcs end must match one to one, and no arc may pass such a place.
fn misplaced_nodes(network: &Network, noded: &Noded) -> Vec<String> {
    let (graph, mut faults) = (&noded.graph, Vec::new());
    let mut edges_at = vec![0usize; graph.places.len()];
    graph.ends.iter().flatten().for_each(|&vertex| edges_at[vertex] += 1);
    let mut passing = edges_at.clone();

    let (mut node_at, mut vertex_of) = (vec![None; passing.len()], vec![None; network.nodes.len()]);
    for (number, arc) in network.arcs.iter().enumerate() {
        for (node, point) in
            [(arc.start, arc.points[0]), (arc.end, arc.points[arc.points.len() - 1])]
        {
            let place = Place::of(point);
            let Some(vertex) = graph.vertex_at(place) else { continue };
            passing[vertex] -= 1;
            let other = *node_at[vertex].get_or_insert(node);
            if *vertex_of[node].get_or_insert(vertex) != vertex {
                faults.push(format!("arc {number} ends at {place}, away from its node {node}"));
            } else if other != node {
                faults.push(format!("node {node} lies on node {other}, at {place}"));
            }
        }
    }
    let touched = (0..passing.len()).filter(|&vertex| passing[vertex] > 0 && edges_at[vertex] > 2);
    faults.extend(touched.map(|vertex| {
        format!("arcs meet at {}, where not all of them have a node", graph.places[vertex])
    }));
    faults
}

fn misdescribed_nodes(network: &Network) -> Vec<String> {
    let expected = Node::all_of(&network.arcs, network.nodes.len());
    let fault = |(number, (node, expected)): (usize, (&Node, Node))| {
        let mut listed = node.arcs.clone();
        listed.sort_unstable();
        if expected.arcs.is_empty() {
            Some(format!("no arc ends at node {number}"))
        } else if listed != expected.arcs {
            Some(format!("node {number} does not list just the arcs that end at it"))
        } else if node.kind != expected.kind {
            let (found, right) = (node.kind as u8, expected.kind as u8);
            Some(format!("node {number} has type {found}, but its arcs make it type {right}"))
        } else {
            None
        }
    };
    network.nodes.iter().zip(expected).enumerate().filter_map(fault).collect()
}

/// The arcs that part two faces, with their numbers.
fn borders(partition: &Partition) -> impl Iterator<Item = (usize, Sides)> {
    partition.sides.iter().copied().enumerate().filter(|(_, sides)| sides.left != sides.right)
}

fn unknown_faces(partition: &Partition) -> Vec<String> {
    let (arcs, sides) = (partition.network.arcs.len(), partition.sides.len());
    if arcs != sides {
        return vec![format!("there are {arcs} arcs, but polygon sides for {sides}")];
    }
    borders(partition)
        .filter(|(_, sides)| sides.left.max(sides.right) >= partition.faces.len())
        .map(|(arc, _)| format!("arc {arc} borders on a polygon that does not exist"))
        .collect()
}

/// Each side of each border must be walked once, by the face that lies there.
fn misplaced_steps(partition: &Partition) -> Vec<String> {
    let mut faults = Vec::new();
    let mut walks = vec![[0usize; 2]; partition.sides.len()];
    for (number, face) in partition.faces.iter().enumerate() {
        for step in face.rings.iter().flat_map(|ring| &ring.steps) {
            match partition.sides.get(step.arc).map(|sides| sides.walking(step.backwards)) {
                Some(sides) if sides.right == number => {
                    walks[step.arc][usize::from(step.backwards)] += 1
                }
                _ => faults.push(format!(
                    "polygon {number} lists arc {}, but is not on that side of it",
                    step.arc
                )),
            }
        }
    }
    for (arc, sides) in borders(partition) {
        for (face, count) in [sides.right, sides.left].into_iter().zip(walks[arc]) {
            if count != 1 {
                faults.push(format!(
                    "polygon {face} borders on arc {arc}, but lists it {count} times"
                ));
            }
        }
    }
    faults
}

/// The regions of the plane that really lie beside each arc.
fn regions_beside_arcs(partition: &Partition, noded: &Noded) -> Vec<Sides> {
    let mut regions = vec![Sides::default(); partition.sides.len()];
    for (pieces, sides) in noded.linework.pieces.iter().zip(&noded.graph.sides) {
        regions[pieces[0].part] = sides.walking(pieces[0].backwards);
    }
    let mut sets = Sets::new(noded.graph.regions());
    for (claimed, real) in partition.sides.iter().zip(&regions) {
        if claimed.left == claimed.right {
            sets.unite(real.left, real.right);
        }
    }
    regions.into_iter().map(|sides| sides.map(|region| sets.root(region))).collect()
}

/// All the arcs around a region must give it to one face, or else two faces overlap.
fn disputed_regions(partition: &Partition, regions: &[Sides], count: usize) -> Vec<String> {
    let mut faults = Vec::new();
    let mut owners = vec![None; count];
    owners[OUTSIDE] = Some(OUTSIDE);
    for (arc, sides) in borders(partition) {
        for (region, face) in [(regions[arc].left, sides.left), (regions[arc].right, sides.right)] {
            let owner = *owners[region].get_or_insert(face);
            if owner != face {
                faults.push(format!("polygons {owner} and {face} overlap beside arc {arc}"));
            }
        }
    }
    faults
}

fn misshapen_rings(partition: &Partition, regions: &[Sides]) -> Vec<String> {
    let mut faults = Vec::new();
    for (number, face) in partition.faces.iter().enumerate() {
        let mut enclosed = None;
        for (position, ring) in face.rings.iter().enumerate() {
            let region =
                ring.steps.first().map(|step| regions[step.arc].walking(step.backwards).right);
            if ring.outer {
                enclosed = region;
            }
            let strayed = number != OUTSIDE && region != enclosed;
            let fault = ring_fault(&partition.network, ring)
                .or(strayed.then_some("is a hole, but not in the outer ring before it"));
            faults
                .extend(fault.map(|fault| format!("ring {position} of polygon {number} {fault}")));
        }
    }
    faults
}

fn ring_fault(network: &Network, ring: &Ring) -> Option<&'static str> {
    let mut joints = ring.steps.iter().zip(ring.steps.iter().cycle().skip(1));
    if ring.steps.is_empty()
        || joints.any(|(&step, &next)| network.ends(step)[1] != network.ends(next)[0])
    {
        return Some("does not close");
    }
    match (ring.outer, is_clockwise(network, &ring.steps)) {
        (true, false) => Some("is an outer ring, but runs anticlockwise"),
        (false, true) => Some("is a hole, but runs clockwise"),
        _ => None,
    }
}
