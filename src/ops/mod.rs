//! The work on tables, free of any command line.

pub mod append;
pub mod concat;
pub mod edit;
pub mod expr;
pub mod fields;
pub mod join;
pub mod keys;
pub mod ledger;
pub mod partition;
pub mod purge;
pub mod sample;
pub mod selection;
pub mod sort;
pub mod split;
pub mod stat;
pub mod xpath;
