//! Writing groups in the order of their keys, on all cores.
//!
//! The sorter has the records that spilled. It also gets an item for each group in memory, so that
//! both come out in one sequence.

use super::ranking::{Ranker, Ranking};
use super::table::{Group, Table};
use super::tallies::LOOK_AHEAD;
use crate::ops::sort::{Queue, Sorter, numbered};
use crate::stream::Sink;
use crate::stream::parallel::{self, Stage};
use crate::table::{BlockBuf, Result, Schema};

/// The memory of a stretch of groups, by their footprint.
const STRETCH_BYTES: usize = 1 << 20;

/// What stands in the sorter for a group in memory. A numbered record is longer.
pub fn held_payload(group: u32) -> [u8; 4] {
    group.to_le_bytes()
}

#[derive(Clone, Copy)]
enum GroupRef {
    Held(usize),
    Gathered(usize),
}

/// The groups that one thread is writing.
struct Stretch<'a> {
    places: Vec<GroupRef>,
    /// Those made of records that spilled.
    gathered: Table<'a>,
    key: Vec<u8>,
    /// Those of each group in turn, if values are sorted.
    rankings: Vec<Ranking>,
}

impl Stretch<'_> {
    fn group<'t>(&'t self, held: &'t Table, place: GroupRef) -> Group<'t> {
        match place {
            GroupRef::Held(number) => held.group(number),
            GroupRef::Gathered(number) => self.gathered.group(number),
        }
    }

    fn rank(&mut self, held: &Table, ranker: &mut Ranker) -> Result<()> {
        let mut rankings = std::mem::take(&mut self.rankings);
        rankings.clear();
        for &place in &self.places {
            let number = if let GroupRef::Held(number) = place { Some(number) } else { None };
            for (index, tally) in self.group(held, place).tallies().enumerate() {
                rankings.push(ranker.rank(index, tally.measure, number, tally.count)?);
            }
        }
        self.rankings = rankings;
        Ok(())
    }

    /// Takes up to `most` groups, and says whether any were left.
    fn refill(&mut self, items: &mut Queue, most: usize) -> Result<bool> {
        self.places.clear();
        self.gathered.clear();
        while let Some(item) = items.front()
            && self.places.len() < most
            && self.gathered.heads.footprint() < STRETCH_BYTES
        {
            if let &[a, b, c, d] = item.payload {
                self.places.push(GroupRef::Held(u32::from_le_bytes([a, b, c, d]) as usize));
                items.advance()?;
                continue;
            }
            let group = self.gathered.open_group(numbered::unpack(item.payload))?;
            self.places.push(GroupRef::Gathered(group));
            item.key.clone_into(&mut self.key);
            items.take_while(
                |key| key == self.key,
                |item| self.gathered.figures.add(group, numbered::unpack(item.payload)),
            )?;
        }
        Ok(!self.places.is_empty())
    }
}

/// All the groups of a table, ready to be written.
pub struct Ordered<'a> {
    held: Table<'a>,
    /// Each thread gathers spilled records in a copy of it.
    empty: Table<'a>,
    items: Queue,
    ranker: Option<Ranker>,
}

impl<'a> Ordered<'a> {
    pub fn new(
        held: Table<'a>,
        empty: Table<'a>,
        sorter: Sorter,
        ranker: Option<Ranker>,
    ) -> Result<Self> {
        Ok(Self { held, empty, items: Queue::new(sorter)?, ranker })
    }

    /// Has `describe` make `per_group` records of `schema` for each group, with a copy of `state`.
    pub fn write<S: Clone + Send + Sync>(
        self,
        (schema, per_group): (&Schema, usize),
        state: &S,
        describe: impl Fn(Group, &mut S, &mut BlockBuf) -> Result<()> + Sync,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let describe =
            |group: Group, (state, result): &mut (S, BlockBuf)| describe(group, state, result);
        let hand_over = |(_, result): &mut (S, BlockBuf)| {
            sink.take(result.block())?;
            result.clear();
            Ok(())
        };
        let state = (state.clone(), BlockBuf::new(schema));
        self.visit(per_group * schema.record_len(), &state, describe, hand_over)
    }

    /// Calls `describe`, which makes about `bytes` of a group, on all cores with a copy of `state`.
    /// `hand_over` takes what it has made of each stretch of groups, in order.
    pub fn visit<S: Clone + Send + Sync>(
        self,
        bytes: usize,
        state: &S,
        describe: impl Fn(Group, &mut S) -> Result<()> + Sync,
        mut hand_over: impl FnMut(&mut S) -> Result<()> + Send,
    ) -> Result<()> {
        let Self { held, empty, mut items, mut ranker } = self;
        let most = (BlockBuf::USUAL_BYTES / bytes.max(64)).max(1);
        let new_state = || {
            let (places, key, rankings) = Default::default();
            (Stretch { places, gathered: empty.clone(), key, rankings }, state.clone())
        };
        let stage = Stage {
            start: |(stretch, _): &mut (Stretch, S)| {
                let has_groups = stretch.refill(&mut items, most)?;
                ranker.iter_mut().try_for_each(|ranker| stretch.rank(&held, ranker))?;
                Ok(has_groups)
            },
            work: |(stretch, state): &mut (Stretch, S), _: parallel::Turn| {
                let Stretch { places, rankings, .. } = &*stretch;
                let each = rankings.len() / places.len();
                places.iter().enumerate().try_for_each(|(index, &place)| {
                    places
                        .get(index + LOOK_AHEAD)
                        .inspect(|&&it| stretch.group(&held, it).prefetch());
                    describe(
                        stretch.group(&held, place).ranked(&rankings[index * each..][..each]),
                        state,
                    )
                })
            },
            finish: |(_, state): &mut (Stretch, S)| hand_over(state),
        };
        parallel::in_order(parallel::threads(), new_state, stage).map(drop)
    }
}
