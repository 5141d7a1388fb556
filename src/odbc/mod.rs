//! Databases through ODBC.
//!
//! Drivers misreport widths, and a table's header must know them. So in both directions the cells
//! are first surveyed and put aside, and only then do they get a field or a column.

mod catalog;
mod column;
mod database;
mod extract;
mod fetch;
mod fields;
mod insert;
mod layer_files;
mod load;
mod outgoing;
mod postgres;
mod product;
mod profile;
mod query;
mod source;
mod spatial;
mod sql_type;
mod sqlite;
mod type_list;
mod unnest;

pub use database::{Database, Settings};
pub use extract::Extract;
pub use load::Mode;
pub use source::Source;
