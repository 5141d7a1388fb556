//! Geometry, its text and binary forms, and topology.

mod bounds;
mod point;
mod polygon;
pub mod topology;

pub use bounds::Bounds;
pub use point::{Point, length};
pub use polygon::{Polygon, ring_contains, signed_area};
