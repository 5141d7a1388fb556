//! The work on tables, free of any command line.

pub mod classic;
pub mod concat;
pub mod edit;
pub mod expr;
pub mod fields;
pub mod fold;
pub mod join;
pub mod keys;
mod names;
pub mod partition;
pub mod purge;
pub mod sort;
pub mod stat;
pub mod widen;
pub mod xpath;
