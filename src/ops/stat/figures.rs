//! The digits of sums and averages, and storing numbers in them.

use crate::table::fit::Digits;
use crate::table::{Column, Draft, Field, Number, Result, Value};

/// The digits of a double that can be trusted.
const SIGNIFICANT_DIGITS: usize = 15;

/// Those of a sum of up to `count` numbers.
pub fn of_sum(values: Digits, count: u64) -> Digits {
    Digits { whole: values.whole + Digits::up_to(count, 0).whole, ..values }
}

/// Those of a mean or a deviation, which can be a digit longer and is rounded.
pub fn of_average(Digits { whole, decimals }: Digits) -> Digits {
    let room = SIGNIFICANT_DIGITS.saturating_sub(whole);
    Digits { whole: whole + 1, decimals: room.clamp(decimals.max(2), decimals + 8) }
}

/// Stores a number, rounded to `decimals`. `text` is working space.
pub fn store(
    number: Number,
    decimals: usize,
    column: &Column,
    draft: &mut Draft,
    text: &mut Vec<u8>,
) -> Result<()> {
    let rounded = || number.to_decimal()?.rescale(decimals.try_into().ok()?);
    if let Some(rounded) = rounded() {
        return draft.set(column, Value::decimal(rounded));
    }
    text.clear();
    number.write_fixed(decimals, text);
    draft.set(column, Value::text(text))
}

/// An N field for counts up to `most`.
pub fn count_field(name: &str, most: u64) -> Field {
    Digits::up_to(most, 0).field_or_text(name)
}
