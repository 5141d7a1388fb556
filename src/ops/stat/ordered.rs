//! Writing groups in the order of their keys, on all cores.
//!
//! The sorter has the records that spilled. It also gets an item for each group in memory, so that
//! both come out in one sequence.

use super::table::{Group, LOOK_AHEAD, Table};
use crate::ops::sort::Queue;
use crate::ops::sort::Sorter;
use crate::stream::Sink;
use crate::stream::parallel::{self, Stage};
use crate::table::{BlockBuf, Record, Result, Schema};

/// Starts an item that is the number of a group in memory. No record starts with this byte.
const HELD: u8 = 0;
/// The memory of a stretch of groups, by their footprint.
const STRETCH_BYTES: usize = 1 << 20;

/// What stands in the sorter for a group in memory.
pub fn held_payload(group: u32) -> [u8; 5] {
    let [a, b, c, d] = group.to_le_bytes();
    [HELD, a, b, c, d]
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
    result: BlockBuf,
}

impl Stretch<'_> {
    /// Takes up to `most` groups, and says whether any were left.
    fn refill(&mut self, items: &mut Queue, most: usize) -> Result<bool> {
        self.places.clear();
        self.gathered.clear();
        while let Some(item) = items.front()
            && self.places.len() < most
            && self.gathered.heads.footprint() < STRETCH_BYTES
        {
            if let &[HELD, a, b, c, d] = item.payload {
                self.places.push(GroupRef::Held(u32::from_le_bytes([a, b, c, d]) as usize));
                items.advance()?;
                continue;
            }
            let group = self.gathered.open_group(Record { bytes: item.payload, number: 0 })?;
            self.places.push(GroupRef::Gathered(group));
            item.key.clone_into(&mut self.key);
            items.take_while(
                |key| key == self.key,
                |item| self.gathered.figures.add(group, Record { bytes: item.payload, number: 0 }),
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
}

impl<'a> Ordered<'a> {
    pub fn new(held: Table<'a>, empty: Table<'a>, sorter: Sorter) -> Result<Self> {
        Ok(Self { held, empty, items: Queue::new(sorter)? })
    }

    /// Has `describe` make `per_group` records of `schema` for each group, with a copy of `state`.
    pub fn write<S: Clone + Send + Sync>(
        self,
        (schema, per_group): (&Schema, usize),
        state: &S,
        describe: impl Fn(Group, &mut S, &mut BlockBuf) -> Result<()> + Sync,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let Self { held, empty, mut items } = self;
        let most = (BlockBuf::USUAL_BYTES / (per_group * schema.record_len()).max(64)).max(1);
        let new_state = || {
            let (gathered, result) = (empty.clone(), BlockBuf::new(schema));
            (Stretch { places: Vec::new(), gathered, key: Vec::new(), result }, state.clone())
        };
        let stage = Stage {
            start: |(stretch, _): &mut (Stretch, S)| stretch.refill(&mut items, most),
            work: |(Stretch { places, gathered, result, .. }, state): &mut (Stretch, S),
                   _: parallel::Turn| {
                let group = |place: &GroupRef| match *place {
                    GroupRef::Held(number) => held.group(number),
                    GroupRef::Gathered(number) => gathered.group(number),
                };
                result.clear();
                places.iter().enumerate().try_for_each(|(index, place)| {
                    places.get(index + LOOK_AHEAD).inspect(|later| group(later).prefetch());
                    describe(group(place), state, result)
                })
            },
            finish: |(stretch, _): &mut (Stretch, S)| sink.take(stretch.result.block()),
        };
        parallel::in_order(parallel::threads(), new_state, stage).map(drop)
    }
}
