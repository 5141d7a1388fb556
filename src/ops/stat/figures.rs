//! The digits of sums and averages, and storing numbers in them.

use std::ops::RangeInclusive;

use super::big::Big;
use crate::ops::expr::Held;
use crate::table::fit::Digits;
use crate::table::{Column, Draft, Field, Number, Numeral, Result, Value};

/// The digits of a double that can be trusted.
const SIGNIFICANT_DIGITS: usize = 15;

/// A number that has been worked out.
pub enum Figure {
    Short(Number<'static>),
    /// A dividend and a divisor.
    Long(Big, u64),
}

impl Figure {
    /// Leaves it in `slot`, with as many of `decimals` as it needs. A double stays as it is.
    pub fn hold_in(self, decimals: RangeInclusive<usize>, slot: &mut Held) {
        let (least, most) = decimals.into_inner();
        let (dividend, divisor) = match self {
            Self::Short(Number::Exact(exact)) if usize::from(exact.scale()) > least => {
                let scale = exact.trimmed().scale().max(least as u8);
                return slot.set(Value::decimal(exact.rescale(scale).unwrap_or(exact)));
            }
            Self::Short(number) => return slot.set(Value::Number(number)),
            Self::Long(dividend, divisor) => (dividend, divisor),
        };
        let (mut long, mut rounded) = (Vec::new(), Vec::new());
        dividend.write_quotient(divisor, most, &mut long);
        Numeral::parse(&long).inspect(|it| Number::Written(*it).write_fixed(most, &mut rounded));
        let zeros = rounded.iter().rev().take(most - least).take_while(|&&it| it == b'0').count();
        let number = Numeral::parse(&rounded[..rounded.len() - zeros]).map(Number::Written);
        slot.set(number.map_or(Value::Blank, Value::Number));
    }
}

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
