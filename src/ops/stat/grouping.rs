//! Gathering records into groups.
//!
//! All cores read keys and numbers. They take turns to find each record's group in one table, and
//! turns again to add to the groups. Once the table fills its share of the budget it takes no new
//! groups. The records of those go to a sorter, which brings each group's together, among the groups
//! of the table and in the order of their keys.

use super::collector::{Collector, Unsorted};
use super::measure::{Measure, Readings};
use super::ordered::{Ordered, held_payload};
use super::table::{Heads, Table};
use crate::ops::keys::{BATCH, Blanks, Dictionary, Keys};
use crate::ops::sort::{SortKeys, Sorter, numbered};
use crate::stream::Reader;
use crate::stream::parallel::{self, Stage, Turns};
use crate::stream::spill::Budget;
use crate::table::fit::Digits;
use crate::table::{Block, BlockBuf, Column, Context, Record, Result, Schema, notice};

/// All the records of a table, in their groups.
pub struct Grouping<'a> {
    pub measures: &'a [Measure<'a>],
    /// Of all the numbers of each measure.
    pub extents: Vec<Digits>,
    pub records: u64,
    table: Table<'a>,
    empty: Table<'a>,
    sorter: Sorter,
    /// The values of the measures that are sorted.
    values: Collector,
}

impl<'a> Grouping<'a> {
    /// Reads the table through. With no `keys` there is one group, even if there are no records.
    pub fn read(
        reader: &mut Reader,
        keys: &[Column],
        measures: &'a [Measure<'a>],
        budget: &Budget,
    ) -> Result<Self> {
        let (schema, name) = (reader.schema().clone(), reader.name().to_owned());
        let is_sorted = measures.iter().any(|measure| measure.is_sorted);
        let budget = &Budget { bytes: budget.bytes >> u8::from(is_sorted), ..budget.clone() };
        let (mut values, allowance) = Collector::new(measures, budget);
        let empty = Table::new(&schema, keys, measures)?;
        let Table { heads, mut figures } = empty.clone();
        let finder = Turns::new(Finder::new(heads, keys, budget));
        let (mut extents, mut records) = (vec![Digits::default(); measures.len()], 0);
        let stage = Stage {
            start: |batch: &mut Batch| reader.read_at_most(&mut batch.records, BATCH),
            work: |batch: &mut Batch, turn: parallel::Turn| {
                let read = batch.read(keys, measures).in_file(&name);
                finder.take(turn.ticket, |finder| read.and_then(|()| finder.find_groups(batch)))?;
                let Batch { records, groups, readings, unsorted, .. } = batch;
                unsorted.read((records.block(), groups), measures, readings, &allowance);
                Ok(())
            },
            finish: |batch: &mut Batch| {
                records += batch.records.len() as u64;
                for (extent, readings) in extents.iter_mut().zip(&batch.readings) {
                    *extent = extent.union(readings.extent);
                }
                values.take(&mut batch.unsorted, &batch.groups, &batch.readings)?;
                figures.resize(batch.groups_so_far);
                figures.add_block(batch.records.block(), &batch.groups, &batch.readings)
            },
        };
        parallel::in_order(parallel::threads(), || Batch::new(&schema, keys, measures), stage)?;
        let mut finder = finder.into_inner();
        if keys.is_empty() && records == 0 {
            finder.open(Record { bytes: &schema.blank_record(), number: 0 })?;
            figures.resize(1);
        }
        let table = Table { heads: finder.heads, figures };
        Ok(Self { measures, extents, records, table, empty, sorter: finder.sorter, values })
    }

    /// The fields of the key, as they were in the input.
    pub fn key_schema(&self) -> &Schema {
        self.table.heads.schema()
    }

    /// Ends the input, and sorts the groups.
    pub fn into_ordered(self) -> Result<Ordered<'a>> {
        let is_sorted = self.measures.iter().any(|measure| measure.is_sorted);
        let ranker =
            is_sorted.then(|| self.values.finish(self.measures, &self.table)).transpose()?;
        Ordered::new(self.table, self.empty, self.sorter, ranker)
    }
}

/// What one thread has read of a block.
struct Batch {
    records: BlockBuf,
    keys: Keys,
    readings: Vec<Readings>,
    unsorted: Unsorted,
    /// The group of each record; none if it went to the sorter.
    groups: Vec<u32>,
    groups_so_far: usize,
}

impl Batch {
    fn new(schema: &Schema, keys: &[Column], measures: &[Measure]) -> Self {
        Self {
            records: BlockBuf::new(schema),
            keys: Keys::default(),
            readings: measures.iter().map(Readings::new).collect(),
            unsorted: Unsorted::new(keys),
            groups: Vec::new(),
            groups_so_far: 0,
        }
    }

    fn read(&mut self, keys: &[Column], measures: &[Measure]) -> Result<()> {
        let block = self.records.block();
        note_deleted(block);
        self.keys.read(keys, block, Blanks::AreValues);
        for (measure, readings) in measures.iter().zip(&mut self.readings) {
            measure.read_block(block, readings)?;
        }
        Ok(())
    }
}

/// Finds the groups of records, and opens new ones while there is room.
struct Finder {
    dictionary: Dictionary,
    heads: Heads,
    room: usize,
    sorter: Sorter,
    sort_keys: SortKeys,
    payload: Vec<u8>,
}

impl Finder {
    fn new(heads: Heads, keys: &[Column], budget: &Budget) -> Self {
        let half = Budget { bytes: budget.bytes / 2, folder: budget.folder.clone() };
        let (sorter, sort_keys) = (Sorter::new(&half), SortKeys::ascending(keys));
        Self {
            dictionary: Dictionary::default(),
            heads,
            room: half.bytes,
            sorter,
            sort_keys,
            payload: Vec::new(),
        }
    }

    fn find_groups(&mut self, batch: &mut Batch) -> Result<()> {
        let Batch { records, keys, groups, .. } = batch;
        self.dictionary.find_all(keys, groups);
        let unknown =
            groups.iter_mut().enumerate().filter(|(_, group)| **group == Dictionary::ABSENT);
        for (index, group) in unknown {
            *group = self.find_new(records.block().get(index), keys, index)?;
        }
        batch.groups_so_far = self.heads.len();
        Ok(())
    }

    /// The group of a record whose key was unknown when its batch began.
    #[inline(never)]
    fn find_new(&mut self, record: Record, keys: &Keys, index: usize) -> Result<u32> {
        if let Some(group) = self.dictionary.find(keys, index) {
            return Ok(group);
        }
        let held = self.dictionary.footprint().saturating_add(self.heads.footprint());
        let Some(key) = keys.get(index).filter(|_| self.heads.len() == 0 || held < self.room)
        else {
            numbered::pack(record, &mut self.payload);
            self.sorter.push(self.sort_keys.of(record), &self.payload)?;
            return Ok(Dictionary::ABSENT);
        };
        let group = self.open(record)?;
        self.dictionary.insert(key, group);
        Ok(group)
    }

    fn open(&mut self, record: Record) -> Result<u32> {
        let group = self.heads.open(record)? as u32;
        self.sorter.push(self.sort_keys.of(record), &held_payload(group)).map(|()| group)
    }
}

/// Says once that deleted records count, if `block` has one.
pub fn note_deleted(block: Block) {
    if let Some(record) = block.records().find(|record| record.is_deleted()) {
        notice::deleted_records("counted", record.number);
    }
}
