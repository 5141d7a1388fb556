//! Adding records to a table where it lies: all of them or none, at the cost of those alone.
//!
//! The new records and memos first gather in temporary files. They are then copied past the ends
//! of the table and its memo file, where no program looks: the old end mark stays, in place of the
//! first record's flag. One write of the header makes them part of the table, and the flag follows.
//! A note after the new end mark lets the next append put in a flag that a kill kept out.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::input::Watch;
use super::{Destination, Input, Miscount, ReadOptions, Reader, indexes, spill};
use crate::format::dbf::{self, Addition, END_MARK, Header, MemoFormat, MemoReader};
use crate::table::{Block, Context, Counters, Encoding, Error, Result, Schema};

/// Ends the note, after the place of the flag and the flag itself.
const NOTE_MARK: &[u8; 16] = b"dbtools append 1";
const NOTE_LEN: usize = size_of::<u64>() + 1 + NOTE_MARK.len();

/// A file that is to grow.
struct Growing {
    path: PathBuf,
    file: File,
    /// Its length when it was opened.
    len: u64,
    watch: Watch,
}

impl Growing {
    fn open(path: &Path) -> Result<Self> {
        let file = File::options().read(true).write(true).open(path).in_file(path)?;
        let watch = Input::new(file.try_clone()?, Some(path.to_owned()))?.watch().clone();
        Ok(Self { path: path.to_owned(), len: file.metadata()?.len(), file, watch })
    }

    /// Copies the rest of `source` to `position`, and then `last`, and waits until the disk has them.
    fn extend(&self, position: u64, mut source: &File, last: &[u8]) -> io::Result<u64> {
        let mut file = &self.file;
        file.seek(SeekFrom::Start(position))?;
        let end = position + io::copy(&mut source, &mut file)? + last.len() as u64;
        file.write_all(last)?;
        file.set_len(end)?;
        file.sync_data().map(|()| end)
    }

    /// Takes back what was added. If that fails too, it still lies where no program looks.
    fn cut_back(&self) {
        let _ = self.file.set_len(self.len);
    }
}

/// Completes an append that was killed just after its header was written.
fn complete_interrupted(table: &File, header: &Header) -> io::Result<()> {
    let records = header.count.unwrap_or(0).saturating_mul(header.stride as u64);
    let (start, mut note) = (header.len as u64, [0; NOTE_LEN]);
    let end = start.saturating_add(records);
    if table.metadata()?.len() != end.saturating_add(1 + NOTE_LEN as u64) {
        return Ok(());
    }
    table.read_exact_at(&mut note, end + 1)?;
    let Some((place, [flag, mark @ ..])) = note.split_first_chunk() else { return Ok(()) };
    let place = u64::from_le_bytes(*place);
    if mark == NOTE_MARK
        && (start..end).contains(&place)
        && (place - start) % header.stride as u64 == 0
    {
        table.write_all_at(&[*flag], place)?;
        table.set_len(end + 1)?;
    }
    Ok(())
}

/// A table that is taking more records. Dropped, it leaves the table as it was.
pub struct Appender {
    /// Keeps other edits waiting.
    _lock: Destination,
    table: Growing,
    memo_file: Option<Growing>,
    header: Header,
    schema: Schema,
    counters: Counters,
    addition: Addition<File>,
    /// The new records, as the table will have them.
    waiting: File,
    stored: Vec<u8>,
    temp_folder: PathBuf,
    old_count: u64,
    added: u64,
}

