//! What a table is: schema, records, cells, numbers, encodings and errors. Nothing here does I/O.

mod block;
pub mod calendar;
mod cell;
mod code_pages;
mod convert;
mod decimal;
mod dialect;
mod draft;
mod encoding;
mod error;
mod field;
pub mod names;
pub mod notice;
mod number;
mod plain_number;
mod projection;
mod schema;
mod select;
mod value;

pub use block::{Block, BlockBuf, DELETED, LIVE, Record, normalise_flag};
pub use cell::{LongContent, LongSlot};
pub use decimal::Decimal;
pub use dialect::{CLASSIC_FIELDS, CLASSIC_TEXT_WIDTH, Dialect, Origin};
pub use draft::{Draft, Fit};
pub use encoding::{Decoded, Encoding};
pub use error::{Context, Error, Failure, Result, excerpt};
pub use field::{Counter, Family, Field, Kind};
pub use number::{Number, Numeral};
pub use projection::Projection;
pub use schema::{Column, LONGEST_RECORD, Schema};
pub use select::{Rows, Shard};
pub use value::{Text, Value};
