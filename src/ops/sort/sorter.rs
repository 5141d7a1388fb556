//! Sorting within a memory budget.

use std::ops::Range;

use super::Item;
use super::chunk::Chunk;
use super::merge::{Cursor, Merge};
use super::runs::{self, RunCursor, Runs};
use crate::stream::Writer;
use crate::stream::parallel::{self, Stage};
use crate::stream::spill::Budget;
use crate::table::{BlockBuf, Result, normalise_flag, notice};

/// A chunk of this size is taken for the start of a large one.
const SMALL_CHUNK: usize = 1 << 20;

/// Which of the sorted items are wanted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Keep {
    /// Only the first of each key.
    pub unique: bool,
    /// Only this many from the start.
    pub top: Option<u64>,
}

/// Takes items, and gives them back in the order of their keys; equal keys in the order they came.
pub struct Sorter {
    budget: Budget,
    keep: Keep,
    chunk: Chunk,
    /// The size at which the chunk next needs attention.
    checkpoint: usize,
    runs: Option<Runs>,
    /// No item with this key or a later one can be among the top.
    cutoff: Option<Vec<u8>>,
}

impl Sorter {
    /// A sorter that keeps every item.
    pub fn new(budget: &Budget) -> Self {
        Self::keeping(budget, Keep::default())
    }

    /// A sorter that keeps some.
    pub fn keeping(budget: &Budget, keep: Keep) -> Self {
        let checkpoint = budget.bytes.min(SMALL_CHUNK);
        Self {
            budget: budget.clone(),
            keep,
            chunk: Chunk::default(),
            checkpoint,
            runs: None,
            cutoff: None,
        }
    }

    /// Adds an item. No key may be the start of a longer one.
    #[inline]
    pub fn push(&mut self, key: &[u8], payload: &[u8]) -> Result<()> {
        if self.cutoff.as_deref().is_none_or(|cutoff| key < cutoff) {
            self.chunk.push(key, payload);
        }
        if self.chunk.bytes() >= self.checkpoint { self.make_room() } else { Ok(()) }
    }

    /// Adds the items of an unsorted chunk.
    pub(super) fn append(&mut self, batch: &Chunk) -> Result<()> {
        if self.cutoff.is_none() && self.chunk.bytes() + batch.bytes() < self.checkpoint {
            self.chunk.append(batch);
            return Ok(());
        }
        let mut key = Vec::new();
        (0..batch.len()).try_for_each(|rank| {
            batch.load_key(rank, &mut key);
            self.push(&key, batch.payload(rank))
        })
    }

    #[cold]
    fn make_room(&mut self) -> Result<()> {
        // An item takes more than 16 bytes, so this also keeps their number within a chunk's limit.
        let most = self.budget.bytes.min(Chunk::MOST_ITEMS.saturating_mul(16));
        let too_many = self
            .keep
            .top
            .filter(|&top| self.chunk.len() as u64 / 2 > top && self.chunk.bytes() < most / 3 * 2);
        if let Some(top) = too_many {
            self.keep_top(top as usize);
        } else if self.chunk.bytes() >= most {
            self.spill()?;
        }
        let small = self.chunk.bytes() < SMALL_CHUNK || self.keep.top.is_some();
        self.checkpoint =
            if small { most.min(SMALL_CHUNK.max(2 * self.chunk.bytes())) } else { most };
        if !small {
            self.chunk.expect(most / (self.chunk.bytes() / self.chunk.len()), most, most);
        }
        Ok(())
    }

    fn keep_top(&mut self, top: usize) {
        let mut all = std::mem::take(&mut self.chunk);
        all.sort();
        let mut key = Vec::new();
        for rank in
            (0..all.len()).filter(|&rank| !(self.keep.unique && all.repeats_key(rank))).take(top)
        {
            all.load_key(rank, &mut key);
            self.chunk.push(&key, all.payload(rank));
        }
        if self.chunk.len() == top {
            self.cutoff = Some(key);
        }
    }

    fn spill(&mut self) -> Result<()> {
        let mut chunk = std::mem::take(&mut self.chunk);
        chunk.sort();
        let mut runs = self.runs.take().map_or_else(|| Runs::new(&self.budget.folder), Ok)?;
        let encode = |ranks: Range<usize>, (key, items): &mut (Vec<u8>, Vec<u8>)| {
            items.clear();
            for rank in ranks {
                chunk.load_key(rank, key);
                runs::encode(Item { key, payload: chunk.payload(rank) }, items);
            }
        };
        in_stretches(&chunk, chunk.len(), Default::default, encode, |(_, items)| {
            runs.write(items)
        })?;
        runs.end_run();
        self.runs = Some(runs);
        Ok(())
    }

