//! Where a change puts its values: in a record at once, or in a ledger if fields may grow.

use bstr::ByteSlice;

use crate::ops::ledger::{Entries, Need};
use crate::table::fit::able_to_be_blank;
use crate::table::notice::Once;
use crate::table::{Column, Draft, Error, Record, Result, Value};

/// The cells of the record being changed.
pub enum Cells<'a> {
    /// Those of a copy of it.
    Draft(&'a mut Draft),
    /// Those of its entry.
    Entries(&'a mut Entries),
}

impl Cells<'_> {
    /// Stores a value, whose text is UTF-8.
    #[inline]
    pub fn set(&mut self, column: &Column, value: Value) -> Result<()> {
        match self {
            Self::Draft(draft) => store(draft, column, value),
            Self::Entries(entries) => {
                entries.set(column.index(), value);
                Ok(())
            }
        }
    }

    /// [`Self::set`] for a value that may be made from the cell that it replaces. Bytes of that cell
    /// that are no character were read as U+FFFD, and writing that back would lose them.
    #[inline]
    pub fn rewrite(&mut self, column: &Column, record: Record, value: Value) -> Result<()> {
        if let Value::Text(text) = value
            && !text.bytes.is_ascii()
            && text.bytes.contains_str("\u{FFFD}")
        {
            column.validate(record, &mut Vec::new())?;
        }
        self.set(column, value)
    }

    /// Copies another cell. That also carries what no value of an expression can: binary, null and
    /// invalid cells.
    pub fn copy(&mut self, column: &Column, source: &Column, record: Record) -> Result<()> {
        match self {
            Self::Draft(draft) => draft
                .copy(column, source, record)
                .map_err(|error| advise(error, column, source.quiet_value(record))),
            Self::Entries(entries) => {
                entries.copy(column.index(), source, record);
                Ok(())
            }
        }
    }
}

/// [`Draft::set`], with a word when the type has no blank.
#[inline]
pub fn store(draft: &mut Draft, column: &Column, value: Value) -> Result<()> {
    static ZERO: Once = Once::new();
    if value.is_blank() && !column.nullable && able_to_be_blank(column).nullable {
        let reason = "this type has no blank and the field cannot be null, so blanks become zero";
        ZERO.warn(|| Error::data(reason).in_field(&column.name));
    }
    draft.set(column, value).map_err(|error| advise(error, column, value))
}

/// Puts the remedy that loses nothing first, if it is one for this value.
#[cold]
fn advise(error: Error, column: &Column, value: Value) -> Error {
    let mut need = Need::growing(column, column.encoding());
    need.take(value);
    match error.message().rsplit_once("; ") {
        Some((fault, advice)) if need.field().type_name() != column.type_name() => {
            Error::data(format!("{fault}; --widen makes room, or {advice}")).in_field(&column.name)
        }
        _ => error,
    }
}