impl Appender {
    /// Opens the table, whose text is in `encoding` if that is given. `force` is as for an edit.
    pub fn open(
        path: &Path,
        encoding: Option<Encoding>,
        force: bool,
        temp_folder: &Path,
    ) -> Result<Self> {
        let refuse = |fault: &str| Err(Error::data(fault).in_file(path));
        let mut destination = Destination::editing(path, force)?;
        destination.reorder()?;
        let mut input = Input::open(path)?;
        if !dbf::looks_like_table(input.peek(32)?) {
            return refuse("only a DBF table can be appended to; dbcat without --append joins any");
        }
        let size = input.size();
        let header = Header::read(&mut input, size).in_file(path)?;
        if header.is_imploded(input.peek(6)?, size) || header.has_inline_cells() {
            return refuse(
                "its records are not stored as a table's are; copy it with dbcat -o first",
            );
        }
        complete_interrupted(&Growing::open(path)?.file, &header).in_file(path)?;
        let table = Growing::open(path)?;
        let mut reader = Reader::open(path, &ReadOptions { encoding, ..ReadOptions::default() })?;
        let (schema, provenance) = (reader.schema().clone(), reader.provenance().clone());
        let end = |count: &u64| {
            count.saturating_mul(header.stride as u64).saturating_add(header.len as u64)
        };
        let whole = reader.count().filter(|count| end(count) <= table.len);
        let (Some(old_count), None::<Miscount>) = (whole, provenance.miscount) else {
            return refuse("its count is not that of its records; dbpurge --repair -i mends it");
        };
        let mut counters = Counters::of(&schema);
        if counters.iter().next().is_some() {
            // A counter that another program left behind shows in the last record.
            reader.restrict(old_count.saturating_sub(1)..old_count);
            reader.next_block()?.into_iter().for_each(|last| counters.pass_all(last));
        }
        let memo_file = provenance.memo_file.as_deref().map(Growing::open).transpose()?;
        let continued = |old: &Growing| {
            MemoReader::new(&old.file, MemoFormat::of(schema.dialect()))?
                .continued(spill::file(temp_folder)?)
        };
        Ok(Self {
            addition: Addition::new(
                &header,
                &schema,
                memo_file.as_ref().map(continued).transpose()?,
            ),
            waiting: spill::file(temp_folder)?,
            temp_folder: temp_folder.to_owned(),
            stored: Vec::new(),
            added: 0,
            _lock: destination,
            table,
            memo_file,
            header,
            schema,
            counters,
            old_count,
        })
    }

    /// The structure of the table.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Its autoincrement fields, which the caller moves past each record that it makes.
    pub fn counters(&mut self) -> &mut Counters {
        &mut self.counters
    }

    /// Takes more records.
    pub fn write_block(&mut self, block: Block) -> Result<()> {
        self.stored.clear();
        self.addition.apply(block, &mut self.stored).in_file(&self.table.path)?;
        self.added += block.len() as u64;
        self.waiting
            .write_all(&self.stored)
            .map_err(|error| spill::failure(&self.temp_folder, error))
    }

    /// Makes all the records part of the table.
    pub fn commit(mut self) -> Result<()> {
        if self.added == 0 {
            return Ok(());
        }
        let (table, count) = (&self.table, self.old_count + self.added);
        let mut header = vec![0; self.header.len];
        table.file.read_exact_at(&mut header, 0).in_file(&table.path)?;
        self.header
            .revise(&mut header, count, super::today()?, &self.counters)
            .in_file(&table.path)?;
        let memos = self.addition.memos.take().map(|memos| memos.finish_continuation());
        let memos = memos.transpose().map_err(|error| spill::failure(&self.temp_folder, error))?;
        let files = || self.memo_file.iter().chain([table]);
        files().try_for_each(|growing| growing.watch.check())?;
        let place = self.header.len as u64 + self.old_count * self.header.stride as u64;
        let mut flag = [0];
        self.waiting.read_exact_at(&mut flag, 0)?;
        let memos = self.memo_file.as_ref().zip(memos);
        let end =
            self.copy_past_ends(place, flag, memos.as_ref().map(|(old, (new, _))| (*old, new)));
        let end = end.inspect_err(|_| files().for_each(Growing::cut_back))?;
        if let Some((old, (_, start))) = memos {
            old.file
                .write_all_at(&start, 0)
                .and_then(|()| old.file.sync_data())
                .in_file(&old.path)?;
        }
        let take_in = |file: &File| {
            file.write_all_at(&header, 0)?;
            file.write_all_at(&flag, place)?;
            file.sync_data()?;
            file.set_len(end - NOTE_LEN as u64)
        };
        take_in(&table.file).in_file(&table.path)?;
        indexes::warn_of_stale(&table.path, self.schema.encoding());
        Ok(())
    }

    /// Returns the new length of the table, with its note.
    fn copy_past_ends(
        &self,
        place: u64,
        flag: [u8; 1],
        memos: Option<(&Growing, &File)>,
    ) -> Result<u64> {
        if let Some((old, mut new)) = memos {
            new.rewind().and_then(|()| old.extend(old.len, new, &[])).in_file(&old.path)?;
        }
        let last = [&[END_MARK], &place.to_le_bytes()[..], &flag, NOTE_MARK].concat();
        let copy = |table: &Growing| {
            table.file.write_all_at(&[END_MARK], place)?;
            (&self.waiting).seek(SeekFrom::Start(1))?;
            table.extend(place + 1, &self.waiting, &last)
        };
        copy(&self.table).in_file(&self.table.path)
    }
}
