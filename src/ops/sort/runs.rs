//! Sorted runs, one after another in a temporary file, so that no limit on open files applies.

use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use super::Item;
use super::merge::{Cursor, Merge};
use crate::simd::prefetch;
use crate::stream::spill::{self, Budget};
use crate::table::{Result, notice};

/// The least and the most that is read of a run at once.
const SMALLEST_BUFFER: usize = 16 << 10;
const LARGEST_BUFFER: usize = 64 << 10;
/// The buffers of a merge may take this much, however small the budget.
const LEAST_MEMORY: usize = 2 << 20;
/// Lengths take two bytes each. This pair says that they follow it, in eight bytes each.
const LONG_LENGTHS: u32 = u32::MAX;
const LONGEST_HEADER: usize = size_of::<u32>() + size_of::<u128>();

/// Appends an item as a run holds it: the lengths of its key and payload, then both.
#[inline]
pub(super) fn encode(Item { key, payload }: Item, out: &mut Vec<u8>) {
    if key.len().max(payload.len()) < u16::MAX.into() {
        out.extend_from_slice(&((payload.len() << 16 | key.len()) as u32).to_le_bytes());
    } else {
        out.extend_from_slice(&LONG_LENGTHS.to_le_bytes());
        out.extend_from_slice(&((payload.len() as u128) << 64 | key.len() as u128).to_le_bytes());
    }
    out.extend_from_slice(key);
    out.extend_from_slice(payload);
}

/// Where the key of the item that `bytes` start with lies, and where its payload ends.
#[inline]
fn decode(bytes: &[u8]) -> Option<(Range<usize>, usize)> {
    let (short, rest) = bytes.split_first_chunk()?;
    let (start, key_len, payload_len) = match u32::from_le_bytes(*short) as usize {
        lengths if lengths != LONG_LENGTHS as usize => {
            (short.len(), lengths & 0xFFFF, lengths >> 16)
        }
        _ => {
            let lengths = u128::from_le_bytes(*rest.first_chunk()?);
            (LONGEST_HEADER, lengths as u64 as usize, (lengths >> 64) as usize)
        }
    };
    Some((start..start + key_len, start + key_len + payload_len))
}

#[derive(Clone)]
struct Run {
    file: Arc<File>,
    bytes: Range<u64>,
    /// The buffer that it needs, which holds its longest item.
    need: usize,
}

fn need_of(runs: &[Run]) -> usize {
    runs.iter().map(|run| run.need).sum()
}

pub(super) struct Runs {
    budget: Budget,
    ended: Vec<Run>,
    /// The one being written.
    open: Run,
}

impl Runs {
    pub fn new(budget: &Budget) -> Result<Self> {
        let open = Run { file: Arc::new(spill::file(&budget.folder)?), bytes: 0..0, need: 0 };
        Ok(Self { budget: budget.clone(), ended: Vec::new(), open })
    }

    /// Adds encoded items to the run being written.
    pub fn write(&mut self, items: &[u8]) -> Result<()> {
        self.open.bytes.end += items.len() as u64;
        self.open.file.write_all(items).map_err(|error| spill::failure(&self.budget.folder, error))
    }

    /// Ends the run, whose longest item has `longest_item` bytes.
    pub fn end_run(&mut self, longest_item: usize) {
        self.ended.push(Run { need: longest_item.max(SMALLEST_BUFFER), ..self.open.clone() });
        self.open.bytes.start = self.open.bytes.end;
    }

    fn memory(&self) -> usize {
        self.budget.bytes.max(LEAST_MEMORY)
    }

    fn merge_of(&self, runs: &[Run]) -> Merge<RunCursor> {
        let spare = self.memory().saturating_sub(need_of(runs)) / runs.len().max(1);
        let portion = (SMALLEST_BUFFER + spare).min(LARGEST_BUFFER);
        let cursor = |run: &Run| RunCursor {
            unread: run.clone(),
            portion,
            buffer: Vec::new(),
            key: 0..0,
            end: 0,
        };
        Merge::new(runs.iter().map(cursor).collect())
    }

    /// All the runs as one sequence. If the budget has no buffer for each, just enough of them are
    /// first merged into longer ones.
    pub fn merge(mut self) -> Result<Merge<RunCursor>> {
        while self.ended.len() > 2 && need_of(&self.ended) > self.memory() {
            let (mut longer, mut left) = (Self::new(&self.budget)?, &self.ended[..]);
            let mut excess = need_of(left) - self.memory();
            while !left.is_empty() && excess > 0 && longer.ended.len() + left.len() > 2 {
                let group;
                (group, left) = left.split_at(self.group_len(left, excess));
                let need = group.iter().map(|run| run.need).max().unwrap_or(0);
                longer.write_merged(self.merge_of(group))?;
                longer.end_run(need);
                excess = excess.saturating_sub(need_of(group) - need);
            }
            self = Self { ended: [&longer.ended, left].concat(), ..longer };
        }
        Ok(self.merge_of(&self.ended))
    }

    /// How many of `runs` to merge next: those that save `excess`, or as many as fit, but at least two.
    fn group_len(&self, runs: &[Run], excess: usize) -> usize {
        let (mut total, mut greatest) = (0, 0);
        let wanted = runs.iter().take_while(|run| {
            let saved = total - greatest;
            (total, greatest) = (total + run.need, run.need.max(greatest));
            saved < excess && total <= self.memory()
        });
        wanted.count().max(2).min(runs.len())
    }

    fn write_merged(&mut self, mut merge: Merge<RunCursor>) -> Result<()> {
        let mut items = Vec::new();
        while merge.advance()? {
            encode(merge.item(), &mut items);
            if items.len() >= LARGEST_BUFFER {
                self.write(items.drain(..).as_slice())?;
                notice::progress("bytes merged", self.open.bytes.end, None);
            }
        }
        self.write(&items)
    }
}

pub(super) struct RunCursor {
    unread: Run,
    /// How much is read at once.
    portion: usize,
    buffer: Vec<u8>,
    /// Where the current item's key lies in the buffer. Its payload follows, up to `end`.
    key: Range<usize>,
    end: usize,
}

impl RunCursor {
    /// Drops the items that are done with and reads on, to `wanted` bytes or more. Returns false if
    /// the run has no more.
    #[cold]
    fn refill(&mut self, wanted: usize) -> Result<bool> {
        let (Run { file, bytes, .. }, kept) = (&mut self.unread, self.buffer.len() - self.end);
        self.buffer.copy_within(std::mem::take(&mut self.end).., 0);
        let more = ((wanted.max(self.portion) - kept) as u64).min(bytes.end - bytes.start);
        self.buffer.reserve_exact((kept + more as usize).saturating_sub(self.buffer.len()));
        self.buffer.resize(kept + more as usize, 0);
        file.read_exact_at(&mut self.buffer[kept..], bytes.start)?;
        bytes.start += more;
        Ok(more > 0)
    }
}

impl Cursor for RunCursor {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        loop {
            let rest = &self.buffer[self.end..];
            let (key, len) = decode(rest).unwrap_or((0..0, LONGEST_HEADER));
            if len <= rest.len() {
                // The processor cannot follow so many runs by itself.
                [len + 63, 2 * len].into_iter().filter_map(|at| rest.get(at)).for_each(prefetch);
                (self.key, self.end) = (self.end + key.start..self.end + key.end, self.end + len);
                return Ok(true);
            }
            if !self.refill(len)? {
                return Ok(false);
            }
        }
    }

    #[inline]
    fn item(&self) -> Item<'_> {
        Item { key: &self.buffer[self.key.clone()], payload: &self.buffer[self.key.end..self.end] }
    }
}
