//! Several records from each one: for each of some fields, or for each item of a list in a cell.

use std::sync::Mutex;

use memchr::memmem::Finder;

use super::{Reshape, Slot, among, splice, without_repeats};
use crate::stream::parallel::{self, Stage, Turn, lock};
use crate::stream::{Reader, Writer};
use crate::table::fit::{self, Recoding};
use crate::table::names::Naming;
use crate::table::{
    BlockBuf, Column, Draft, Error, Family, Field, Fit, Projection, Record, Result, Schema, Text,
    Value, notice,
};

/// A thread holds this much of the result before it waits for its turn to write.
const MOST_WAITING: usize = 16 * BlockBuf::USUAL_BYTES;

/// Takes one record of the result.
type Emit<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// Writes the records that `make` gives for each one, on all cores and however many they are.
fn multiply(
    reader: &mut Reader,
    writer: &mut Writer,
    fit: Fit,
    make: &(dyn Fn(Record, &mut Draft, Emit) -> Result<()> + Sync),
) -> Result<()> {
    type State = (BlockBuf, Draft, BlockBuf);
    let (old, new) = (reader.schema().clone(), writer.schema().clone());
    let (name, writer) = (reader.name().to_owned(), Mutex::new(writer));
    let flush = |made: &mut BlockBuf| {
        let written = lock(&writer).write_block(made.block());
        made.clear();
        written
    };
    let stage = Stage {
        start: |(read, ..): &mut State| reader.read_into(read),
        work: |(read, draft, made): &mut State, turn: Turn| {
            let mut emit = |record: &[u8]| {
                made.push(record);
                match made.block().bytes().len() {
                    ..MOST_WAITING => Ok(()),
                    _ if turn.wait() => flush(made),
                    // The error of an earlier block is the one that is shown.
                    _ => Err(Error::reported(1)),
                }
            };
            read.block().records().try_for_each(|record| {
                make(record, draft, &mut emit).map_err(|it| it.while_reading(&name, record.number))
            })
        },
        finish: |(.., made): &mut State| flush(made),
    };
    let new_state = || (BlockBuf::new(&old), Draft::new(&new, fit), BlockBuf::new(&new));
    parallel::in_order(parallel::threads(), new_state, stage).map(drop)
}

/// From a wide table to a long one.
pub struct Unpivot {
    /// The fields of the result: those that stay, then the name and the value.
    pub reshape: Reshape,
    folded: Vec<Column>,
}

impl Unpivot {
    /// Each of `folded` becomes a record. The two new fields are NAME and VALUE unless they are named.
    pub fn new(old: &Schema, folded: &[&Column], names: [Option<&str>; 2]) -> Result<Self> {
        let folded = without_repeats(folded);
        let kept = old.columns().iter().filter(|column| !among(&folded, column));
        let mut namer = Naming::USUAL.avoiding(kept.map(|column| column.name.as_str()));
        let mut name_or = |given: Option<&str>, usual: &str, option: &str| {
            let name = given.map_or_else(|| namer.fresh(usual), str::to_owned);
            if given.is_none() && name != usual {
                let note =
                    format!("{usual} is taken, so the new field is {name}; {option} names it");
                notice::warn(Error::data(note));
            }
            name
        };
        let mut recoding = Recoding::new(old, old.encoding());
        let longest = folded.iter().map(|it| recoding.take_text(&it.name).max(1)).max();
        let name =
            fit::text_field(&name_or(names[0], "NAME", "--names"), longest.unwrap_or(1), false);
        let fields = folded.iter().map(|column| column.field().clone());
        let common = fields.reduce(|all, next| fit::common_field(&all, &next));
        let common = common.ok_or_else(|| Error::usage("no field is named"))?;
        let value =
            Field { counter: None, ..common.renamed(name_or(names[1], "VALUE", "--values")) };
        let slots =
            splice(old, &folded, old.columns().len(), [&name, &value].map(Slot::made).into());
        Ok(Self {
            reshape: Reshape::new(old, slots)?,
            folded: folded.into_iter().cloned().collect(),
        })
    }

    /// How many records the result has, given those of the input.
    pub fn count(&self, records: u64) -> Option<u64> {
        records.checked_mul(self.folded.len() as u64)
    }

    /// Writes the result.
    pub fn write(&self, reader: &mut Reader, writer: &mut Writer, fit: Fit) -> Result<()> {
        let columns = self.reshape.schema().columns();
        let [name, value] = [2, 1].map(|from_end| &columns[columns.len() - from_end]);
        let kept = Projection::with_flag(self.reshape.pairs());
        multiply(reader, writer, fit, &|record, draft, emit| {
            kept.apply(record, draft)?;
            self.folded.iter().try_for_each(|column| {
                draft.set(name, Value::text(&column.name))?;
                draft.copy(value, column, record)?;
                emit(draft.bytes())
            })
        })
    }
}

/// Writes a copy of each record for each item of its `list`.
pub fn explode(
    reader: &mut Reader,
    list: &Column,
    separator: &str,
    writer: &mut Writer,
) -> Result<()> {
    if list.kind.family() != Family::Text {
        let note = format!(
            "a {} field holds no lists; --type {}:C reads a column of text input as text",
            list.kind.family(),
            list.name
        );
        notice::warn(Error::data(note).in_field(&list.name).in_file(reader.name()));
    }
    let mut stored = Vec::new();
    // No cell can hold a separator that its encoding lacks.
    if list.encoding().encode_into(separator, &mut stored).is_err() {
        return reader.copy_to(writer);
    }
    let finder = Finder::new(&stored);
    multiply(reader, writer, Fit::Exact, &|record, draft, emit| {
        let Value::Text(mut rest) = list.value(record) else { return emit(record.bytes) };
        let Some(mut end) = item_end(rest, &finder, separator) else { return emit(record.bytes) };
        draft.load(record);
        loop {
            draft.set(list, Value::Text(Text { bytes: &rest.bytes[..end], ..rest }))?;
            emit(draft.bytes())?;
            let Some(after) = rest.bytes.get(end + stored.len()..) else { return Ok(()) };
            rest.bytes = after;
            end = item_end(rest, &finder, separator).unwrap_or(after.len());
        }
    })
}

/// Where the first separator starts. In East Asian encodings its bytes may also be part of a letter.
fn item_end(text: Text, finder: &Finder, separator: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + finder.find(&text.bytes[from..])?;
        let through = Text { bytes: &text.bytes[..at + finder.needle().len()], ..text };
        if text.encoding.is_utf8()
            || through.bytes.is_ascii()
            || through.to_str().ends_with(separator)
        {
            return Some(at);
        }
        from = at + 1;
    }
}
