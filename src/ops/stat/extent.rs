//! How many digits numbers take, and the field that holds them.

use crate::table::{Column, Draft, Field, Number, Numeral, Result, Value};

/// The digits of a double that can be trusted.
const SIGNIFICANT_DIGITS: usize = 15;

/// The most digits that some numbers have on each side of the point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub whole: usize,
    pub decimals: usize,
}

impl Extent {
    /// That of numbers up to `units / 10^scale`.
    pub fn of_units(units: u64, scale: u8) -> Self {
        let (digits, decimals) = (units.checked_ilog10().unwrap_or(0) as usize + 1, scale.into());
        Self { whole: digits.saturating_sub(decimals).max(1), decimals }
    }

    /// That of one number. `text` is working space.
    pub fn of(number: Number, text: &mut Vec<u8>) -> Self {
        let decimals = number.decimals_needed();
        text.clear();
        number.write_fixed(decimals, text);
        Self {
            whole: text.iter().filter(|byte| byte.is_ascii_digit()).count() - decimals,
            decimals,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self { whole: self.whole.max(other.whole), decimals: self.decimals.max(other.decimals) }
    }

    /// That of a sum of up to `count` of the numbers.
    pub fn of_sum(self, count: u64) -> Self {
        Self { whole: self.whole + Self::of_units(count, 0).whole, ..self }
    }

    /// That of a mean or a deviation, which can be a digit longer and is rounded.
    pub fn of_average(self) -> Self {
        let (whole, room) = (self.whole + 1, SIGNIFICANT_DIGITS.saturating_sub(self.whole));
        Self { whole, decimals: room.clamp(self.decimals.max(2), self.decimals + 8) }
    }

    /// The characters that the numbers take, with room for a sign.
    pub fn width(self) -> usize {
        1 + self.whole.max(1) + usize::from(self.decimals > 0) + self.decimals
    }

    /// An N field for the numbers, or a C field if none is wide enough.
    pub fn field(self, name: &str) -> Field {
        match self.width() {
            width @ ..=Field::WIDEST_NUMBER => Field::numeric(name, width, self.decimals as u8),
            width => Field::text(name, width),
        }
    }

    /// Stores a number, rounded to these decimals.
    pub fn store(
        self,
        number: Number,
        column: &Column,
        draft: &mut Draft,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        let rounded = || number.to_decimal()?.rescale(self.decimals.try_into().ok()?);
        if let Some(rounded) = rounded() {
            return draft.set(column, Value::decimal(rounded));
        }
        text.clear();
        number.write_fixed(self.decimals, text);
        draft.set(column, Value::text(text))
    }

    /// Stores a number that is written out, likewise.
    pub fn store_written(
        self,
        written: &[u8],
        column: &Column,
        draft: &mut Draft,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        Numeral::parse(written)
            .map_or(Ok(()), |numeral| self.store(Number::Written(numeral), column, draft, text))
    }
}

/// An N field for counts up to `most`.
pub fn count_field(name: &str, most: u64) -> Field {
    Field::numeric(name, Extent::of_units(most, 0).whole, 0)
}
