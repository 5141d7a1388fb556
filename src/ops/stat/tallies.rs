//! What is kept of one field's values, for every group.
//!
//! Ordinary numbers add up in machine integers, in arrays that exist only if a statistic needs them.
//! All other numbers, and squares that overflow, go to a part that a group gets on first need.

use std::cmp::Ordering::{Greater, Less};

use super::big::Big;
use super::extremes::Extremes;
use super::measure::{Measure, Reading, Readings};
use super::picks::Picks;
use super::tally::{Spread, Tally, Unusual};
use crate::ops::expr::Expression;
use crate::simd::prefetch;
use crate::sys::prefer_huge_pages;
use crate::table::{Block, Decimal, Number, Numeral, Record, Result, Value};

/// How many records or groups ahead a tally is asked for.
pub const LOOK_AHEAD: usize = 32;

/// What every record adds to. It is small because the time goes in fetching it from memory.
#[derive(Clone, Copy, Debug, Default)]
struct Total {
    count: u64,
    /// Wraps round.
    units: i64,
}

/// The rest of a total, which most records leave alone.
#[derive(Clone, Copy, Debug, Default)]
struct Remainder {
    blanks: u64,
    /// How many times the units have wrapped upwards, less the times downwards.
    wraps: i64,
}

/// The tallies of one field, by the number of the group.
#[derive(Clone, Debug)]
pub struct Tallies<'a> {
    measure: &'a Measure<'a>,
    totals: Vec<Total>,
    spreads: Vec<Spread>,
    /// These two reach only as far as the last group that has needed them.
    remainders: Vec<Remainder>,
    unusual: Vec<Option<Box<Unusual>>>,
    extremes: Option<Extremes>,
    picks: Picks<'a>,
    /// A copy, for records that are added one at a time.
    formula: Option<Box<Expression>>,
    /// Working space.
    bytes: Vec<u8>,
    number: Big,
}

impl<'a> Tallies<'a> {
    pub fn new(measure: &'a Measure<'a>) -> Self {
        let (totals, spreads, remainders, unusual) = Default::default();
        let extremes = measure.extremes.clone();
        Self {
            measure,
            totals,
            spreads,
            remainders,
            unusual,
            extremes,
            picks: Picks::new(&measure.picks),
            formula: measure.formula.clone().map(Box::new),
            bytes: Vec::new(),
            number: Big::default(),
        }
    }

    /// The memory that a group may come to take. Its number of records makes no difference.
    pub fn bytes_per_group(&self) -> usize {
        const SMALL_ALLOCATIONS: usize = 256;
        let picks = self.picks.bytes_per_group(self.measure.column.width);
        if !self.measure.is_number() {
            return size_of::<(Total, Remainder)>()
                + picks
                + self.extremes.as_ref().map_or(0, Extremes::bytes_per_group);
        }
        let extremes = if self.measure.keeps_extremes { 8 * self.measure.column.width } else { 0 };
        size_of::<(Total, Remainder, Spread, Unusual)>() + SMALL_ALLOCATIONS + extremes + picks
    }

    /// Keeps the first `groups` tallies, adding empty ones if there are fewer.
    pub fn resize(&mut self, groups: usize) {
        resize(&mut self.totals, groups, Total::default());
        if self.measure.is_number() && (self.measure.keeps_extremes || self.measure.keeps_squares) {
            resize(
                &mut self.spreads,
                groups,
                Spread { squares: 0, least: i64::MAX, greatest: i64::MIN },
            );
        }
        self.remainders.truncate(groups);
        self.unusual.truncate(groups);
        self.picks.resize(groups);
        self.extremes.iter_mut().for_each(|extremes| extremes.resize(groups));
    }

    /// Asks for a group's tally to be brought into the cache.
    #[inline(always)]
    pub fn prefetch(&self, group: usize) {
        self.totals.get(group).inspect(|total| prefetch(*total));
        self.spreads.get(group).inspect(|spread| prefetch(*spread));
        self.extremes.iter().for_each(|extremes| extremes.prefetch(group));
    }

    pub fn add_record(&mut self, group: usize, record: Record) -> Result<()> {
        let (measure, mut formula) = (self.measure, self.formula.take());
        let (reading, value) = match &mut formula {
            Some(formula) => measure.compute(formula, record)?,
            None => (measure.read(record, &mut self.bytes), Value::Blank),
        };
        let value = || match reading {
            Reading::Nothing => Value::Blank,
            Reading::Units(units) => {
                Value::decimal(Decimal::new(units.into(), measure.column.decimals))
            }
            _ if measure.formula.is_some() => value,
            _ => measure.column.quiet_value(record),
        };
        if !measure.picks.is_empty() {
            self.picks.add(group, value());
        }
        self.add(group, reading, || record, value)?;
        self.formula = formula;
        Ok(())
    }

