//! MiraMon's files: REL metadata, vector layers, maps, packages and multiseries.

mod companions;
pub mod dependencies;
pub mod layer;
pub mod links;
pub mod listing;
pub mod map;
pub mod package;
pub mod problem;
pub mod references;
pub mod rel;
pub mod series;

pub use companions::{has_own_rel, metadata_of};
