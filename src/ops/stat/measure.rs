//! Reading the cells of one field for the statistics, which all cores do at once.

use super::Statistic;
use super::extent::Extent;
use crate::ops::keys::plain_units;
use crate::table::{Block, Column, Family, Number, Record, Value};

/// What a cell gives the statistics.
#[derive(Clone, Copy, Debug)]
pub enum Reading {
    /// It is blank, invalid, or the value that stands for no data.
    Nothing,
    /// A number, times ten to the field's decimals.
    Units(i64),
    /// A value that has only to be counted.
    Counted,
    /// A value that has to be read from the record.
    Other,
}

/// A field, and what has to be kept of its values.
#[derive(Clone, Debug)]
pub struct Measure<'a> {
    pub column: Column,
    pub keeps_extremes: bool,
    pub keeps_squares: bool,
    nodata: Option<Number<'a>>,
    nodata_units: Option<i64>,
}

/// The readings of a block.
#[derive(Debug, Default)]
pub struct Readings {
    pub cells: Vec<Reading>,
    /// Of the numbers among them.
    pub extent: Extent,
    text: Vec<u8>,
}

/// The number times ten to the field's decimals, if that is a machine integer.
fn units_of(number: Number, column: &Column) -> Option<i64> {
    let decimal = number.to_decimal()?;
    decimal.rescale(column.decimals).filter(|scaled| *scaled == decimal)?.units().try_into().ok()
}

/// `left <= right`, without a call to the C library for what the first bytes decide.
#[inline]
fn precedes(left: &[u8], right: &[u8]) -> bool {
    left.iter().le(right)
}

impl<'a> Measure<'a> {
    pub fn new(column: &Column, wanted: &[Statistic], nodata: Option<Number<'a>>) -> Self {
        let wants = |either: [Statistic; 2]| either.iter().any(|one| wanted.contains(one));
        let is_ordered = !column.kind.is_long() && column.kind.family() != Family::Binary;
        Self {
            column: column.clone(),
            keeps_extremes: is_ordered && wants([Statistic::Min, Statistic::Max]),
            keeps_squares: wants([Statistic::Stddev, Statistic::Rms]),
            nodata,
            nodata_units: nodata.and_then(|nodata| units_of(nodata, column)),
        }
    }

    pub fn is_number(&self) -> bool {
        self.column.kind.family() == Family::Number
    }

    /// The cell's value, unless it counts as having none.
    #[inline]
    pub fn value<'r>(&self, record: Record<'r>) -> Option<Value<'r>> {
        Some(self.column.value(record)).filter(|value| match *value {
            Value::Number(number) => {
                self.nodata.is_none_or(|nodata| number.compare(nodata).is_ne())
            }
            Value::Invalid(_) => false,
            _ => !value.is_blank(),
        })
    }

    #[inline(always)]
    pub fn read(&self, record: Record) -> Reading {
        match plain_units(&self.column, record) {
            Some(units) if Some(units) == self.nodata_units => Reading::Nothing,
            Some(units) => Reading::Units(units),
            None => self.read_unusual(record),
        }
    }

    fn read_unusual(&self, record: Record) -> Reading {
        match self.value(record) {
            Some(Value::Number(number)) => {
                units_of(number, &self.column).map_or(Reading::Other, Reading::Units)
            }
            Some(_) if self.keeps_extremes => Reading::Other,
            Some(_) => Reading::Counted,
            None => Reading::Nothing,
        }
    }

    /// Replaces `readings` by those of `block`, whose records may be known to be of one group.
    pub fn read_block(&self, block: Block, one_group: bool, readings: &mut Readings) {
        readings.cells.resize(block.len(), Reading::Nothing);
        if one_group && self.keeps_extremes && !self.is_number() {
            self.read_candidates(block, &mut readings.cells);
        } else {
            self.read_all(block, readings);
        }
    }

    /// Leaves to be compared only the values that may be the least or the greatest.
    fn read_candidates(&self, block: Block, cells: &mut [Reading]) {
        let mut range: Option<(&[u8], &[u8])> = None;
        for (record, cell) in block.records().zip(cells) {
            let ordered: &[u8] = match self.value(record) {
                Some(Value::Text(text)) if text.bytes.is_ascii() => text.bytes,
                Some(Value::Date(_))
                    if self.column.stored(record).iter().all(u8::is_ascii_digit) =>
                {
                    self.column.stored(record)
                }
                Some(Value::Logical(truth)) => {
                    if truth {
                        b"T"
                    } else {
                        b"F"
                    }
                }
                value => {
                    *cell = value.map_or(Reading::Nothing, |_| Reading::Other);
                    continue;
                }
            };
            let within = range
                .is_some_and(|(least, most)| precedes(least, ordered) && precedes(ordered, most));
            *cell = if within { Reading::Counted } else { Reading::Other };
            if !within {
                let (least, most) = range.unwrap_or((ordered, ordered));
                range = Some((least.min(ordered), most.max(ordered)));
            }
        }
    }

    fn read_all(&self, block: Block, readings: &mut Readings) {
        let (mut greatest, mut extent) = (0, Extent::default());
        for (record, cell) in block.records().zip(&mut readings.cells) {
            *cell = self.read(record);
            match *cell {
                Reading::Units(units) => greatest = units.unsigned_abs().max(greatest),
                Reading::Other if self.is_number() => {
                    if let Value::Number(number) = self.column.quiet_value(record) {
                        extent = extent.union(Extent::of(number, &mut readings.text));
                    }
                }
                _ => {}
            }
        }
        readings.extent = extent.union(Extent::of_units(greatest, self.column.decimals));
    }
}
