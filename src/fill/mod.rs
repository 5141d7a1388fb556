//! The test-data generator, for the language of `dbfill(5)`.
//!
//! | Module | Does |
//! |---|---|
//! | `script` | Reads files into statements, through comments, macros and includes |
//! | `compile` | Checks the statements and makes a `plan` of them |
//! | `values` | Turns numbers into random numbers, counts, digits, words and dates |
//! | `run` | Makes records from the plan, and writes them |
//! | `like`, `from_sql` | Write a script, with `drafting`, for a table or for a SQL schema |
//!
//! Nothing is remembered from one record to the next. A cell is a function of the seed, its table,
//! its field and its position, so any slice of any table can be made alone, in any thread, and a
//! foreign key is the parent's cell made again. A record that would break a UNIQUE is given another
//! position to draw from, which `run::unique` finds beforehand.

mod compile;
mod drafting;
mod from_sql;
mod like;
mod log;
mod plan;
mod prompt;
mod run;
mod script;
mod values;

pub use compile::{Overrides, compile};
pub use from_sql::script_for_schema;
pub use like::imitate;
pub use log::Log;
pub use plan::{MOST_RECORDS, Plan, Process};
pub use prompt::try_field_types;
pub use run::Generator;
pub use script::Script;
