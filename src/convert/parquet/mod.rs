//! Parquet, through the column readers and writers of its crate.

mod geo;
mod leaf;
mod meaning;
mod nested;
mod plan;
mod projjson;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
