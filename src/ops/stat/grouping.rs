//! Gathering records into groups.
//!
//! All cores read keys and numbers, and take turns to add them to one table of groups. Once that
//! fills its share of the budget it takes no new groups. The records of those go to a sorter, which
//! brings each group's together, among the groups of the table and in the order of their keys.

use super::extent::Extent;
use super::measure::{Measure, Readings};
use super::tally::{Tallies, Tally};
use crate::ops::keys::{BATCH, Blanks, Dictionary, Keys, write_ordered_key};
use crate::ops::sort::{Item, Sorter};
use crate::stream::Reader;
use crate::stream::parallel::{self, Stage};
use crate::stream::spill::Budget;
use crate::table::{
    Block, BlockBuf, Column, Draft, Fit, Projection, Record, Result, Schema, notice,
};

/// Stands for the group of a record that went to the sorter.
const SPILLED: u32 = u32::MAX;
/// Starts a sorted item that is the number of a group. No record starts with this byte.
const GROUP_MARK: u8 = 0;

/// Groups, numbered from 0.
pub struct Table<'a> {
    /// The key cells of each one's first record.
    firsts: BlockBuf,
    /// Kept only if no field is measured.
    sizes: Vec<u64>,
    tallies: Vec<Tallies<'a>>,
}

impl<'a> Table<'a> {
    fn new(key_schema: &Schema, measures: &'a [Measure<'a>]) -> Self {
        let tallies = measures.iter().map(Tallies::new).collect();
        Self { firsts: BlockBuf::new(key_schema), sizes: Vec::new(), tallies }
    }

    /// Gives every group its tallies, and no more than that.
    fn fit_tallies(&mut self) {
        let groups = self.firsts.len();
        self.sizes.resize(if self.tallies.is_empty() { groups } else { 0 }, 0);
        self.tallies.iter_mut().for_each(|tallies| tallies.resize(groups));
    }
}

/// One finished group.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    table: &'a Table<'a>,
    number: usize,
}

impl<'a> Group<'a> {
    /// Its key cells, as a record of [`Grouping::key_schema`].
    pub fn key(self) -> Record<'a> {
        self.table.firsts.block().get(self.number)
    }

    /// How many records it has, if no field is measured.
    pub fn size(self) -> u64 {
        self.table.sizes.get(self.number).copied().unwrap_or(0)
    }

    pub fn tallies(self) -> impl Iterator<Item = Tally<'a>> {
        self.table.tallies.iter().map(move |tallies| tallies.get(self.number))
    }
}

/// Cuts the key cells out of records.
struct KeyCells {
    columns: Vec<Column>,
    projection: Projection,
    draft: Draft,
}

impl KeyCells {
    fn push(&mut self, record: Record, firsts: &mut BlockBuf) -> Result<()> {
        self.projection.apply(record, &mut self.draft)?;
        firsts.push(self.draft.bytes());
        Ok(())
    }
}

fn read_ordered_key(columns: &[Column], record: Record, key: &mut Vec<u8>) {
    key.clear();
    columns.iter().for_each(|column| write_ordered_key(column.quiet_value(record), key));
}

/// What one thread has read of a block.
struct Batch {
    records: BlockBuf,
    keys: Keys,
    readings: Vec<Readings>,
}

