//! Gathering records into groups.
//!
//! All cores read keys and numbers, and take turns to add them to one table of groups. Once that
//! fills its share of the budget it takes no new groups. The records of those go to a sorter, which
//! brings each group's together, among the groups of the table and in the order of their keys.

use super::extent::Extent;
use super::measure::{Measure, Readings};
use super::ordered::Ordered;
use super::table::Table;
use crate::ops::keys::{BATCH, Blanks, Dictionary, Key, Keys};
use crate::ops::sort::{SortKeys, Sorter};
use crate::stream::Reader;
use crate::stream::parallel::{self, Stage};
use crate::stream::spill::Budget;
use crate::table::{Block, BlockBuf, Column, Record, Result, Schema, notice};

/// What one thread has read of a block.
struct Batch {
    records: BlockBuf,
    keys: Keys,
    readings: Vec<Readings>,
}

/// All the records of a table, in their groups.
pub struct Grouping<'a> {
    pub measures: &'a [Measure<'a>],
    /// Of all the numbers of each measure.
    pub extents: Vec<Extent>,
    pub records: u64,
    table: Table<'a>,
    dictionary: Dictionary,
    room: usize,
    sorter: Sorter,
    sort_keys: SortKeys,
    /// The group of each record of the batch in hand; none if it went to the sorter.
    numbers: Vec<u32>,
}

impl<'a> Grouping<'a> {
    /// Reads the table through. With no `keys` there is one group, even if there are no records.
    pub fn read(
        reader: &mut Reader,
        keys: &[Column],
        measures: &'a [Measure<'a>],
        budget: &Budget,
    ) -> Result<Self> {
        let schema = reader.schema().clone();
        let mut grouping = Self::new(&schema, keys, measures, budget)?;
        let new_batch = || Batch {
            records: BlockBuf::new(&schema),
            keys: Keys::default(),
            readings: measures.iter().map(|_| Readings::default()).collect(),
        };
        let stage = Stage {
            start: |batch: &mut Batch| reader.read_at_most(&mut batch.records, BATCH),
            work: |batch: &mut Batch| {
                batch.read(keys, measures);
                Ok(())
            },
            finish: |batch: &mut Batch| grouping.add(batch),
        };
        parallel::in_order(parallel::threads(), new_batch, stage)?;
        if keys.is_empty() && grouping.records == 0 {
            grouping.table.open_group(Record { bytes: &schema.blank_record(), number: 0 })?;
            grouping.table.fit_tallies();
        }
        Ok(grouping)
    }

    fn new(
        schema: &Schema,
        keys: &[Column],
        measures: &'a [Measure<'a>],
        budget: &Budget,
    ) -> Result<Self> {
        let half = Budget { bytes: budget.bytes / 2, folder: budget.folder.clone() };
        Ok(Self {
            table: Table::new(schema, keys, measures)?,
            measures,
            extents: vec![Extent::default(); measures.len()],
            records: 0,
            dictionary: Dictionary::default(),
            room: half.bytes,
            sorter: Sorter::new(&half),
            sort_keys: SortKeys::ascending(keys),
            numbers: Vec::new(),
        })
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        let block = batch.records.block();
        self.records += block.len() as u64;
        self.find_groups(block, &batch.keys)?;
        self.table.fit_tallies();
        self.table.add_block(block, &self.numbers, &batch.readings)?;
        for (extent, readings) in self.extents.iter_mut().zip(&batch.readings) {
            *extent = extent.union(readings.extent);
        }
        Ok(())
    }

    fn find_groups(&mut self, block: Block, keys: &Keys) -> Result<()> {
        self.dictionary.find_all(keys, &mut self.numbers);
        let mut index = 0;
        while let Some(known) =
            self.numbers[index..].iter().position(|&number| number == Dictionary::ABSENT)
        {
            index += known;
            self.numbers[index] = match self.dictionary.find(keys, index) {
                Some(opened_meanwhile) => opened_meanwhile,
                None => self.open_or_spill(block.get(index), keys.get(index))?,
            };
            index += 1;
        }
        Ok(())
    }

    fn open_or_spill(&mut self, record: Record, key: Option<Key>) -> Result<u32> {
        let held = self.dictionary.footprint().saturating_add(self.table.footprint());
        let Some(key) = key.filter(|_| self.table.len() == 0 || held < self.room) else {
            self.sorter.push(self.sort_keys.of(record), record.bytes)?;
            return Ok(Dictionary::ABSENT);
        };
        let number = self.table.open_group(record)? as u32;
        self.dictionary.insert(key, number);
        Ok(number)
    }

    /// The fields of the key, as they were in the input.
    pub fn key_schema(&self) -> &Schema {
        self.table.key_schema()
    }

    /// Ends the input, and sorts the groups.
    pub fn into_ordered(self) -> Result<Ordered<'a>> {
        Ordered::new(self.table, self.sorter)
    }
}

impl Batch {
    fn read(&mut self, keys: &[Column], measures: &[Measure]) {
        let block = self.records.block();
        note_deleted(block);
        self.keys.read(keys, block, Blanks::AreValues);
        for (measure, readings) in measures.iter().zip(&mut self.readings) {
            measure.read_block(block, readings);
        }
    }
}

/// Says once that deleted records count, if `block` has one.
pub fn note_deleted(block: Block) {
    if let Some(record) = block.records().find(|record| record.is_deleted()) {
        notice::deleted_records("counted", record.number);
    }
}
