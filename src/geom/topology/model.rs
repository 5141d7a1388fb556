//! Arcs, nodes and faces, as MiraMon's ARC, NOD and POL files hold them.

use crate::geom::{Point, Polygon};

/// The number of polygon zero, the face that stands for all that no polygon covers.
pub const OUTSIDE: usize = 0;

/// Lines that meet only at their ends.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// The lines.
    pub arcs: Vec<Arc>,
    /// Their ends.
    pub nodes: Vec<Node>,
}

impl Network {
    /// The nodes that `step` leaves and reaches.
    pub fn ends(&self, step: Step) -> [usize; 2] {
        let arc = &self.arcs[step.arc];
        if step.backwards { [arc.end, arc.start] } else { [arc.start, arc.end] }
    }

    /// The vertices around a closed path, without the first again at the end.
    pub fn around<'a>(&'a self, steps: &'a [Step]) -> impl Iterator<Item = Point> + 'a {
        steps.iter().flat_map(|step| {
            let points = &self.arcs[step.arc].points;
            (1..points.len())
                .map(|at| points[if step.backwards { points.len() - at } else { at - 1 }])
        })
    }
}

/// A line from one node to another, or back to the same.
#[derive(Clone, Debug, Default)]
pub struct Arc {
    /// The vertices, both ends included.
    pub points: Vec<Point>,
    /// The node at the first vertex.
    pub start: usize,
    /// The node at the last vertex.
    pub end: usize,
    /// The sources of the lines that run along it, ascending. Empty in a partition.
    pub sources: Vec<usize>,
}

/// A place where arcs end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// How they meet.
    pub kind: NodeKind,
    /// The arcs. A closed one is listed once.
    pub arcs: Vec<usize>,
}

impl Node {
    /// The `count` nodes that the ends of `arcs` call for, each with its arcs ascending.
    pub(super) fn all_of(arcs: &[Arc], count: usize) -> Vec<Node> {
        let mut nodes = vec![Node { kind: NodeKind::End, arcs: Vec::new() }; count];
        for (number, arc) in arcs.iter().enumerate() {
            nodes[arc.start].arcs.push(number);
            nodes[arc.end].arcs.push(number);
        }
        for node in &mut nodes {
            let ends = node.arcs.len();
            node.arcs.dedup();
            node.kind = NodeKind::of(node.arcs.len(), ends);
        }
        nodes
    }
}

/// How arcs meet at a node. The values are MiraMon's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// Three or more ends.
    Typical = 0,
    /// The ends of two different arcs.
    Line = 1,
    /// The two ends of one closed arc.
    Ring = 2,
    /// A single loose end.
    End = 3,
}

impl NodeKind {
    /// The kind of a node where `arcs` different arcs have `ends` ends in all.
    pub fn of(arcs: usize, ends: usize) -> Self {
        match (arcs, ends) {
            (_, 1) => Self::End,
            (1, 2) => Self::Ring,
            (_, 2) => Self::Line,
            _ => Self::Typical,
        }
    }
}

/// Faces that cover the plane without overlap, with each border stored once.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    /// The borders.
    pub network: Network,
    /// The faces beside each arc.
    pub sides: Vec<Sides>,
    /// The faces, [`OUTSIDE`] first.
    pub faces: Vec<Face>,
}

impl Partition {
    /// The rings of a face other than [`OUTSIDE`].
    pub fn polygon(&self, face: usize) -> Polygon {
        let rings = self.faces[face].rings.iter().map(|ring| {
            let around = || self.network.around(&ring.steps);
            around().chain(around().take(1)).collect()
        });
        Polygon { rings: rings.collect() }
    }
}

/// The faces beside an arc, looking along its vertices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sides {
    /// The face on the left.
    pub left: usize,
    /// The face on the right.
    pub right: usize,
}

impl Sides {
    /// The same, for one who walks the other way if `backwards`.
    pub fn walking(self, backwards: bool) -> Sides {
        if backwards { Sides { left: self.right, right: self.left } } else { self }
    }

    pub(super) fn map(self, mut rename: impl FnMut(usize) -> usize) -> Sides {
        Sides { left: rename(self.left), right: rename(self.right) }
    }
}

/// A polygon of a partition.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Face {
    /// The outer ring, then the holes. [`OUTSIDE`] starts with the outlines of the mapped area, as
    /// holes; then comes each enclosed gap, as an outer ring followed by its own holes.
    pub rings: Vec<Ring>,
    /// The sources that cover it, ascending, and then any inherited from slivers.
    pub sources: Vec<usize>,
}

/// A closed path that never touches itself, with its face on the right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ring {
    /// Outer rings run clockwise, and holes anticlockwise.
    pub outer: bool,
    /// The arcs in order.
    pub steps: Vec<Step>,
}

/// An arc as part of a ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The number of the arc.
    pub arc: usize,
    /// Whether the ring walks it from its end to its start.
    pub backwards: bool,
}