/// All the records of a table, in their groups.
pub struct Grouping<'a> {
    /// The fields of the key, as they were in the input.
    pub key_schema: Schema,
    pub measures: &'a [Measure<'a>],
    /// Of all the numbers of each measure.
    pub extents: Vec<Extent>,
    pub records: u64,
    key_cells: KeyCells,
    table: Table<'a>,
    dictionary: Dictionary,
    room: usize,
    sorter: Sorter,
    /// The group of each record of the batch in hand.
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
            grouping.table.firsts.push(&grouping.key_schema.blank_record());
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
        let key_schema =
            schema.with_fields(keys.iter().map(|key| key.field().clone()).collect())?;
        let half = Budget { bytes: budget.bytes / 2, folder: budget.folder.clone() };
        Ok(Self {
            key_cells: KeyCells {
                columns: keys.to_vec(),
                projection: Projection::new(keys.iter().zip(key_schema.columns())),
                draft: Draft::new(&key_schema, Fit::Exact),
            },
            table: Table::new(&key_schema, measures),
            key_schema,
            measures,
            extents: vec![Extent::default(); measures.len()],
            records: 0,
            dictionary: Dictionary::default(),
            room: half.bytes,
            sorter: Sorter::new(&half),
            numbers: Vec::new(),
        })
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        let block = batch.records.block();
        self.records += block.len() as u64;
        self.find_groups(block, &batch.keys)?;
        self.table.fit_tallies();
        let held = || {
            let numbers = self.numbers.iter().enumerate().filter(|(_, number)| **number != SPILLED);
            numbers.map(|(index, &number)| (index, number as usize))
        };
        if self.measures.is_empty() {
            held().for_each(|(_, group)| self.table.sizes[group] += 1);
        }
        let fields = self.table.tallies.iter_mut().zip(&mut self.extents);
        for ((tallies, extent), readings) in fields.zip(&batch.readings) {
            *extent = extent.union(readings.extent);
            for (index, group) in held() {
                tallies.add(group, readings.cells[index], || block.get(index));
            }
        }
        Ok(())
    }

    fn find_groups(&mut self, block: Block, keys: &Keys) -> Result<()> {
        let per_group = self.table.tallies.iter().map(Tallies::bytes_per_group).sum::<usize>()
            + 2 * size_of::<u64>();
        let (mut groups, mut ordered_key) = (self.table.firsts.len(), Vec::new());
        self.numbers.clear();
        for index in 0..block.len() {
            if let Some(number) = self.dictionary.find(keys, index) {
                self.numbers.push(number);
                continue;
            }
            let record = block.get(index);
            let held = groups * per_group + self.table.firsts.block().bytes().len();
            let has_room =
                groups == 0 || self.dictionary.footprint().saturating_add(held) < self.room;
            if let Some(key) = keys.get(index).filter(|_| has_room) {
                self.dictionary.insert(key, groups as u32);
                self.key_cells.push(record, &mut self.table.firsts)?;
                self.numbers.push(groups as u32);
                groups += 1;
            } else {
                read_ordered_key(&self.key_cells.columns, record, &mut ordered_key);
                self.sorter.push(&ordered_key, record.bytes)?;
                self.numbers.push(SPILLED);
            }
        }
        Ok(())
    }

    /// Visits the groups in the order of their keys.
    pub fn for_each(mut self, mut visit: impl FnMut(Group) -> Result<()>) -> Result<()> {
        let mut key = Vec::new();
        for (first, number) in self.table.firsts.block().records().zip(0u32..) {
            read_ordered_key(self.key_schema.columns(), first, &mut key);
            let [a, b, c, d] = number.to_le_bytes();
            self.sorter.push(&key, &[GROUP_MARK, a, b, c, d])?;
        }
        let mut sorted = self.sorter.finish()?;
        // Holds the one group whose spilled records are coming by.
        let mut current = Table::new(&self.key_schema, self.measures);
        loop {
            let item = sorted.next_item()?;
            if !current.firsts.is_empty() && item.is_none_or(|item| item.key != key) {
                visit(Group { table: &current, number: 0 })?;
                current.firsts.clear();
                current.fit_tallies();
            }
            match item {
                None => return Ok(()),
                Some(Item { payload: &[GROUP_MARK, a, b, c, d], .. }) => {
                    let number = u32::from_le_bytes([a, b, c, d]) as usize;
                    visit(Group { table: &self.table, number })?;
                }
                Some(item) => {
                    let record = Record { bytes: item.payload, number: 0 };
                    if current.firsts.is_empty() {
                        item.key.clone_into(&mut key);
                        self.key_cells.push(record, &mut current.firsts)?;
                        current.fit_tallies();
                    }
                    current.sizes.iter_mut().for_each(|size| *size += 1);
                    for (tallies, measure) in current.tallies.iter_mut().zip(self.measures) {
                        tallies.add(0, measure.read(record), || record);
                    }
                }
            }
        }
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
