//! What takes all the values of a group in order: quantiles, the mode, and how many differ.
//!
//! Each value goes to one sorter, under the key of its group, the number of its measure and its own
//! key. So the values come out in the order that the groups are written, and none is held. The
//! tallies know how many each group has.

use super::big::Big;
use super::figures::Figure;
use super::measure::{Measure, Readings};
use crate::ops::expr::{Held, moment, pack, unpack};
use crate::ops::keys::write_ordered_key;
use crate::ops::sort::{Queue, SortKeys, Sorter};
use crate::table::calendar::{self, Time};
use crate::table::{Block, Column, Decimal, Number, Result, Value};

/// Appends what tells the values of one measure from those of the others.
#[inline]
fn write_tag(index: usize, measures: usize, key: &mut Vec<u8>) {
    match measures {
        1 => {}
        ..=256 => key.push(index as u8),
        _ => key.extend_from_slice(&index.to_be_bytes()),
    }
}

/// The values of a block, ready for the sorter.
pub struct Unsorted {
    group_keys: SortKeys,
    bytes: Vec<u8>,
    /// Where the key and the value of each item end.
    ends: Vec<[usize; 2]>,
}

impl Unsorted {
    pub fn new(keys: &[Column]) -> Self {
        Self { group_keys: SortKeys::ascending(keys), bytes: Vec::new(), ends: Vec::new() }
    }

    pub fn read(&mut self, block: Block, measures: &[Measure], readings: &[Readings]) {
        let Self { group_keys, bytes, ends } = self;
        bytes.clear();
        ends.clear();
        let sorted = measures.iter().zip(readings).enumerate().filter(|(_, (it, _))| it.is_sorted);
        for (tag, (measure, readings)) in sorted {
            for (index, record) in block.records().enumerate() {
                let value = readings.value(measure, block, index);
                if !value.is_blank() {
                    bytes.extend_from_slice(group_keys.of(record));
                    write_tag(tag, measures.len(), bytes);
                    write_ordered_key(value, bytes);
                    let key_end = bytes.len();
                    pack(value, bytes);
                    ends.push([key_end, bytes.len()]);
                }
            }
        }
    }

    pub fn send(&self, sorter: &mut Sorter) -> Result<()> {
        let mut start = 0;
        for &[key_end, end] in &self.ends {
            sorter.push(&self.bytes[start..key_end], &self.bytes[key_end..end])?;
            start = end;
        }
        Ok(())
    }
}

/// What the order of one measure's values in one group has shown.
#[derive(Clone, Debug, Default)]
pub struct Ranking {
    pub distinct: u64,
    /// The least of the commonest.
    pub mode: Held,
    quantiles: Vec<Between>,
}

/// A place among the values: `part` of the way from that of `rank`, counted from 0, to the next.
#[derive(Clone, Debug)]
struct Between {
    rank: u64,
    part: Decimal,
    values: [Held; 2],
}

/// All the values, in order.
pub struct Ranker {
    items: Queue,
    previous_key: Vec<u8>,
}

impl Ranker {
    pub fn new(sorter: Sorter) -> Result<Self> {
        Ok(Self { items: Queue::new(sorter)?, previous_key: Vec::new() })
    }

    /// Takes the next `count` values, which are those of `measure` in the next group that has any.
    pub fn rank(&mut self, measure: &Measure, count: u64) -> Result<Ranking> {
        let mut ranking = Ranking::default();
        if !measure.is_sorted || count == 0 {
            return Ok(ranking);
        }
        ranking.quantiles.extend(measure.quantiles.iter().map(|&it| Between::new(it, count)));
        let (mut run, mut longest_run) = (0, 0);
        for rank in 0..count {
            let Some(item) = self.items.front() else { break };
            if rank == 0 || item.key != self.previous_key {
                item.key.clone_into(&mut self.previous_key);
                (ranking.distinct, run) = (ranking.distinct + 1, 0);
            }
            let value = || unpack(&mut { item.payload });
            run += 1;
            if run > longest_run {
                longest_run = run;
                ranking.mode.set(value());
            }
            for Between { rank: lower, values, .. } in &mut ranking.quantiles {
                if let side @ (0 | 1) = rank.wrapping_sub(*lower) {
                    values[side as usize].set(value());
                }
            }
            self.items.advance()?;
        }
        Ok(ranking)
    }
}

impl Ranking {
    /// The quantile at `fraction`, which `measure` was prepared for.
    pub fn quantile(&self, measure: &Measure, fraction: Decimal) -> Held {
        let index = measure.quantiles.iter().position(|&known| known == fraction);
        index.and_then(|index| self.quantiles.get(index)?.value()).unwrap_or_default()
    }
}

impl Between {
    /// `fraction` is from 0 to 1, with at most 18 decimals.
    fn new(fraction: Decimal, count: u64) -> Self {
        let (place, unit) =
            (fraction.units() * i128::from(count - 1), 10i128.pow(fraction.scale().into()));
        let part = Decimal::new(place % unit, fraction.scale()).trimmed();
        Self { rank: (place / unit) as u64, part, values: Default::default() }
    }

    fn value(&self) -> Option<Held> {
        match [self.values[0].get(), self.values[1].get()] {
            [low, _] if self.part == Decimal::ZERO => Some(Held::of(low)),
            [Value::Number(low), Value::Number(high)] => Some(self.of_numbers(low, high)),
            [low, high] => {
                let [from, to] = [moment(low)?, moment(high)?].map(calendar::unix_milliseconds);
                let step = self.part.checked_mul((to - from).into())?.rescale(0)?.units();
                let at = calendar::from_unix_milliseconds(from + step as i64)?;
                let is_day = matches!(low, Value::Date(_)) && at.time() == Time::midnight();
                Some(Held::of(if is_day { Value::Date(at.date()) } else { Value::DateTime(at) }))
            }
        }
    }

    fn of_numbers(&self, low: Number, high: Number) -> Held {
        let short = || {
            let (low, high) = (low.to_decimal()?, high.to_decimal()?);
            low.checked_add(high.checked_sub(low)?.checked_mul(self.part)?.trimmed())
        };
        if let Some(exact) = short() {
            return Held::of(Value::decimal(exact));
        }
        let [mut sum, mut span, part] = [low, high, Number::Exact(self.part)].map(|number| {
            let mut big = Big::default();
            big.set(number, &mut Vec::new());
            big
        });
        span.add(&sum.clone().negated());
        sum.add_product(&span, &part);
        let decimals = low.decimals_needed().max(high.decimals_needed());
        let mut held = Held::default();
        Figure::Long(sum, 1)
            .hold_in(decimals..=decimals + usize::from(self.part.scale()), &mut held);
        held
    }
}
