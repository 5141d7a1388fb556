//! Geometry, its text and binary forms, and topology.
pub mod topology;
