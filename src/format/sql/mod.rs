//! What every way into and out of a database shares: types, columns, the survey of their values,
//! and the SQL that declares them. Nothing here talks to a database.

pub mod column;
mod definition;
mod dialect;
pub mod fields;
mod loss;
pub mod mysql;
mod outgoing;
pub mod profile;
mod script;
mod sql_type;
pub mod sqlite;

pub use column::SqlColumn;
pub use definition::{ForeignKey, Table};
pub use dialect::Dialect;
pub use outgoing::Outgoing;
pub use profile::{Cell, Profile};
pub use script::Script;
pub use sql_type::{Precision, SqlType};
