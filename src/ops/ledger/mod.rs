//! Records and their new values, put aside until the fields that hold them can be sized.
//!
//! Each value is worked out once. Threads fill [`Entries`], the [`Ledger`] keeps those in a temporary
//! file, and at the end all cores turn them into records of the final schema.

mod need;

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

pub use need::Need;

use crate::ops::expr::{pack, take_array, unpack};
use crate::stream::parallel::{self, Stage};
use crate::stream::{Writer, spill};
use crate::table::{
    BlockBuf, Column, Context, Draft, Field, Fit, Projection, Record, Result, Schema, Value,
};

/// Then its number, its length and its bytes. What follows is about this record.
const RECORD: u8 = 0;
/// Then the position of a field, and a packed value.
const VALUE: u8 = 1;
/// Then the position of a field, and that of the one whose cell it takes.
const COPY: u8 = 2;

/// Some records, each with its new values.
#[derive(Clone, Debug)]
pub struct Entries {
    bytes: Vec<u8>,
    needs: Vec<Need>,
}

impl Entries {
    /// Starts on a record.
    #[inline]
    pub fn begin(&mut self, record: Record) {
        self.bytes.push(RECORD);
        self.bytes.extend_from_slice(&record.number.to_le_bytes());
        self.bytes.extend_from_slice(&record.bytes.len().to_le_bytes());
        self.bytes.extend_from_slice(record.bytes);
    }

    #[inline]
    fn mark(&mut self, tag: u8, position: usize) {
        let [a, b, c, d] = (position as u32).to_le_bytes();
        self.bytes.extend_from_slice(&[tag, a, b, c, d]);
    }

    /// Gives the field at `position` a value, whose text is UTF-8.
    #[inline]
    pub fn set(&mut self, position: usize, value: Value) {
        self.needs[position].take(value);
        self.mark(VALUE, position);
        pack(value, &mut self.bytes);
    }

    /// Gives it another cell of the record, as [`Draft::copy`] does.
    pub fn copy(&mut self, position: usize, source: &Column, record: Record) {
        self.needs[position].take(source.quiet_value(record));
        self.mark(COPY, position);
        self.bytes.extend_from_slice(&source.index().to_le_bytes());
    }

    /// The entries so far, for a caller that has to reorder them.
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        &mut self.bytes
    }
}

/// All the entries of a table, in order.
pub struct Ledger {
    file: File,
    folder: PathBuf,
    needs: Vec<Need>,
    pages: u64,
}

impl Ledger {
    /// An empty one in `folder`. The first of `needs` are for the fields that the records have.
    pub fn new(needs: Vec<Need>, folder: &Path) -> Result<Self> {
        Ok(Self { file: spill::file(folder)?, folder: folder.to_owned(), needs, pages: 0 })
    }

    /// Empty entries for it.
    pub fn entries(&self) -> Entries {
        Entries { bytes: Vec::new(), needs: self.needs.clone() }
    }

    /// Takes the next entries, and leaves them empty.
    pub fn append(&mut self, Entries { bytes, needs }: &mut Entries) -> Result<()> {
        self.needs.iter_mut().zip(needs).for_each(|(all, some)| all.merge(some));
        self.pages += 1;
        let written = self
            .file
            .write_all(&bytes.len().to_le_bytes())
            .and_then(|()| self.file.write_all(bytes));
        bytes.clear();
        written.map_err(|error| spill::failure(&self.folder, error))
    }

    /// The fields that hold it all.
    pub fn fields(&self) -> Vec<Field> {
        self.needs.iter().map(Need::field).collect()
    }

    /// Writes the records, which are of `old` and came from the file `name`, with their new values.
    /// `store` puts a value in its cell.
    pub fn write(
        mut self,
        (old, name): (&Schema, &Path),
        fit: Fit,
        store: fn(&mut Draft, &Column, Value) -> Result<()>,
        writer: &mut Writer,
    ) -> Result<()> {
        let new = &writer.schema().clone();
        let projection = Projection::with_flag(old.columns().iter().zip(new.columns()));
        let replay = Replay { old, new, projection, store };
        self.file.rewind()?;
        let threads = if self.pages > 1 { parallel::threads() } else { 1 };
        type State = (Vec<u8>, Draft, BlockBuf);
        let stage = Stage {
            start: |(page, ..): &mut State| {
                self.next_page(page).map_err(|error| spill::failure(&self.folder, error))
            },
            work: |(page, draft, out): &mut State, _: parallel::Turn| {
                replay.page(page, draft, out).in_file(name)
            },
            finish: |(.., out): &mut State| writer.write_block(out.block()),
        };
        let new_state = || (Vec::new(), Draft::new(new, fit), BlockBuf::new(new));
        parallel::in_order(threads, new_state, stage).map(drop)
    }

    fn next_page(&mut self, page: &mut Vec<u8>) -> std::io::Result<bool> {
        let Some(left) = self.pages.checked_sub(1) else { return Ok(false) };
        self.pages = left;
        let mut len = [0; size_of::<usize>()];
        self.file.read_exact(&mut len)?;
        page.resize(usize::from_le_bytes(len), 0);
        self.file.read_exact(page).map(|()| true)
    }
}

struct Replay<'a> {
    old: &'a Schema,
    new: &'a Schema,
    projection: Projection,
    store: fn(&mut Draft, &Column, Value) -> Result<()>,
}

impl Replay<'_> {
    fn page(&self, mut page: &[u8], draft: &mut Draft, out: &mut BlockBuf) -> Result<()> {
        out.clear();
        while let Some(record) = take_record(&mut page) {
            self.record(record, &mut page, draft).at_record(record.number)?;
            out.push(draft.bytes());
        }
        Ok(())
    }

    #[inline]
    fn record(&self, record: Record, page: &mut &[u8], draft: &mut Draft) -> Result<()> {
        draft.clear();
        self.projection.apply(record, draft)?;
        while let &[tag @ (VALUE | COPY), a, b, c, d, ref rest @ ..] = *page {
            let column = &self.new.columns()[u32::from_le_bytes([a, b, c, d]) as usize];
            *page = rest;
            if tag == VALUE {
                (self.store)(draft, column, unpack(page))?;
            } else if let Some(source) = take_array(page) {
                draft.copy(column, &self.old.columns()[usize::from_le_bytes(source)], record)?;
            }
        }
        Ok(())
    }
}

#[inline]
fn take_record<'a>(page: &mut &'a [u8]) -> Option<Record<'a>> {
    let [_tag, number @ ..] = take_array::<9>(page)?;
    let len = usize::from_le_bytes(take_array(page)?);
    Some(Record { bytes: page.split_off(..len)?, number: u64::from_le_bytes(number) })
}
