//! Measuring the elements of a geometry file for its header, its entries and its table.

use super::format::{EXPLICIT, HAS_HEIGHTS, SEVERAL_PARTS, flag};
use super::side_table::Values;
use super::standard::{ArcMeasures, FaceMeasures};
use super::write::Encoder;
use crate::geom::topology::{Face, Network, OUTSIDE, Partition};
use crate::geom::{Bounds, Point};
use crate::table::Result;

/// Writes what follows the header.
pub type Body<'a> = Box<dyn Fn(&mut Encoder) -> Result<()> + Sync + 'a>;

pub struct Contents<'a> {
    pub flags: u8,
    pub bounds: Bounds,
    pub count: usize,
    /// The cells of the standard fields that every such layer has.
    pub values: Vec<Values>,
    pub body: Body<'a>,
}

fn counts<T>(items: &[T], count: impl Fn(&T) -> usize) -> Values {
    Values::Counts(items.iter().map(count).collect())
}

fn measures<T>(items: &[T], measure: impl Fn(&T) -> f64) -> Values {
    Values::Measures(items.iter().map(measure).collect())
}

fn infallible<'a>(write: impl Fn(&mut Encoder) + Sync + 'a) -> Body<'a> {
    Box::new(move |encoder| {
        write(encoder);
        Ok(())
    })
}

impl<'a> Contents<'a> {
    pub fn of_points(points: &'a [Point]) -> Self {
        Self {
            flags: flag(points.iter().any(|point| point.has_z()), HAS_HEIGHTS),
            bounds: Bounds::of(points),
            count: points.len(),
            values: Vec::new(),
            body: infallible(|encoder| encoder.points(points)),
        }
    }

    pub fn of_arcs(network: &'a Network) -> Self {
        let arcs = &network.arcs;
        let sizes: Vec<_> = arcs.iter().map(|arc| ArcMeasures::of(&arc.points)).collect();
        Self {
            flags: flag(
                arcs.iter().flat_map(|arc| &arc.points).any(|vertex| vertex.has_z()),
                HAS_HEIGHTS,
            ),
            bounds: sizes.iter().fold(Bounds::EMPTY, |all, arc| all.union(arc.bounds)),
            count: arcs.len(),
            values: vec![
                counts(arcs, |arc| arc.points.len()),
                measures(&sizes, |arc| arc.length),
                counts(arcs, |arc| arc.start),
                counts(arcs, |arc| arc.end),
            ],
            body: infallible(move |encoder| encoder.arcs(network, &sizes)),
        }
    }

    pub fn of_nodes(network: &'a Network) -> Self {
        let nodes = &network.nodes;
        Self {
            flags: 0,
            bounds: Bounds::of(
                network
                    .arcs
                    .iter()
                    .flat_map(|arc| arc.points.first().into_iter().chain(arc.points.last())),
            ),
            count: nodes.len(),
            values: vec![
                counts(nodes, |node| node.arcs.len()),
                counts(nodes, |node| node.kind as usize),
            ],
            body: Box::new(|encoder| encoder.nodes(network)),
        }
    }

    pub fn of_polygons(partition: &'a Partition, explicit: bool) -> Self {
        let vertices = &mut Vec::new();
        let mut faces: Vec<_> = partition
            .faces
            .iter()
            .map(|face| FaceMeasures::of(&face.rings, &partition.network, vertices))
            .collect();
        let bounds = faces.iter().fold(Bounds::EMPTY, |all, face| all.union(face.bounds));
        faces[OUTSIDE].bounds = bounds;
        let has_parts = |face: &Face| face.rings.iter().filter(|ring| ring.outer).count() > 1;
        Self {
            flags: flag(explicit, EXPLICIT)
                | flag(partition.faces[1..].iter().any(has_parts), SEVERAL_PARTS),
            bounds,
            count: faces.len(),
            values: vec![
                counts(&faces, |face| face.vertices),
                measures(&faces, |face| face.perimeter),
                measures(&faces, |face| face.area),
                counts(&faces, |face| face.arcs),
                counts(&faces, |face| face.rings),
            ],
            body: infallible(move |encoder| encoder.polygons(partition, &faces)),
        }
    }
}
