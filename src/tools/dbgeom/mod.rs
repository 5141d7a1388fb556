//! `dbgeom`: tables to vector layers and back.

#[allow(missing_docs)]
pub mod options;
