//! Changing cells and adding records. The schema stays, and so does every cell that is not named.

mod apportion;
mod assign;
mod concat;
mod fill;
mod percent;
mod records;
mod replace;

mod xml;

use crate::ops::selection::Selection;
pub use assign::Assignments;
pub use concat::Concatenation;
pub use fill::{Constant, Sequence};
pub use percent::Percentage;
pub use records::{Copies, Gap, duplicate, insert};
pub use replace::{Replacement, Search};
pub use xml::{Resolver, fill_consecutive};

use bstr::ByteSlice;

use crate::stream::{Reader, Writer};
use crate::table::fit::able_to_be_blank;
use crate::table::notice::Once;
use crate::table::{
    Block, BlockBuf, Column, Context, Decoded, Draft, Error, Fit, Kind, Record, Result, Value,
};

/// A change to the cells of a record.
pub trait Change {
    /// Makes the change in `draft`, which starts as a copy of `record`.
    fn apply(&mut self, record: Record, draft: &mut Draft) -> Result<()>;
}

/// Copies a table, with some of its records changed.
pub struct Editor {
    /// The table.
    pub reader: Reader,
    /// The records to change.
    pub selection: Selection,
    /// What to do with a value that does not fit.
    pub fit: Fit,
}

impl Editor {
    /// Applies, on all cores, a change that needs nothing but the record at hand.
    pub fn in_parallel(
        self,
        change: impl Change + Clone + Send + Sync,
        writer: &mut Writer,
    ) -> Result<()> {
        let Self { mut reader, selection, fit } = self;
        let draft = Draft::new(reader.schema(), fit);
        reader.transform(
            writer,
            || (selection.clone(), change.clone(), draft.clone()),
            |block, (selection, change, draft), out| {
                edit_block(block, selection, change, draft, out)
            },
        )
    }

    /// Applies a change that must see the records one after another.
    pub fn in_order(self, change: &mut impl Change, writer: &mut Writer) -> Result<()> {
        let Self { mut reader, mut selection, fit } = self;
        let (mut draft, mut out) =
            (Draft::new(reader.schema(), fit), BlockBuf::new(reader.schema()));
        let name = reader.name().to_owned();
        while let Some(block) = reader.next_block()? {
            out.clear();
            edit_block(block, &mut selection, change, &mut draft, &mut out).in_file(&name)?;
            writer.write_block(out.block())?;
        }
        Ok(())
    }
}

fn edit_block(
    block: Block,
    selection: &mut Selection,
    change: &mut impl Change,
    draft: &mut Draft,
    out: &mut BlockBuf,
) -> Result<()> {
    for record in block.records() {
        if selection.picks(record)? {
            draft.load(record);
            change.apply(record, draft).at_record(record.number)?;
            out.push(draft.bytes());
        } else {
            out.push(record.bytes);
        }
    }
    Ok(())
}

/// [`Draft::set`], with a word when the type has no blank.
#[inline]
fn store(draft: &mut Draft, column: &Column, value: Value) -> Result<()> {
    static ZERO: Once = Once::new();
    if value.is_blank() && !column.nullable && able_to_be_blank(column).nullable {
        let reason = "this type has no blank and the field cannot be null, so blanks become zero";
        ZERO.warn(|| Error::data(reason).in_field(&column.name));
    }
    draft.set(column, value)
}

/// [`store`] for a value that may be made from the cell that it replaces. Bytes of that cell that
/// are no character were read as U+FFFD, and writing that back would lose them.
#[inline]
fn rewrite(draft: &mut Draft, column: &Column, record: Record, value: Value) -> Result<()> {
    if let Value::Text(text) = value
        && !text.bytes.is_ascii()
        && text.bytes.contains_str("\u{FFFD}")
    {
        column.validate(record, &mut Vec::new())?;
    }
    store(draft, column, value)
}

/// How numbers, dates and logicals read as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As they print: `2024-01-31`, `true`.
    Printed,
    /// As the table has them: `20240131`, `T`.
    Stored,
}

impl Spelling {
    /// Appends a cell as UTF-8, without its padding.
    fn write(self, column: &Column, record: Record, out: &mut Vec<u8>) -> Decoded {
        let is_spelled =
            matches!(column.kind, Kind::Numeric | Kind::Float | Kind::Date | Kind::Logical);
        if self == Self::Stored && is_spelled && !column.is_null(record) {
            let bytes = column.stored(record).trim_with(|padding| matches!(padding, ' ' | '\0'));
            return column.encoding().decode_into(bytes, out);
        }
        match column.value(record) {
            Value::Text(text) | Value::Invalid(text) => text.write(out),
            value => {
                value.write(out);
                Decoded::Clean
            }
        }
    }
}
