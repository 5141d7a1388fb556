//! The first records of each group.
//!
//! Records are sorted by their group and then by their keys, and counted on the way out. Most never
//! get that far: each thread remembers the best keys that it has seen of each group.

use std::collections::BinaryHeap;

use super::chunk::Chunk;
use super::{Keep, SortKeys, Sorted, Sorter};
use crate::ops::keys::{Blanks, Dictionary, Keys};
use crate::stream::spill::Budget;
use crate::stream::{Reader, Writer, parallel};
use crate::table::{Block, Record, Result, notice};

/// With more than this to remember, a thread is no faster for it.
const MOST_REMEMBERED: usize = 4 << 20;
/// About what a group or a key costs to remember, beyond the key's bytes.
const OVERHEAD: usize = 64;

/// The least keys of each group, for as many as there is room.
struct Shortlists {
    groups: Dictionary,
    lists: Vec<BinaryHeap<Vec<u8>>>,
    top: u64,
    room: usize,
}

impl Shortlists {
    /// Whether the record at `index`, whose key is `key`, may yet be among the first of its group.
    fn admit(&mut self, groups: &Keys, index: usize, key: &[u8]) -> bool {
        let place = match (self.groups.find(groups, index), groups.get(index)) {
            (Some(place), _) => place as usize,
            (None, Some(group)) if self.room > 0 => {
                self.groups.insert(group, self.lists.len() as u32);
                self.lists.push(BinaryHeap::new());
                self.room = self.room.saturating_sub(OVERHEAD + key.len());
                self.lists.len() - 1
            }
            (None, _) => return true,
        };
        let list = &mut self.lists[place];
        if (list.len() as u64) < self.top {
            if self.room > 0 {
                self.room = self.room.saturating_sub(OVERHEAD + key.len());
                list.push(key.to_vec());
            }
            return true;
        }
        let worst = list.peek_mut().filter(|worst| key < worst.as_slice());
        worst.map(|mut worst| key.clone_into(&mut worst)).is_some()
    }
}

/// The records that may be among the first of their groups, in order.
pub struct Tops {
    sorted: Sorted,
    by: SortKeys,
    top: u64,
}

impl Tops {
    /// Reads all the records. With `unique`, a group has only the first of each key.
    pub fn read(
        reader: &mut Reader,
        [by, keys]: [SortKeys; 2],
        top: u64,
        unique: bool,
        budget: &Budget,
    ) -> Result<Self> {
        type State = (SortKeys, Keys, Shortlists, Chunk);
        let (columns, keys, threads) = (by.columns(), by.clone().then(keys), parallel::threads());
        // A key that repeats would take several places on a list.
        let room = if unique { 0 } else { MOST_REMEMBERED.min(budget.bytes / 8 / threads) };
        let new_state = || {
            let lists = Shortlists { groups: Dictionary::default(), lists: Vec::new(), top, room };
            (keys.clone(), Keys::default(), lists, Chunk::default())
        };
        let sift = |block: Block, (keys, groups, lists, batch): &mut State| {
            batch.clear();
            groups.read(&columns, block, Blanks::AreValues);
            for (index, record) in block.records().enumerate() {
                if record.is_deleted() {
                    notice::deleted_records("candidates", record.number);
                }
                let key = keys.of(record);
                if lists.admit(groups, index, key) {
                    batch.push(key, record.bytes);
                }
            }
            Ok(())
        };
        let mut sorter = Sorter::keeping(budget, Keep { unique, top: None });
        reader.in_parallel(threads, new_state, sift, |(.., batch)| sorter.append(batch))?;
        Ok(Self { sorted: sorter.finish()?, by, top })
    }

    /// Writes the first of each group.
    pub fn write_to(mut self, writer: &mut Writer) -> Result<()> {
        let (mut group, mut seen) = (Vec::new(), 0);
        while let Some(item) = self.sorted.next_item()? {
            if seen == 0 || !item.key.starts_with(&group) {
                self.by.of(Record { bytes: item.payload, number: 0 }).clone_into(&mut group);
                seen = 0;
            }
            seen += 1;
            if seen <= self.top {
                writer.write(item.payload)?;
            }
        }
        Ok(())
    }
}
