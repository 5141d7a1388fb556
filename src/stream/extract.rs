//! Rows that have been fetched wait in a temporary file, and are then written as a table.

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Seek, Write};

use super::{Destination, Provenance, Reader, Source, spill};
use crate::format::sql::fields::{self, Holder};
use crate::format::sql::{Cell, Profile, SqlColumn};
use crate::table::{BlockBuf, Context, Draft, Encoding, Error, Fit, Result, Schema, notice};

/// Rows that have been fetched and surveyed.
pub struct Extract {
    /// Their columns, which may be described better until the rows are written.
    pub columns: Vec<SqlColumn>,
    profiles: Vec<Profile>,
    /// Each cell as one of the letters below, its length in four bytes, and its bytes.
    spool: BufWriter<File>,
    count: u64,
}

const NULL: u8 = b'n';
const TEXT: u8 = b't';
const BINARY: u8 = b'b';
const SPOOL_BUFFER: usize = 128 << 10;

fn spool_failure(error: std::io::Error) -> Error {
    spill::failure(&std::env::temp_dir(), error)
}

fn read_cell<'b>(spool: &mut impl Read, buffer: &'b mut Vec<u8>) -> std::io::Result<Cell<'b>> {
    let mut head = [0; 5];
    spool.read_exact(&mut head)?;
    let [letter, len @ ..] = head;
    buffer.resize(u32::from_le_bytes(len) as usize, 0);
    spool.read_exact(buffer)?;
    Ok(match letter {
        TEXT => Cell::Text(buffer),
        BINARY => Cell::Binary(buffer),
        _ => Cell::Null,
    })
}

impl Extract {
    /// No rows yet.
    pub fn new(columns: Vec<SqlColumn>) -> Result<Self> {
        let spool = BufWriter::with_capacity(SPOOL_BUFFER, spill::file(&std::env::temp_dir())?);
        Ok(Self { profiles: vec![Profile::default(); columns.len()], columns, spool, count: 0 })
    }

    /// Rows of our own making, in which empty text is NULL where a type has no empty value.
    pub fn of_texts<const N: usize>(
        columns: [SqlColumn; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Result<Self> {
        let mut extract = Self::new(columns.into())?;
        for (index, text) in rows.into_iter().flat_map(|row| row.into_iter().enumerate()) {
            let is_null = text.is_empty() && !extract.columns[index].sql_type.can_be_empty();
            extract.push(index, if is_null { Cell::Null } else { Cell::Text(text.as_bytes()) })?;
        }
        Ok(extract)
    }

    /// Forgets that any column is NOT NULL.
    pub fn allow_nulls(&mut self) {
        self.columns.iter_mut().for_each(|column| column.required = false);
    }

    /// Adds the cell of column `index`. Cells come row by row, in the order of the columns.
    pub fn push(&mut self, index: usize, cell: Cell) -> Result<()> {
        if index == 0 {
            self.count += 1;
            if self.count.is_multiple_of(4096) {
                notice::progress("rows fetched", self.count, None);
            }
        }
        self.profiles[index].take(cell);
        let (letter, bytes) = match cell {
            Cell::Null => (NULL, &[][..]),
            Cell::Text(text) => (TEXT, text),
            Cell::Binary(bytes) => (BINARY, bytes),
        };
        let [a, b, c, d] = (bytes.len() as u32).to_le_bytes();
        let head = self.spool.write_all(&[letter, a, b, c, d]);
        head.and_then(|()| self.spool.write_all(bytes)).map_err(spool_failure)
    }

    /// Writes the rows as [`Self::into_reader`] gives them.
    pub fn write(self, destination: Destination, encoding: Encoding, plain: bool) -> Result<()> {
        let mut rows = self.into_rows(encoding, plain)?;
        let mut writer = destination.table(&rows.schema, Some(rows.count))?;
        for number in 1..=rows.count {
            writer.write(rows.next_record().at_record(number)?)?;
        }
        writer.finish()
    }

    /// The rows as a table whose text is in `encoding`. With `plain`, its fields keep to the types
    /// of dBASE III.
    pub fn into_reader(self, encoding: Encoding, plain: bool) -> Result<Reader> {
        let rows = self.into_rows(encoding, plain)?;
        let (schema, count) = (rows.schema.clone(), Some(rows.count));
        Ok(Reader::new(schema, count, Provenance::default(), Box::new(rows)))
    }

    fn into_rows(self, encoding: Encoding, plain: bool) -> Result<Rows> {
        let holders = self.columns.iter().zip(&self.profiles);
        let holders: Vec<_> =
            holders.map(|(column, profile)| Holder::new(column, profile, plain)).collect();
        let schema = Schema::settle(fields::named_apart(&holders), encoding, None)?;
        let mut spool =
            self.spool.into_inner().map_err(|error| spool_failure(error.into_error()))?;
        spool.rewind()?;
        Ok(Rows {
            spool: BufReader::with_capacity(SPOOL_BUFFER, spool),
            count: self.count,
            draft: Draft::new(&schema, Fit::Exact),
            buffer: Vec::new(),
            holders,
            schema,
        })
    }
}

/// The spool, as it is read back.
struct Rows {
    spool: BufReader<File>,
    count: u64,
    holders: Vec<Holder>,
    schema: Schema,
    draft: Draft,
    buffer: Vec<u8>,
}

impl Rows {
    fn next_record(&mut self) -> Result<&[u8]> {
        self.draft.clear();
        for (holder, column) in self.holders.iter().zip(self.schema.columns()) {
            let cell = read_cell(&mut self.spool, &mut self.buffer).map_err(spool_failure)?;
            holder.store(cell, column, &mut self.draft)?;
        }
        Ok(self.draft.bytes())
    }
}

impl Source for Rows {
    fn fill(&mut self, block: &mut BlockBuf, next: u64, limit: u64) -> Result<()> {
        for number in next..=self.count {
            block.push(self.next_record().at_record(number)?);
            if block.is_full() || block.len() as u64 == limit {
                break;
            }
        }
        Ok(())
    }

    fn jump_to(&mut self, position: u64) -> Result<bool> {
        if position == 0 {
            self.spool.rewind().map_err(spool_failure)?;
        }
        Ok(position == 0)
    }
}
