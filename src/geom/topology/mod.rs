//! Topology: merged points, lines cut into arcs and nodes, polygons made a planar partition.
//!
//! | To | Call |
//! |---|---|
//! | Merge points | [`merge_points`] |
//! | Cut lines into arcs | [`node_lines`] |
//! | Partition polygons | [`partition`] |
//! | Check a claim of topology | [`verify_points`], [`verify_network`], [`verify_partition`] |
//! | Join what nearly meets | [`snap_together`] |
//! | Tell holes from outer rings | [`nest`] |
//! | Place a label | [`point_inside`] |
//!
//! Each line or polygon comes with a *source*, any number that the caller likes. The parts of one
//! feature share theirs. Each arc and face lists the sources that it came from.
//!
//! Lines and polygons take the same road. `linework` breaks them into edges. In `noding`, a `sweep`
//! singles out suspect edges, `contacts` finds what those cross, and `snap` cuts them on a `grid`.
//! A sweep with no suspects yields a `graph`, which `arcs` chains and `faces` and `rings` turn into
//! polygons.
//!
//! # What users can rely on
//!
//! - **Points** are taken in order. Each joins the earliest kept point within the tolerance, or
//!   else is kept. So none moves farther than the tolerance, and those kept are farther apart than
//!   it. Distance is measured in the plane and is inclusive: 0.1 and 0.4 are within 0.3.
//!   The kept point keeps its own position and height.
//! - **Lines** get a node at each end, crossing and touch, and where an overlap starts or stops.
//!   Arcs follow the order and direction of the first line that runs along them.
//! - **Polygons** are read by the even-odd rule, whichever way their rings turn, so a bow tie gives
//!   two faces. Parts of one feature that overlap or share a border are united; parts that lie apart
//!   become a face each. Faces follow the order of their sources. Gaps belong to polygon zero.
//! - A line without length or a polygon without area leaves nothing.
//! - **Coordinates.** Lines and rings that already meet only at shared vertices are left as they
//!   are. Otherwise they are snap rounded on a grid whose cells measure four units in the last place
//!   of the layer's largest X and Y (under 4 nanometres in UTM). A vertex keeps its exact
//!   coordinates unless it shares a cell with another, and no edge strays by more than a cell. The
//!   result is planar in exact arithmetic. Wider gaps and overlaps stay, unless removed as slivers.
//!   Coordinates may reach [`LARGEST_COORDINATE`], and those under 1e-80 become 0.
//! - **Heights** take no part in the topology. Each arc keeps those of its first source that has
//!   any, interpolated at cuts, so arcs may reach one node at different heights.
//! - **Slivers** go smallest first, and a face that grows past the limits stays. Enclosed gaps
//!   count as slivers too. A sliver joins polygon zero only if it borders on nothing else.
//! - **Simplification** keeps every node, and drops a vertex only if the arc stays within the
//!   tolerance, in height too, and passes over no other vertex. With a tolerance of 0 it drops just
//!   the vertices that lie exactly on a straight stretch.
//! - **The algorithms** differ in speed alone.

mod arcs;
mod contacts;
mod edge;
mod faces;
mod graph;
mod grid;
mod inside;
mod linework;
mod lists;
mod model;
mod near;
mod nesting;
mod noding;
mod points;
mod rings;
mod sets;
mod shares;
mod simplify;
mod slivers;
mod snap;
mod status;
mod sweep;
mod tree;
mod verify;

pub use arcs::node_lines;
pub use contacts::Algorithm;
pub use edge::LARGEST_COORDINATE;
pub use faces::partition;
pub use inside::point_inside;
pub use lists::Lists;
pub use model::{Arc, Face, Network, Node, NodeKind, OUTSIDE, Partition, Ring, Sides, Step};
pub use near::snap_together;
pub use nesting::{nest, self_crossing};
pub use points::{Groups, merge_points};
pub use slivers::{Absorber, Criteria, Slivers};
pub use verify::{verify_network, verify_partition, verify_points};

/// How to structure lines or polygons.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// How crossings are found.
    pub algorithm: Algorithm,
    /// How far a simplified arc may stray, or `None` to keep every vertex.
    pub simplify: Option<f64>,
}
