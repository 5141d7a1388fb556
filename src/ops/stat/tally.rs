//! What is kept of one field's values, for every group.
//!
//! Ordinary numbers add up in machine integers, in arrays that exist only if a statistic needs them.
//! All other numbers, and squares that overflow, go to a part that a group gets on first need.

use std::cmp::Ordering::{Greater, Less};

use super::big::Big;
use super::extremes::{End, Extremes};
use super::measure::{Measure, Reading};
use crate::simd::prefetch;
use crate::sys::prefer_huge_pages;
use crate::table::{Decimal, Number, Numeral, Record, Result, Value};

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

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Spread {
    squares: i128,
    least: i64,
    greatest: i64,
}

#[derive(Clone, Debug, Default)]
struct Unusual {
    sum: Big,
    squares: Big,
    /// As they print; empty if there has been none.
    least: Vec<u8>,
    greatest: Vec<u8>,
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
            bytes: Vec::new(),
            number: Big::default(),
        }
    }

    /// The memory that a group may come to take. Its number of records makes no difference.
    pub fn bytes_per_group(&self) -> usize {
        const SMALL_ALLOCATIONS: usize = 256;
        if !self.measure.is_number() {
            return size_of::<(Total, Remainder)>()
                + self.extremes.as_ref().map_or(0, Extremes::bytes_per_group);
        }
        let extremes = if self.measure.keeps_extremes { 8 * self.measure.column.width } else { 0 };
        size_of::<(Total, Remainder, Spread, Unusual)>() + SMALL_ALLOCATIONS + extremes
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
        let reading = self.measure.read(record, &mut self.bytes);
        self.add(group, reading, || record)
    }

    /// Adds a record to the group with this number, if there is one.
    #[inline(always)]
    pub fn add<'r>(
        &mut self,
        group: usize,
        reading: Reading,
        record: impl Fn() -> Record<'r>,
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
                if let Value::Number(number) = self.measure.column.quiet_value(record()) {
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

/// A number that has been worked out.
pub enum Figure {
    Short(Number<'static>),
    /// A dividend and a divisor.
    Long(Big, u64),
}

/// What is known of one field in one group.
pub struct Tally<'a> {
    measure: &'a Measure<'a>,
    count: u64,
    blanks: u64,
    units: i128,
    spread: Option<&'a Spread>,
    unusual: Option<&'a Unusual>,
    extremes: Option<&'a Extremes>,
    group: usize,
}

impl<'a> Tally<'a> {
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn blanks(&self) -> u64 {
        self.blanks
    }

    pub fn extreme(&self, end: End) -> Option<Value<'a>> {
        if !self.measure.is_number() {
            return self.extremes?.get(self.group, end);
        }
        let column = &self.measure.column;
        let bytes =
            self.unusual.map(|part| if end == End::Least { &*part.least } else { &*part.greatest });
        let ordinary = self.spread.filter(|spread| spread.least <= spread.greatest).map(|spread| {
            let units = if end == End::Least { spread.least } else { spread.greatest };
            Number::Exact(Decimal::new(units.into(), column.decimals))
        });
        let candidates =
            ordinary.into_iter().chain(bytes.and_then(Numeral::parse).map(Number::Written));
        let order = |left: &Number, right: &Number| left.compare(*right);
        if end == End::Least { candidates.min_by(order) } else { candidates.max_by(order) }
            .map(Value::Number)
    }

    fn has_numbers(&self, least: u64) -> bool {
        self.measure.is_number() && self.count() >= least
    }

    fn short_sum(&self) -> Option<Decimal> {
        self.unusual.is_none().then(|| Decimal::new(self.units, self.measure.column.decimals))
    }

    fn long_sum(&self) -> Big {
        let mut sum = Big::from_units(self.units, self.measure.column.decimals.into());
        self.unusual.inspect(|part| sum.add(&part.sum));
        sum
    }

    fn long_squares(&self) -> Big {
        let ordinary = self.spread.map_or(0, |spread| spread.squares);
        let mut squares = Big::from_units(ordinary, 2 * usize::from(self.measure.column.decimals));
        self.unusual.inspect(|part| squares.add(&part.squares));
        squares
    }

    pub fn sum(&self) -> Option<Figure> {
        let short = self.short_sum().map(|sum| Figure::Short(Number::Exact(sum)));
        self.has_numbers(1).then(|| short.unwrap_or_else(|| Figure::Long(self.long_sum(), 1)))
    }

    pub fn mean(&self, decimals: usize) -> Option<Figure> {
        let short = || {
            let mean =
                self.short_sum()?.checked_div(self.count().into(), decimals.try_into().ok()?)?;
            Some(Figure::Short(Number::Exact(mean)))
        };
        let long = || Figure::Long(self.long_sum(), self.count());
        self.has_numbers(1).then(|| short().unwrap_or_else(long))
    }

    pub fn rms(&self) -> Option<Figure> {
        let short = self.spread.map(|spread| spread.squares);
        self.has_numbers(1).then(|| self.root(short, || self.long_squares(), self.count() as f64))
    }

    /// `n Σx² − (Σx)²` is worked out exactly, so a small spread round a large mean loses nothing.
    pub fn deviation(&self) -> Option<Figure> {
        let (count, sum) = (i128::from(self.count()), self.units);
        let short = || self.spread?.squares.checked_mul(count)?.checked_sub(sum.checked_mul(sum)?);
        let long = || {
            let mut scatter = Big::default();
            scatter.add_product(&self.long_squares(), &Big::from_units(count, 0));
            scatter.add_product(&self.long_sum(), &self.long_sum().negated());
            scatter
        };
        self.has_numbers(2).then(|| self.root(short(), long, count as f64 * (count - 1) as f64))
    }

    /// The root of a sum of squares over `divisor`. `short` is the sum for the ordinary numbers.
    fn root(&self, short: Option<i128>, long: impl FnOnce() -> Big, divisor: f64) -> Figure {
        match short.filter(|_| self.unusual.is_none()) {
            Some(squares) => {
                let unit = 10f64.powi(self.measure.column.decimals.into());
                Figure::Short(Number::Double((squares as f64 / divisor).sqrt() / unit))
            }
            None => Figure::Long(long().root_over(divisor), 1),
        }
    }
}
