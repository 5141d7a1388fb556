//! Comparing values.

use std::cmp::Ordering;

use bstr::ByteSlice;

use crate::table::Value;
use crate::table::calendar::DateTime;

/// Which orders make a comparison true.
#[derive(Clone, Copy, Debug)]
pub struct Relation([bool; 3]);

impl Relation {
    pub const EQUAL: Self = Self([false, true, false]);
    pub const AT_LEAST: Self = Self([false, true, true]);

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        let symbol = if symbol == "#" { "<>" } else { symbol };
        let known = matches!(symbol, "=" | "<>" | "<" | "<=" | ">" | ">=");
        known.then(|| Self(['<', '=', '>'].map(|sign| symbol.contains(sign))))
    }

    /// The relation with its operands swapped.
    pub fn mirrored(mut self) -> Self {
        self.0.reverse();
        self
    }

    #[inline]
    pub fn accepts(self, order: Ordering) -> bool {
        self.0[(order as i8 + 1) as usize]
    }
}

/// A C field cannot keep spaces at the end of its text, so no comparison counts them.
#[inline]
pub fn unpadded(value: Value) -> Value {
    match value {
        Value::Text(text) => Value::text(text.bytes.trim_end_with(|last| last == ' ')),
        _ => value,
    }
}

/// The order of two values of one type, or `None` if either is blank.
pub fn compare(left: Value, right: Value) -> Option<Ordering> {
    Some(match (unpadded(left), unpadded(right)) {
        (Value::Text(left), Value::Text(right)) => left.bytes.cmp(right.bytes),
        (Value::Logical(left), Value::Logical(right)) => left.cmp(&right),
        (Value::Number(left), Value::Number(right)) => {
            match (left.to_decimal(), right.to_decimal()) {
                (Some(left), Some(right)) => left.cmp(&right),
                _ => left.compare(right),
            }
        }
        _ => moment(left)?.cmp(&moment(right)?),
    })
}

/// A date, at its midnight if it has no time of day.
pub fn moment(value: Value) -> Option<DateTime> {
    match value {
        Value::Date(date) => Some(date.into()),
        Value::DateTime(moment) => Some(moment),
        _ => None,
    }
}
