//! Groups in memory: the key cells and the tallies of each. They are kept apart, so that one thread
//! can open groups while another adds to them.

use super::measure::{Measure, Readings};
use super::ranking::Ranking;
use super::tallies::Tallies;
use super::tally::Tally;
use crate::table::{Block, BlockBuf, Column, Draft, Fit, Projection, Record, Result, Schema};

/// The structure of the keys of groups of records of `schema`.
pub fn key_schema(schema: &Schema, keys: &[Column]) -> Result<Schema> {
    schema.with_fields(keys.iter().map(|key| key.field().clone()).collect())
}

/// Groups, numbered from 0.
#[derive(Clone)]
pub struct Table<'a> {
    pub heads: Heads,
    pub figures: Figures<'a>,
}

impl<'a> Table<'a> {
    /// An empty table for records of `schema`.
    pub fn new(schema: &Schema, keys: &[Column], measures: &'a [Measure<'a>]) -> Result<Self> {
        let schema = key_schema(schema, keys)?;
        let tallies: Vec<_> = measures.iter().map(Tallies::new).collect();
        let tally_bytes: usize = tallies.iter().map(Tallies::bytes_per_group).sum();
        let heads = Heads {
            key_cells: Projection::new(keys.iter().zip(schema.columns())),
            draft: Draft::new(&schema, Fit::Exact),
            bytes_per_group: tally_bytes + size_of::<(u64, usize)>(),
            firsts: BlockBuf::new(&schema),
            schema,
        };
        Ok(Self { heads, figures: Figures { sizes: Vec::new(), tallies } })
    }

    /// Starts a group with the key of `record`, and returns its number.
    pub fn open_group(&mut self, record: Record) -> Result<usize> {
        let number = self.heads.open(record)?;
        self.figures.resize(number + 1);
        Ok(number)
    }

    pub fn clear(&mut self) {
        self.heads.firsts.clear();
        self.figures.resize(0);
    }

    #[inline]
    pub fn group(&self, number: usize) -> Group<'_> {
        Group { table: self, number, rankings: &[] }
    }
}

/// The key cells of each group's first record.
#[derive(Clone)]
pub struct Heads {
    schema: Schema,
    key_cells: Projection,
    draft: Draft,
    bytes_per_group: usize,
    firsts: BlockBuf,
}

impl Heads {
    /// The structure of [`Group::key`].
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    /// The memory that the groups may come to take, with their figures.
    #[inline]
    pub fn footprint(&self) -> usize {
        self.len() * self.bytes_per_group + self.firsts.block().bytes().len()
    }

    /// Starts a group with the key of `record`, and returns its number.
    #[inline]
    pub fn open(&mut self, record: Record) -> Result<usize> {
        self.key_cells.apply(record, &mut self.draft)?;
        self.firsts.push(self.draft.bytes());
        Ok(self.len() - 1)
    }
}

/// What has been added up for each group.
#[derive(Clone)]
pub struct Figures<'a> {
    /// Kept only if no field is measured.
    sizes: Vec<u64>,
    tallies: Vec<Tallies<'a>>,
}

impl Figures<'_> {
    /// Keeps those of the first `groups`, adding empty ones if there are fewer.
    pub fn resize(&mut self, groups: usize) {
        self.sizes.resize(if self.tallies.is_empty() { groups } else { 0 }, 0);
        self.tallies.iter_mut().for_each(|tallies| tallies.resize(groups));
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
        let mut measures = self.tallies.iter_mut().zip(readings);
        measures.try_for_each(|(tallies, readings)| tallies.add_block(block, groups, readings))
    }
}

/// One finished group.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    table: &'a Table<'a>,
    number: usize,
    /// One for each measure, or none if no measure is sorted.
    rankings: &'a [Ranking],
}

impl<'a> Group<'a> {
    /// The same, with a ranking for each measure.
    pub fn ranked(self, rankings: &'a [Ranking]) -> Self {
        Self { rankings, ..self }
    }

    /// Its key cells.
    #[inline]
    pub fn key(self) -> Record<'a> {
        self.table.heads.firsts.block().get(self.number)
    }

    /// How many records it has.
    pub fn size(self) -> u64 {
        let size = self.table.figures.sizes.get(self.number).copied();
        size.or_else(|| self.tallies().next().map(|it| it.count + it.blanks)).unwrap_or(0)
    }

    /// That of the measure at `index`.
    pub fn tally(self, index: usize) -> Tally<'a> {
        self.table.figures.tallies[index].get(self.number)
    }

    /// That of the measure at `index`, which is sorted.
    pub fn ranking(self, index: usize) -> &'a Ranking {
        &self.rankings[index]
    }

    pub fn tallies(self) -> impl Iterator<Item = Tally<'a>> {
        self.table.figures.tallies.iter().map(move |tallies| tallies.get(self.number))
    }

    /// Asks for it to be brought into the cache.
    #[inline]
    pub fn prefetch(self) {
        crate::simd::prefetch(&self.key().bytes[0]);
        self.table.figures.tallies.iter().for_each(|tallies| tallies.prefetch(self.number));
    }
}
