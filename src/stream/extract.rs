//! Rows that have been fetched wait in a temporary file, and are then written as a table.

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Seek, Write};

use super::{Destination, spill};
use crate::format::sql::fields::{self, Holder};
use crate::format::sql::{Cell, Profile, SqlColumn};
use crate::table::{Context, Draft, Encoding, Error, Fit, Result, Schema, notice};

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

    /// Writes the rows as a table whose text is in `encoding`. With `plain`, its fields keep to the
    /// types of dBASE III.
    pub fn write(self, destination: Destination, encoding: Encoding, plain: bool) -> Result<()> {
        let holders = self.columns.iter().zip(&self.profiles);
        let holders: Vec<_> =
            holders.map(|(column, profile)| Holder::new(column, profile, plain)).collect();
        let schema = Schema::settle(fields::named_apart(&holders), encoding, None)?;
        let mut spool =
            self.spool.into_inner().map_err(|error| spool_failure(error.into_error()))?;
        spool.rewind()?;
        let mut spool = BufReader::with_capacity(SPOOL_BUFFER, spool);
        let mut writer = destination.table(&schema, Some(self.count))?;
        let (mut draft, mut buffer) = (Draft::new(&schema, Fit::Exact), Vec::new());
        for number in 1..=self.count {
            draft.clear();
            for (holder, column) in holders.iter().zip(schema.columns()) {
                let cell = read_cell(&mut spool, &mut buffer).map_err(spool_failure)?;
                holder.store(cell, column, &mut draft).at_record(number)?;
            }
            writer.write(draft.bytes())?;
        }
        writer.finish()
    }
}
