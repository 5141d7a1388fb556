//! MiraMon's files: REL metadata, vector layers, maps, packages and multiseries.
pub mod ini;
pub mod layer;
pub mod links;
pub mod map;
pub mod package;
pub mod rel;
pub mod series;
