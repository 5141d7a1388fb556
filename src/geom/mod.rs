//! Geometry, its text and binary forms, and topology.

mod bounds;
pub mod crs;
mod point;
mod polygon;
pub mod topology;

pub use bounds::Bounds;
pub use crs::Crs;
pub use point::{Point, length};
pub use polygon::{Polygon, ring_contains, signed_area};
