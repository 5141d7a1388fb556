//! Assignments that remember the earlier records of each group.
//!
//! Groups are held in memory while there is room. The records of later ones are sorted by their keys
//! and worked on a group at a time. From the first of those on, all entries go through a second sort,
//! which restores the order of the input.

use super::{Assignments, Cells, Editor};
use crate::ops::expr::Memory;
use crate::ops::keys::{BATCH, Blanks, Dictionary, Keys};
use crate::ops::ledger::{Entries, Ledger};
use crate::ops::sort::{SortKeys, Sorter, numbered};
use crate::stream::Writer;
use crate::stream::spill::Budget;
use crate::table::{BlockBuf, Column, Context, Record, Result};

/// What holding a value takes, besides its text.
const VALUE_BYTES: usize = 96;

/// Applies `assignments` to the groups of records that agree in `by`, each in the order of the input.
pub fn within_groups(
    mut editor: Editor,
    assignments: Assignments,
    by: &[Column],
) -> Result<Writer> {
    let (schema, name) = (editor.reader.schema().clone(), editor.reader.name().to_owned());
    let third = Budget { bytes: editor.budget.bytes / 3, ..editor.budget.clone() };
    let mut groups = Groups {
        dictionary: Dictionary::default(),
        memories: Vec::new(),
        calls: assignments.depths().count(),
        bytes_per_group: assignments.depths().sum::<usize>().max(1)
            * (VALUE_BYTES + schema.record_len()),
        room: third.bytes,
    };
    let mut ledger = editor.ledger()?;
    let mut work = Work { assignments, entries: ledger.entries() };
    let (mut block, mut keys) = (BlockBuf::new(&schema), Keys::default());
    let mut overflow: Option<Overflow> = None;
    while editor.reader.read_at_most(&mut block, BATCH)? {
        keys.read(by, block.block(), Blanks::AreValues);
        for (index, record) in block.block().records().enumerate() {
            if !editor.selection.picks(record).in_file(&name)? {
                work.entries.begin(record);
            } else if let Some(memories) = groups.find(&keys, index) {
                work.enter(record, memories).in_file(&name)?;
            } else {
                if overflow.is_none() {
                    ledger.append(&mut work.entries)?;
                }
                overflow.get_or_insert_with(|| Overflow::new(by, &third)).put_off(record)?;
                continue;
            }
            if let Some(Overflow { entries, .. }) = &mut overflow {
                work.send(record.number, entries)?;
            }
        }
        ledger.append(&mut work.entries)?;
    }
    if let Some(overflow) = overflow {
        overflow.finish(groups.calls, &mut work, &mut ledger).in_file(&name)?;
    }
    editor.settle(ledger)
}

struct Groups {
    dictionary: Dictionary,
    /// So many `calls` for each group.
    memories: Vec<Memory>,
    calls: usize,
    bytes_per_group: usize,
    room: usize,
}

impl Groups {
    /// The memories of the group with the key at `index`, unless it is new and there is no room.
    #[inline]
    fn find(&mut self, keys: &Keys, index: usize) -> Option<&mut [Memory]> {
        let group = self.dictionary.find(keys, index).or_else(|| self.open(keys, index))?;
        Some(&mut self.memories[group as usize * self.calls..][..self.calls])
    }

    fn open(&mut self, keys: &Keys, index: usize) -> Option<u32> {
        let count = self.memories.len() / self.calls;
        let held = self.dictionary.footprint().saturating_add(count * self.bytes_per_group);
        self.dictionary
            .insert(keys.get(index).filter(|_| count == 0 || held < self.room)?, count as u32);
        self.memories.resize_with((count + 1) * self.calls, Memory::default);
        Some(count as u32)
    }
}

struct Work {
    assignments: Assignments,
    entries: Entries,
}

impl Work {
    #[inline]
    fn enter(&mut self, record: Record, memories: &mut [Memory]) -> Result<()> {
        self.entries.begin(record);
        let cells = &mut Cells::Entries(&mut self.entries);
        self.assignments.apply_in_group(record, memories, cells).at_record(record.number)
    }

    /// Moves the one entry that there is to `sorter`.
    fn send(&mut self, number: u64, sorter: &mut Sorter) -> Result<()> {
        sorter.push(&number.to_be_bytes(), self.entries.bytes())?;
        self.entries.bytes().clear();
        Ok(())
    }
}

struct Overflow {
    keys: SortKeys,
    /// By their keys.
    records: Sorter,
    /// By the numbers of their records.
    entries: Sorter,
    payload: Vec<u8>,
}

impl Overflow {
    fn new(by: &[Column], budget: &Budget) -> Self {
        let (records, entries) = (Sorter::new(budget), Sorter::new(budget));
        Self { keys: SortKeys::ascending(by), records, entries, payload: Vec::new() }
    }

    fn put_off(&mut self, record: Record) -> Result<()> {
        numbered::pack(record, &mut self.payload);
        self.records.push(self.keys.of(record), &self.payload)
    }

    fn finish(mut self, calls: usize, work: &mut Work, ledger: &mut Ledger) -> Result<()> {
        let (mut key, mut memories) = (Vec::new(), vec![Memory::default(); calls]);
        let mut records = self.records.finish()?;
        while let Some(item) = records.next_item()? {
            if item.key != key {
                item.key.clone_into(&mut key);
                memories.fill(Memory::default());
            }
            let record = numbered::unpack(item.payload);
            work.enter(record, &mut memories)?;
            work.send(record.number, &mut self.entries)?;
        }
        let mut entries = self.entries.finish()?;
        while let Some(item) = entries.next_item()? {
            work.entries.bytes().extend_from_slice(item.payload);
            if work.entries.bytes().len() >= BlockBuf::USUAL_BYTES {
                ledger.append(&mut work.entries)?;
            }
        }
        ledger.append(&mut work.entries)
    }
}
