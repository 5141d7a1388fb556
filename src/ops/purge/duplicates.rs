//! Finding the records that repeat a key.
//!
//! A first pass sorts the keys, each with the number of its record, and so marks the records that
//! are to go. A second pass can then leave them out and keep the order of the rest.

use std::collections::VecDeque;
use std::slice;

use crate::ops::keys::{self, Blanks};
use crate::ops::sort::numbered::{pack, unpack};
use crate::ops::sort::{Sorted, Sorter};
use crate::stream::Reader;
use crate::stream::spill::Budget;
use crate::table::{Column, Record, Result};

/// Replaces `key` by that of the record. Blanks are values like any other.
fn load_key(columns: &[Column], record: Record, key: &mut Vec<u8>) {
    key.clear();
    keys::write_key(columns, record, Blanks::AreValues, key);
}

/// Which records count as duplicates.
#[derive(Clone, Debug)]
pub struct Duplicates {
    /// The fields that they agree in.
    pub keys: Vec<Column>,
    /// The one of a group that stays: from 1, or from -1 for the last.
    pub nth: i64,
    /// Whether to find the fields that vary within a group.
    pub drop_varying: bool,
}

/// A set of record numbers, at a bit for each.
#[derive(Debug, Default)]
pub(super) struct Marks(Vec<u64>);

impl Marks {
    fn add(&mut self, number: u64) {
        let word = (number / 64) as usize;
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (number % 64);
    }

    #[inline]
    pub fn contains(&self, number: u64) -> bool {
        self.0.get((number / 64) as usize).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}

/// The records of one group that may yet be the one to stay, which is the first of them at its end.
#[derive(Default)]
struct Candidates {
    numbers: VecDeque<u64>,
    seen: u64,
    are_deleted: bool,
}

impl Candidates {
    fn offer(&mut self, record: Record, nth: i64, marks: &mut Marks) {
        // A live record never makes way for a deleted one, which a later purge would take too.
        if self.are_deleted && !record.is_deleted() {
            self.numbers.drain(..).for_each(|number| marks.add(number));
            self.seen = 0;
        }
        if self.seen == 0 {
            self.are_deleted = record.is_deleted();
        }
        if record.is_deleted() != self.are_deleted || self.seen as i64 == nth {
            return marks.add(record.number);
        }
        self.seen += 1;
        self.numbers.push_back(record.number);
        if self.numbers.len() as u64 > nth.min(-1).unsigned_abs() {
            self.numbers.pop_front().into_iter().for_each(|number| marks.add(number));
        }
    }

    fn settle(&mut self, marks: &mut Marks) {
        self.numbers.drain(..).skip(1).for_each(|number| marks.add(number));
        self.seen = 0;
    }
}

/// What the first pass found.
#[derive(Debug)]
pub(super) struct Repeats {
    pub keys: Vec<Column>,
    /// The records to remove.
    pub marks: Marks,
    /// The positions of the fields that vary within a group, in order.
    pub varying: Vec<usize>,
}

impl Duplicates {
    /// Compares the records that `takes_part` accepts, and returns a reader of them all again.
    pub(super) fn find(
        self,
        reader: Reader,
        budget: &Budget,
        mut takes_part: impl FnMut(Record) -> Result<bool>,
    ) -> Result<(Reader, Repeats)> {
        let (mut sorter, mut key, mut payload) = (Sorter::new(budget), Vec::new(), Vec::new());
        let reader = reader.first_pass(&budget.folder, |block| {
            for record in block.records() {
                if takes_part(record)? {
                    load_key(&self.keys, record, &mut key);
                    // Unless its cells are to be compared, its flag is all that is wanted.
                    let bytes = if self.drop_varying { record.bytes } else { &record.bytes[..1] };
                    pack(Record { bytes, ..record }, &mut payload);
                    sorter.push(&key, &payload)?;
                }
            }
            Ok(())
        })?;
        let watched = if self.drop_varying { reader.schema().columns() } else { &[] };
        let repeats = self.mark(sorter.finish()?, watched)?;
        Ok((reader, repeats))
    }

    fn mark(self, mut sorted: Sorted, watched: &[Column]) -> Result<Repeats> {
        let (mut marks, mut steady) = (Marks::default(), watched.iter().collect::<Vec<_>>());
        let [mut key, mut first, mut ours, mut theirs] = [const { Vec::new() }; 4];
        let mut candidates = Candidates::default();
        while let Some(item) = sorted.next_item()? {
            if first.is_empty() || item.key != key {
                candidates.settle(&mut marks);
                item.key.clone_into(&mut key);
                item.payload.clone_into(&mut first);
            }
            let (earlier, later) = (unpack(&first), unpack(item.payload));
            steady.retain(|&column| {
                load_key(slice::from_ref(column), earlier, &mut ours);
                load_key(slice::from_ref(column), later, &mut theirs);
                ours == theirs
            });
            candidates.offer(later, self.nth, &mut marks);
        }
        candidates.settle(&mut marks);
        let is_steady =
            |index: &usize| steady.binary_search_by_key(index, |column| column.index()).is_ok();
        let varying = (0..watched.len()).filter(|index| !is_steady(index)).collect();
        Ok(Repeats { keys: self.keys, marks, varying })
    }
}
