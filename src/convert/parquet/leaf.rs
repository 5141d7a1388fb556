//! The entries of one stored column, read a batch of whole records at a time.

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescriptor;

use super::meaning::{self, Meaning};
use crate::convert::damaged;
use crate::format::sql::Cell;
use crate::table::{Result, Value};

const BATCH: usize = 512;

/// The entries of some records. Only those that are defined to the full depth have a value.
#[derive(Default)]
struct Batch {
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    len: usize,
    /// The values, spelled one after another, and where each of them ends.
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Batch {
    fn read<T: DataType>(
        reader: &mut ColumnReaderImpl<T>,
        spell: impl Fn(&T::T, &mut Vec<u8>) -> Result<()>,
    ) -> Result<Self> {
        let (mut batch, mut values) = (Self::default(), Vec::new());
        let levels = (Some(&mut batch.definitions), Some(&mut batch.repetitions));
        (_, _, batch.len) =
            reader.read_records(BATCH, levels.0, levels.1, &mut values).map_err(damaged)?;
        for value in &values {
            spell(value, &mut batch.text)?;
            batch.ends.push(batch.text.len());
        }
        Ok(batch)
    }
}

pub struct Leaf<'a> {
    pub meaning: &'a Meaning,
    reader: ColumnReader,
    /// The level of definition at which there is a value.
    depth: i16,
    batch: Batch,
    entry: usize,
    value: usize,
}

impl<'a> Leaf<'a> {
    pub fn new(reader: ColumnReader, column: &ColumnDescriptor, meaning: &'a Meaning) -> Self {
        Self {
            meaning,
            reader,
            depth: column.max_def_level(),
            batch: Batch::default(),
            entry: 0,
            value: 0,
        }
    }

    fn next_batch(&mut self) -> Result<Batch> {
        fn always<T>(spell: impl Fn(&T, &mut Vec<u8>)) -> impl Fn(&T, &mut Vec<u8>) -> Result<()> {
            move |value, out| {
                spell(value, out);
                Ok(())
            }
        }
        use ColumnReader::*;
        let meaning = self.meaning;
        match &mut self.reader {
            BoolColumnReader(reader) => {
                Batch::read(reader, always(|&truth, out| Value::Logical(truth).write(out)))
            }
            Int32ColumnReader(reader) => Batch::read(
                reader,
                always(|&it: &i32, out| meaning.spell_integer(it.into(), (it as u32).into(), out)),
            ),
            Int64ColumnReader(reader) => {
                Batch::read(reader, always(|&it, out| meaning.spell_integer(it, it as u64, out)))
            }
            Int96ColumnReader(reader) => Batch::read(reader, always(meaning::spell_julian)),
            FloatColumnReader(reader) => {
                Batch::read(reader, always(|&it, out| meaning::spell_single(it, out)))
            }
            DoubleColumnReader(reader) => {
                Batch::read(reader, always(|&it, out| Value::double(it).write(out)))
            }
            ByteArrayColumnReader(reader) => {
                Batch::read(reader, |it, out| meaning.spell_bytes(it.data(), out))
            }
            FixedLenByteArrayColumnReader(reader) => {
                Batch::read(reader, |it, out| meaning.spell_bytes(it.data(), out))
            }
        }
    }

    /// How much of the path to the next entry is there.
    pub fn definition(&mut self) -> Result<i16> {
        if self.entry == self.batch.len {
            (self.batch, self.entry, self.value) = (self.next_batch()?, 0, 0);
        }
        match self.batch.len {
            0 => Err(damaged("a column has fewer values than the others")),
            _ => Ok(self.batch.definitions.get(self.entry).copied().unwrap_or(0)),
        }
    }

    /// The depth of the list that the next entry goes on with, or 0 if it begins a record.
    pub fn repetition(&self) -> i16 {
        self.batch.repetitions.get(self.entry).copied().unwrap_or(0)
    }

    pub fn take(&mut self) -> Result<Cell<'_>> {
        let is_there = self.definition()? == self.depth;
        self.entry += 1;
        if !is_there {
            return Ok(Cell::Null);
        }
        let start = self.value.checked_sub(1).map_or(0, |before| self.batch.ends[before]);
        let bytes = &self.batch.text[start..self.batch.ends[self.value]];
        self.value += 1;
        match self.meaning {
            Meaning::Binary => Ok(Cell::Binary(bytes)),
            _ => Ok(Cell::Text(bytes)),
        }
    }
}
