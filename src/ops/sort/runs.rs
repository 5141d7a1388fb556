//! Sorted runs, one after another in a single temporary file, so that no limit on open files applies.

use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Item;
use super::merge::{Cursor, Merge};
use crate::stream::spill;
use crate::table::{Result, notice};

/// The most runs merged at once, and the buffer that each gets.
const FAN_IN: usize = 128;
const BUFFER: usize = 64 << 10;
/// An item starts with the lengths of its key and payload.
const LENGTHS: usize = 16;

/// Appends an item as a run holds it.
#[inline]
pub(super) fn encode(item: Item, out: &mut Vec<u8>) {
    out.extend_from_slice(
        &((item.payload.len() as u128) << 64 | item.key.len() as u128).to_le_bytes(),
    );
    out.extend_from_slice(item.key);
    out.extend_from_slice(item.payload);
}

pub(super) struct Runs {
    file: Arc<File>,
    folder: PathBuf,
    runs: Vec<Range<u64>>,
    len: u64,
}

impl Runs {
    pub fn new(folder: &Path) -> Result<Self> {
        Ok(Self {
            file: Arc::new(spill::file(folder)?),
            folder: folder.to_owned(),
            runs: Vec::new(),
            len: 0,
        })
    }

    /// Adds encoded items to the run being written.
    pub fn write(&mut self, items: &[u8]) -> Result<()> {
        self.len += items.len() as u64;
        self.file.write_all(items).map_err(|error| spill::failure(&self.folder, error))
    }

    pub fn end_run(&mut self) {
        self.runs.push(self.runs.last().map_or(0, |last| last.end)..self.len);
    }

    fn merge_of(&self, runs: &[Range<u64>]) -> Merge<RunCursor> {
        let cursor = |run: &Range<u64>| RunCursor {
            file: self.file.clone(),
            unread: run.clone(),
            buffer: Vec::new(),
            key: 0..0,
            end: 0,
        };
        Merge::new(runs.iter().map(cursor).collect())
    }

    /// All the runs as one sequence. Too many for one merge are first merged into fewer.
    pub fn merge(mut self) -> Result<Merge<RunCursor>> {
        let mut items = Vec::new();
        while self.runs.len() > FAN_IN {
            let mut longer = Self::new(&self.folder)?;
            for group in self.runs.chunks(FAN_IN) {
                let mut merge = self.merge_of(group);
                while merge.advance()? {
                    encode(merge.item(), &mut items);
                    if items.len() >= BUFFER {
                        longer.write(items.drain(..).as_slice())?;
                        notice::progress("bytes merged", longer.len, Some(self.len));
                    }
                }
                longer.write(items.drain(..).as_slice())?;
                longer.end_run();
            }
            self = longer;
        }
        Ok(self.merge_of(&self.runs))
    }
}

pub(super) struct RunCursor {
    file: Arc<File>,
    unread: Range<u64>,
    buffer: Vec<u8>,
    /// Where the current item's key lies in the buffer. Its payload follows, up to `end`.
    key: Range<usize>,
    end: usize,
}

impl RunCursor {
    /// Drops the items that are done with, and reads on until the buffer holds `wanted` bytes or more.
    #[cold]
    fn refill(&mut self, wanted: usize) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.end));
        let kept = self.buffer.len();
        let more = ((wanted.max(BUFFER) - kept) as u64).min(self.unread.end - self.unread.start);
        self.buffer.resize(kept + more as usize, 0);
        self.file.read_exact_at(&mut self.buffer[kept..], self.unread.start)?;
        self.unread.start += more;
        Ok(())
    }
}

impl Cursor for RunCursor {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        if self.buffer.len() - self.end < LENGTHS {
            self.refill(LENGTHS)?;
        }
        let Some(lengths) = self.buffer[self.end..].first_chunk().copied().map(u128::from_le_bytes)
        else {
            return Ok(false);
        };
        let (key_len, payload_len) = (lengths as u64 as usize, (lengths >> 64) as usize);
        if self.buffer.len() - self.end < LENGTHS + key_len + payload_len {
            self.refill(LENGTHS + key_len + payload_len)?;
        }
        self.key = self.end + LENGTHS..self.end + LENGTHS + key_len;
        self.end = self.key.end + payload_len;
        Ok(true)
    }

    #[inline]
    fn item(&self) -> Item<'_> {
        Item { key: &self.buffer[self.key.clone()], payload: &self.buffer[self.key.end..self.end] }
    }
}
