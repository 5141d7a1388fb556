//! Bringing together the records that share a key, each group in the place of its first.
//!
//! One sort gathers each key's records, which shows the size of the largest group. A second puts
//! the groups back in the order of their first records. Both spill, so any table will do.

use crate::ops::keys::{Blanks, write_key};
use crate::ops::sort::numbered::{pack, unpack};
use crate::ops::sort::{Sorted, Sorter};
use crate::stream::Reader;
use crate::stream::spill::Budget;
use crate::table::{Column, Record, Result};

/// The records of a table, in groups. Deleted records are grouped apart from live ones.
pub(super) struct Groups {
    members: Sorted,
    pub count: u64,
    /// How many records the largest has.
    pub largest: usize,
}

/// One record of a group.
pub(super) struct Member<'a> {
    pub record: Record<'a>,
    pub is_first: bool,
}

impl Groups {
    /// Reads the table, and shows each record to `visit`.
    pub fn read(
        reader: &mut Reader,
        keys: &[&Column],
        blanks: Blanks,
        budget: &Budget,
        mut visit: impl FnMut(Record) -> Result<()>,
    ) -> Result<Self> {
        let half = Budget { bytes: budget.bytes / 2, ..budget.clone() };
        let keys: Vec<_> = keys.iter().copied().cloned().collect();
        let (mut sorter, mut key, mut payload) = (Sorter::new(&half), Vec::new(), Vec::new());
        reader.for_each(|record| {
            visit(record)?;
            let is_alone = blanks == Blanks::MatchNothing
                && keys.iter().any(|column| column.value(record).is_blank());
            key.clear();
            key.extend([u8::from(record.is_deleted()), u8::from(is_alone)]);
            if is_alone {
                key.extend(record.number.to_be_bytes());
            } else {
                write_key(&keys, record, Blanks::AreValues, &mut key);
            }
            pack(record, &mut payload);
            sorter.push(&key, &payload)
        })?;
        Self::in_order_of_first(sorter.finish()?, &half)
    }

    fn in_order_of_first(mut by_key: Sorted, budget: &Budget) -> Result<Self> {
        let (mut sorter, mut key) = (Sorter::new(budget), Vec::new());
        let (mut first, mut size, mut count, mut largest) = (0, 0, 0, 1);
        while let Some(item) = by_key.next_item()? {
            if item.key != key {
                item.key.clone_into(&mut key);
                (first, size, count) = (unpack(item.payload).number, 0, count + 1);
            }
            size += 1;
            largest = largest.max(size);
            sorter.push(&first.to_be_bytes(), item.payload)?;
        }
        Ok(Self { members: sorter.finish()?, count, largest })
    }

    /// The next record, or `None` after the last group.
    pub fn next_member(&mut self) -> Result<Option<Member<'_>>> {
        Ok(self.members.next_item()?.map(|item| {
            let record = unpack(item.payload);
            Member { record, is_first: item.key == record.number.to_be_bytes() }
        }))
    }
}