    /// Adds each record to the group with its number, if there is one.
    #[inline(never)]
    pub fn add_block(&mut self, block: Block, groups: &[u32], readings: &Readings) -> Result<()> {
        let measure = self.measure;
        let value = |index| readings.value(measure, block, index);
        for (index, (&group, &reading)) in groups.iter().zip(&readings.cells).enumerate() {
            groups.get(index + LOOK_AHEAD).inspect(|&&later| self.prefetch(later as usize));
            self.add(group as usize, reading, || block.get(index), || value(index))?;
        }
        if !measure.picks.is_empty() {
            let numbered = groups.iter().enumerate();
            numbered.for_each(|(index, &group)| self.picks.add(group as usize, value(index)));
        }
        Ok(())
    }

    #[inline(always)]
    fn add<'r>(
        &mut self,
        group: usize,
        reading: Reading,
        record: impl Fn() -> Record<'r>,
        value: impl Fn() -> Value<'r>,
    ) -> Result<()> {
        let Some(total) = self.totals.get_mut(group) else { return Ok(()) };
        match reading {
            Reading::Nothing => reach(&mut self.remainders, group).blanks += 1,
            Reading::Counted => total.count += 1,
            Reading::Units(units) => {
                total.count += 1;
                let wrapped;
                (total.units, wrapped) = total.units.overflowing_add(units);
                if wrapped {
                    reach(&mut self.remainders, group).wraps += units.signum();
                }
                let Some(spread) = self.spreads.get_mut(group) else { return Ok(()) };
                spread.least = spread.least.min(units);
                spread.greatest = spread.greatest.max(units);
                let square = i128::from(units) * i128::from(units);
                match spread.squares.checked_add(square) {
                    Some(squares) => spread.squares = squares,
                    None => self.restart_squares(group, square),
                }
            }
            Reading::Ranked(rank) => {
                total.count += 1;
                if let Some(extremes) = &mut self.extremes {
                    extremes.add(group, rank, record)?;
                }
            }
            Reading::Other => {
                total.count += 1;
                if let Value::Number(number) = value() {
                    self.add_unusual(group, number);
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn restart_squares(&mut self, group: usize, square: i128) {
        let full = std::mem::replace(&mut self.spreads[group].squares, square);
        let full = Big::from_units(full, 2 * usize::from(self.measure.column.decimals));
        reach(&mut self.unusual, group).get_or_insert_default().squares.add(&full);
    }

    #[inline(never)]
    fn add_unusual(&mut self, group: usize, number: Number) {
        let unusual = reach(&mut self.unusual, group).get_or_insert_default();
        self.number.set(number, &mut self.bytes);
        unusual.sum.add(&self.number);
        if self.measure.keeps_squares {
            unusual.squares.add_product(&self.number, &self.number);
        }
        if !self.measure.keeps_extremes {
            return;
        }
        for (extreme, beyond) in [(&mut unusual.least, Less), (&mut unusual.greatest, Greater)] {
            if Numeral::parse(extreme)
                .is_none_or(|held| number.compare(Number::Written(held)) == beyond)
            {
                extreme.clear();
                number.write(extreme);
            }
        }
    }

    #[inline]
    pub fn get(&self, group: usize) -> Tally<'_> {
        let Total { count, units } = self.totals[group];
        let Remainder { blanks, wraps } = self.remainders.get(group).copied().unwrap_or_default();
        Tally {
            measure: self.measure,
            count,
            blanks,
            units: (i128::from(wraps) << 64) + i128::from(units),
            spread: self.spreads.get(group),
            unusual: self.unusual.get(group).and_then(Option::as_deref),
            extremes: self.extremes.as_ref(),
            picks: &self.picks,
            group,
        }
    }
}

fn resize<T: Copy>(array: &mut Vec<T>, len: usize, empty: T) {
    if len > array.capacity() {
        array.reserve(len - array.len());
        prefer_huge_pages(array);
    }
    array.resize(len, empty);
}

/// The part of `group`, in an array that is lengthened if it stops short.
#[inline(never)]
fn reach<T: Default>(parts: &mut Vec<T>, group: usize) -> &mut T {
    if parts.len() <= group {
        parts.resize_with(group + 1, T::default);
    }
    &mut parts[group]
}
