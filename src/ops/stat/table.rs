//! Groups in memory: the key cells and the tallies of each.

use super::measure::{Measure, Readings};
use super::tally::{Tallies, Tally};
use crate::table::{Block, BlockBuf, Column, Draft, Fit, Projection, Record, Result, Schema};

/// How many records or groups ahead a tally is asked for.
pub const LOOK_AHEAD: usize = 32;

/// Groups, numbered from 0.
pub struct Table<'a> {
    keys: Vec<Column>,
    key_schema: Schema,
    key_cells: Projection,
    draft: Draft,
    measures: &'a [Measure<'a>],
    len: usize,
    bytes_per_group: usize,
    /// The key cells of each group's first record.
    firsts: BlockBuf,
    /// Kept only if no field is measured.
    sizes: Vec<u64>,
    tallies: Vec<Tallies<'a>>,
}

impl<'a> Table<'a> {
    /// An empty table for records of `schema`.
    pub fn new(schema: &Schema, keys: &[Column], measures: &'a [Measure<'a>]) -> Result<Self> {
        let key_schema =
            schema.with_fields(keys.iter().map(|key| key.field().clone()).collect())?;
        Ok(Self::with_key_schema(key_schema, keys, measures))
    }

    /// An empty table for the same records.
    pub fn another(&self) -> Self {
        Self::with_key_schema(self.key_schema.clone(), &self.keys, self.measures)
    }

    fn with_key_schema(key_schema: Schema, keys: &[Column], measures: &'a [Measure<'a>]) -> Self {
        let tallies: Vec<_> = measures.iter().map(Tallies::new).collect();
        Self {
            keys: keys.to_vec(),
            key_cells: Projection::new(keys.iter().zip(key_schema.columns())),
            draft: Draft::new(&key_schema, Fit::Exact),
            measures,
            len: 0,
            bytes_per_group: tallies.iter().map(Tallies::bytes_per_group).sum::<usize>()
                + size_of::<(u64, usize)>(),
            firsts: BlockBuf::new(&key_schema),
            sizes: Vec::new(),
            tallies,
            key_schema,
        }
    }

    /// The structure of [`Group::key`].
    pub fn key_schema(&self) -> &Schema {
        &self.key_schema
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The memory that the groups may come to take.
    #[inline]
    pub fn footprint(&self) -> usize {
        self.len * self.bytes_per_group + self.firsts.block().bytes().len()
    }

    /// Starts a group with the key of `record`, and returns its number. [`Self::fit_tallies`] must
    /// follow before anything is added to it.
    #[inline]
    pub fn open_group(&mut self, record: Record) -> Result<usize> {
        self.key_cells.apply(record, &mut self.draft)?;
        self.firsts.push(self.draft.bytes());
        self.len += 1;
        Ok(self.len - 1)
    }

    /// Gives every group its tallies.
    pub fn fit_tallies(&mut self) {
        self.sizes.resize(if self.tallies.is_empty() { self.len } else { 0 }, 0);
        self.tallies.iter_mut().for_each(|tallies| tallies.resize(self.len));
    }

    pub fn clear(&mut self) {
        self.len = 0;
        self.firsts.clear();
        self.fit_tallies();
    }

    pub fn add(&mut self, group: usize, record: Record) -> Result<()> {
        self.sizes.get_mut(group).into_iter().for_each(|size| *size += 1);
        self.tallies.iter_mut().try_for_each(|tallies| tallies.add_record(group, record))
    }

    /// Adds each record to the group with its number, if there is one.
    #[inline(never)]
    pub fn add_block(&mut self, block: Block, groups: &[u32], readings: &[Readings]) -> Result<()> {
        if self.tallies.is_empty() {
            for &group in groups {
                self.sizes.get_mut(group as usize).into_iter().for_each(|size| *size += 1);
            }
        }
        for (tallies, readings) in self.tallies.iter_mut().zip(readings) {
            for (index, (&group, &reading)) in groups.iter().zip(&readings.cells).enumerate() {
                groups.get(index + LOOK_AHEAD).inspect(|&&later| tallies.prefetch(later as usize));
                if (group as usize) < self.len {
                    tallies.add(group as usize, reading, || block.get(index))?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub fn group(&self, number: usize) -> Group<'_> {
        Group { table: self, number }
    }
}

/// One finished group.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    table: &'a Table<'a>,
    number: usize,
}

impl<'a> Group<'a> {
    /// Its key cells.
    #[inline]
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

    /// Asks for it to be brought into the cache.
    #[inline]
    pub fn prefetch(self) {
        crate::kernel::prefetch(&self.key().bytes[0]);
        self.table.tallies.iter().for_each(|tallies| tallies.prefetch(self.number));
    }
}
