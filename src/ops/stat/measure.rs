//! Reading the cells of one field for the statistics, which all cores do at once.

use super::Statistic;
use super::extremes::{Extremes, Rank};
use crate::table::fit::Digits;
use crate::table::{Block, Column, Family, Number, Record, Result, Value};

/// What a cell gives the statistics.
#[derive(Clone, Copy, Debug)]
pub enum Reading {
    /// It is blank, invalid, or the value that stands for no data.
    Nothing,
    /// A number, times ten to the field's decimals.
    Units(i64),
    /// A value that has only to be counted.
    Counted,
    /// A value other than a number, which may be an extreme.
    Ranked(Rank),
    /// A number that has to be read from the record.
    Other,
}

/// A field, and what has to be kept of its values.
#[derive(Clone, Debug)]
pub struct Measure<'a> {
    pub column: Column,
    pub keeps_extremes: bool,
    pub keeps_squares: bool,
    /// For no group yet, if they are kept and the field is not a number.
    pub extremes: Option<Extremes>,
    nodata: Option<Number<'a>>,
    nodata_units: Option<i64>,
}

/// The readings of a block.
#[derive(Debug, Default)]
pub struct Readings {
    pub cells: Vec<Reading>,
    /// Of the numbers among them.
    pub extent: Digits,
    /// Working space.
    units: Vec<Option<i64>>,
    text: Vec<u8>,
}

/// The number times ten to the field's decimals, if that is a machine integer.
fn units_of(number: Number, column: &Column) -> Option<i64> {
    let decimal = number.to_decimal()?;
    decimal.rescale(column.decimals).filter(|scaled| *scaled == decimal)?.units().try_into().ok()
}

impl<'a> Measure<'a> {
    pub fn new(column: &Column, wanted: &[Statistic], nodata: Option<Number<'a>>) -> Result<Self> {
        let wants = |either: [Statistic; 2]| either.iter().any(|one| wanted.contains(one));
        let is_ordered = !column.kind.is_long() && column.kind.family() != Family::Binary;
        let keeps_extremes = is_ordered && wants([Statistic::Min, Statistic::Max]);
        let is_ranked = keeps_extremes && column.kind.family() != Family::Number;
        Ok(Self {
            column: column.clone(),
            keeps_extremes,
            extremes: is_ranked.then(|| Extremes::new(column)).transpose()?,
            keeps_squares: wants([Statistic::Stddev, Statistic::Rms]),
            nodata,
            nodata_units: nodata.and_then(|nodata| units_of(nodata, column)),
        })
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

    /// `text` is working space.
    #[inline(always)]
    pub fn read(&self, record: Record, text: &mut Vec<u8>) -> Reading {
        let units = self.column.plain_units(record);
        units.map_or_else(|| self.read_unusual(record, text), |units| self.of_units(units))
    }

    #[inline(always)]
    fn of_units(&self, units: i64) -> Reading {
        if Some(units) == self.nodata_units { Reading::Nothing } else { Reading::Units(units) }
    }

    #[inline(never)]
    fn read_unusual(&self, record: Record, text: &mut Vec<u8>) -> Reading {
        match self.value(record) {
            Some(Value::Number(number)) => {
                units_of(number, &self.column).map_or(Reading::Other, Reading::Units)
            }
            Some(value) if self.keeps_extremes => Reading::Ranked(Rank::of(value, text)),
            Some(_) => Reading::Counted,
            None => Reading::Nothing,
        }
    }

    #[inline(never)]
    fn extent_of(&self, record: Record, text: &mut Vec<u8>) -> Digits {
        match self.column.quiet_value(record) {
            Value::Number(number) => Digits::of_magnitude(number, text),
            _ => Digits::default(),
        }
    }

    /// Replaces `readings` by those of `block`.
    #[inline(never)]
    pub fn read_block(&self, block: Block, readings: &mut Readings) {
        let Readings { cells, units, text, .. } = readings;
        self.column.read_plain_units(block, units);
        cells.resize(block.len(), Reading::Nothing);
        let (mut greatest, mut extent) = (0, Digits::default());
        for (index, (cell, units)) in cells.iter_mut().zip(units).enumerate() {
            *cell = match *units {
                Some(units) => self.of_units(units),
                None => self.read_unusual(block.get(index), text),
            };
            match *cell {
                Reading::Units(units) => greatest = units.unsigned_abs().max(greatest),
                Reading::Other => extent = extent.union(self.extent_of(block.get(index), text)),
                _ => {}
            }
        }
        readings.extent = extent.union(Digits::up_to(greatest, self.column.decimals));
    }
}