    /// Ends the input.
    pub fn finish(mut self) -> Result<Sorted> {
        if self.runs.is_some() {
            self.spill()?;
        }
        Ok(match self.runs {
            Some(runs) => Sorted(Kept::new(Source::Runs(runs.merge()?), self.keep)),
            None => Sorted::of_chunk(self.chunk, self.keep),
        })
    }
}

/// Goes through the first `len` ranks of a chunk on all cores, a block's worth at a time.
fn in_stretches<S: Send>(
    chunk: &Chunk,
    len: usize,
    new_state: impl Fn() -> S + Sync,
    work: impl Fn(Range<usize>, &mut S) + Sync,
    mut finish: impl FnMut(&mut S) -> Result<()> + Send,
) -> Result<()> {
    let stretch = (BlockBuf::USUAL_BYTES / (chunk.bytes() / chunk.len().max(1)).max(1)).max(1);
    let mut starts = (0..len).step_by(stretch);
    let stage = Stage {
        start: |(ranks, _): &mut (Range<usize>, S)| {
            Ok(starts.next().map(|start| *ranks = start..len.min(start + stretch)).is_some())
        },
        work: |(ranks, state): &mut (Range<usize>, S)| {
            work(ranks.clone(), state);
            Ok(())
        },
        finish: |(ranks, state): &mut (Range<usize>, S)| {
            notice::progress("records sorted", ranks.end as u64, Some(len as u64));
            finish(state)
        },
    };
    parallel::in_order(
        if len > stretch { parallel::threads() } else { 1 },
        || (0..0, new_state()),
        stage,
    )
    .map(drop)
}

enum Source {
    Memory { chunk: Chunk, next: usize, key: Vec<u8> },
    Runs(Merge<RunCursor>),
}

impl Cursor for Source {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        match self {
            Self::Runs(merge) => merge.advance(),
            Self::Memory { chunk, next, .. } if *next == chunk.len() => Ok(false),
            Self::Memory { chunk, next, key } => {
                chunk.load_key(*next, key);
                *next += 1;
                Ok(true)
            }
        }
    }

    #[inline]
    fn item(&self) -> Item<'_> {
        match self {
            Self::Runs(merge) => merge.item(),
            Self::Memory { chunk, next, key } => Item { key, payload: chunk.payload(next - 1) },
        }
    }
}

/// The items of a sorted sequence that a [`Keep`] wants.
pub(super) struct Kept<C> {
    cursor: C,
    keep: Keep,
    given: u64,
    previous_key: Vec<u8>,
}

impl<C: Cursor> Kept<C> {
    pub fn new(cursor: C, keep: Keep) -> Self {
        Self { cursor, keep, given: 0, previous_key: Vec::new() }
    }

    #[inline]
    fn next_item(&mut self) -> Result<Option<Item<'_>>> {
        while self.keep.top != Some(self.given) && self.cursor.advance()? {
            if self.keep.unique {
                if self.given > 0 && self.cursor.item().key == self.previous_key {
                    continue;
                }
                self.cursor.item().key.clone_into(&mut self.previous_key);
            }
            self.given += 1;
            return Ok(Some(self.cursor.item()));
        }
        Ok(None)
    }

    /// Writes the payloads, which are records.
    pub fn write_to(mut self, writer: &mut Writer) -> Result<()> {
        while let Some(item) = self.next_item()? {
            writer.write(item.payload)?;
            if self.given.is_multiple_of(1 << 16) {
                notice::progress("records merged", self.given, None);
            }
        }
        Ok(())
    }
}

/// Items in order.
pub struct Sorted(Kept<Source>);

impl Sorted {
    /// The items of a chunk that has them all.
    pub(super) fn of_chunk(mut chunk: Chunk, keep: Keep) -> Self {
        chunk.sort();
        Self(Kept::new(Source::Memory { chunk, next: 0, key: Vec::new() }, keep))
    }

    /// The next item, or `None` at the end.
    #[inline]
    pub fn next_item(&mut self) -> Result<Option<Item<'_>>> {
        self.0.next_item()
    }

    /// Writes the payloads that are left, which must be records.
    pub fn write_to(self, writer: &mut Writer) -> Result<()> {
        let Kept {
            cursor: Source::Memory { chunk, next: 0, .. },
            keep: Keep { unique, top: None },
            ..
        } = &self.0
        else {
            return self.0.write_to(writer);
        };
        let record_len = writer.schema().record_len();
        let gather = |ranks: Range<usize>, block: &mut BlockBuf| {
            block.clear();
            ranks
                .filter(|&rank| !(*unique && chunk.repeats_key(rank)))
                .for_each(|rank| block.push(chunk.payload(rank)));
            if chunk.mapped.is_some() {
                block.bytes_mut().chunks_exact_mut(record_len).for_each(normalise_flag);
            }
        };
        let schema = writer.schema().clone();
        in_stretches(
            chunk,
            chunk.len(),
            || BlockBuf::new(&schema),
            gather,
            |block| writer.write_block(block.block()),
        )
    }
}
