//! Printing records as text. All of it is UTF-8, until an outlet encodes text that is kept as written.
//!
//! A format is a function from a [`Page`] to a [`Frame`]: what goes round the cells, and the
//! [`Style`] that spells them. A [`Printer`] does the rest.

mod aligned;
pub mod as_written;
pub mod csv;
mod dates;
pub mod dbtab;
mod declared;
mod escape;
mod frame;
pub mod json;
mod lines;
pub mod markup;
mod mysql;
mod postgres;
mod printer;
mod quick;
pub mod record;
pub mod script;
mod speller;
mod sql;
mod statements;
mod steps;
mod style;
pub mod tsv;
mod window;

pub use aligned::Aligned;
pub use dates::DatePattern;
pub use escape::write_visibly;
pub use frame::{Frame, Page, Piece};
pub use lines::Lines;
pub use printer::Printer;
pub use script::TableRows;
pub use statements::{Sink, Statements};
pub use style::Style;
