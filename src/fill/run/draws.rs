//! Which value each record gets from a range, list or counter.

use super::Generator;
use super::tally::Measure;
use crate::fill::plan::{Draw, FieldId, Gate, Move, Share};
use crate::fill::values::counter::Dial;
use crate::fill::values::distribution::Distribution;
use crate::table::{Error, Result};

fn greatest_common_divisor(left: u64, right: u64) -> u64 {
    if right == 0 { left } else { greatest_common_divisor(right, left % right) }
}

impl Share {
    /// How many combinations there are, given the span of its own piece.
    pub fn combinations(&self, span: u64) -> u64 {
        self.before * span * self.after
    }

    fn draw(&self, turn: u64, span: u64) -> u64 {
        let combinations = self.combinations(span);
        let digit = self.stream.shuffle(turn % combinations, combinations) / self.before % span;
        self.among.as_ref().map_or(digit, |among| among[digit as usize])
    }
}

impl Generator<'_> {
    /// A number below `span` for the field `id` of each record at `rows`, which have these `seeds`.
    pub(super) fn draw(
        &self,
        id: FieldId,
        draw: &Draw,
        span: u64,
        rows: &[u64],
        seeds: &[u64],
    ) -> Result<Vec<u64>> {
        let by_turn = |value: &dyn Fn(u64) -> u64| {
            Ok(self.turns(id, rows.iter().copied())?.into_iter().map(value).collect())
        };
        match *draw {
            Draw::Fixed(value) => Ok(vec![value; rows.len()]),
            Draw::Random(..) if span == 1 => Ok(vec![0; rows.len()]),
            Draw::Random(Distribution::Uniform, stream) => {
                Ok(seeds.iter().map(|&seed| stream.at(seed).below(span)).collect())
            }
            Draw::Random(ref distribution, stream) | Draw::Earlier(ref distribution, stream) => {
                Ok(seeds
                    .iter()
                    .map(|&seed| stream.at(seed))
                    .map(distribution.sampler(span))
                    .collect())
            }
            Draw::Unique(ref share) => {
                let turns = self.turns(id, rows.iter().copied())?.into_iter();
                // A record that is drawn again takes any turn.
                let turn = |(turn, (row, &seed))| if row == &seed { turn } else { seed };
                Ok(turns
                    .zip(rows.iter().zip(seeds))
                    .map(turn)
                    .map(|turn| share.draw(turn, span))
                    .collect())
            }
            Draw::Rising { step, jitter, stream } => {
                let rise = |(&row, &seed): (&u64, &u64)| {
                    let risen =
                        row.saturating_mul(step).saturating_add(stream.at(seed).below(jitter + 1));
                    let late =
                        || Error::data("the steps lead past the year 9999; make them smaller");
                    Some(risen)
                        .filter(|&risen| risen < span)
                        .ok_or_else(|| late().at_record(row + 1))
                };
                rows.iter().zip(seeds).map(rise).collect()
            }
            Draw::Sequence { times } => by_turn(&|turn| turn / times % span),
            Draw::Deck { times, stream } => {
                let cards = span * times;
                by_turn(&|turn| stream.numbered(turn / cards).shuffle(turn % cards, cards) / times)
            }
            Draw::Count { counter, index, dial } => {
                self.counts(&self.plan.moves[counter], index, dial, rows)
            }
            Draw::Same { field, piece } => {
                let (mut table, mut rows) = (id.table, rows.to_vec());
                while let Some(fanout) =
                    self.plan.tables[table].fanout().filter(|_| table != field.table)
                {
                    rows = self.parent_rows(table, &rows)?;
                    table = fanout.key.table;
                }
                let original = &self.plan.field(field).content.pieces()[piece];
                let seeds =
                    if field == id { seeds.into() } else { self.seeds(field, &rows, None)? };
                self.draw(field, &original.draw, original.span, &rows, &seeds)
            }
        }
    }

    /// For each row, how many records before it have the field filled.
    fn turns(&self, id: FieldId, rows: impl Iterator<Item = u64>) -> Result<Vec<u64>> {
        if matches!(self.plan.field(id).gate, Gate::Open) {
            return Ok(rows.collect());
        }
        let mut tally = self.tally(Measure::Passes(id))?;
        rows.map(|row| tally.before(row)).collect()
    }

    /// How often a use has moved its counter in the records before each row.
    fn moved(&self, by: &Move, rows: impl Iterator<Item = u64>) -> Result<Vec<u64>> {
        if by.is_unconditional { Ok(rows.collect()) } else { self.turns(by.field, rows) }
    }

    /// Where a counter stands when the use at `index` of its `moves` reads it.
    fn counts(&self, moves: &[Move], index: usize, dial: Dial, rows: &[u64]) -> Result<Vec<u64>> {
        let table = moves[index].field.table;
        let has_records = |other: usize, by: &Move| {
            by.field.table == table || other < index && self.is_generated(by.field.table)
        };
        if let [only @ Move { step: 1.., .. }] = moves {
            let (mut counts, step) = (self.moved(only, rows.iter().copied())?, only.step as u64);
            counts.iter_mut().for_each(|times| {
                *times = dial.after((u128::from(*times) * u128::from(step)) as i128, step)
            });
            return Ok(counts);
        }
        let (mut distances, mut stride) = (vec![0; rows.len()], 0);
        for (other, by) in
            moves.iter().enumerate().filter(|&(other, by)| by.step != 0 && has_records(other, by))
        {
            let times = match by.field.table == table {
                true => self.moved(by, rows.iter().map(|row| row + u64::from(other < index)))?,
                false => {
                    self.moved(by, std::iter::once(self.count(by.field.table)?))?.repeat(rows.len())
                }
            };
            for (distance, times) in distances.iter_mut().zip(times) {
                *distance += i128::from(times as i64) * i128::from(by.step);
            }
            stride = greatest_common_divisor(stride, by.step.unsigned_abs());
        }
        Ok(distances.iter().map(|&distance| dial.after(distance, stride.max(1))).collect())
    }

    /// The positions of the records that brought those at `rows` of a child table.
    pub(super) fn parent_rows(&self, table: usize, rows: &[u64]) -> Result<Vec<u64>> {
        let Some(fanout) = self.plan.tables[table].fanout() else { return Ok(rows.to_vec()) };
        self.tally(Measure::Children(table, fanout))?.rows_of(rows)
    }
}
