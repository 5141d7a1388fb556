//! Values that outlive their record, packed into bytes.

use crate::table::calendar::{Date, Time};
use crate::table::{Decimal, Number, Numeral, Value};

const BLANK: u8 = 0;
const LOGICAL: u8 = 1;
const SHORT_DECIMAL: u8 = 2;
const LONG_DECIMAL: u8 = 3;
const DOUBLE: u8 = 4;
const NUMERAL: u8 = 5;
const TEXT: u8 = 6;
const DATE: u8 = 7;
const MOMENT: u8 = 8;

/// Appends a value for [`unpack`]. Text keeps its bytes, but not the name of their encoding.
/// What no expression gives (null, binary or invalid) becomes a blank.
#[inline]
pub fn pack(value: Value, out: &mut Vec<u8>) {
    let day = |tag, date: Date| {
        let [low, high] = date.year().to_le_bytes();
        [tag, low, high, date.month() as u8, date.day() as u8]
    };
    match value {
        Value::Number(Number::Exact(decimal)) => match i64::try_from(decimal.units()) {
            Ok(units) => {
                let [a, b, c, d, e, f, g, h] = units.to_le_bytes();
                out.extend_from_slice(&[SHORT_DECIMAL, decimal.scale(), a, b, c, d, e, f, g, h]);
            }
            Err(_) => {
                out.extend_from_slice(&[LONG_DECIMAL, decimal.scale()]);
                out.extend_from_slice(&decimal.units().to_le_bytes());
            }
        },
        Value::Number(Number::Double(double)) => {
            out.push(DOUBLE);
            out.extend_from_slice(&double.to_le_bytes());
        }
        Value::Number(Number::Written(numeral)) => counted(NUMERAL, out, |out| numeral.write(out)),
        Value::Text(text) => counted(TEXT, out, |out| out.extend_from_slice(text.bytes)),
        Value::Logical(truth) => out.extend_from_slice(&[LOGICAL, truth.into()]),
        Value::Date(date) => out.extend_from_slice(&day(DATE, date)),
        Value::DateTime(at) => {
            out.extend_from_slice(&day(MOMENT, at.date()));
            out.extend_from_slice(&[at.hour(), at.minute(), at.second()].map(|part| part as u8));
            out.extend_from_slice(&at.subsec_nanosecond().to_le_bytes());
        }
        Value::Null | Value::Blank | Value::Binary(_) | Value::Invalid(_) => out.push(BLANK),
    }
}

#[inline]
fn counted(tag: u8, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    out.extend_from_slice(&[tag, 0, 0, 0, 0]);
    let start = out.len();
    write(out);
    let len = (out.len() - start) as u32;
    out[start - 4..start].copy_from_slice(&len.to_le_bytes());
}

/// Takes `N` bytes from the start of `bytes`.
#[inline]
pub fn take_array<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (first, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*first)
}

/// Takes the value at the start of `bytes`, whose text is labelled UTF-8. No bytes are a blank.
#[inline]
pub fn unpack<'a>(bytes: &mut &'a [u8]) -> Value<'a> {
    try_unpack(bytes).unwrap_or(Value::Blank)
}

#[inline]
fn try_unpack<'a>(bytes: &mut &'a [u8]) -> Option<Value<'a>> {
    let [tag] = take_array(bytes)?;
    Some(match tag {
        SHORT_DECIMAL => {
            let [scale, units @ ..] = take_array::<9>(bytes)?;
            Value::decimal(Decimal::new(i64::from_le_bytes(units).into(), scale))
        }
        LONG_DECIMAL => {
            let [scale, units @ ..] = take_array::<17>(bytes)?;
            Value::decimal(Decimal::new(i128::from_le_bytes(units), scale))
        }
        DOUBLE => Value::Number(Number::Double(f64::from_le_bytes(take_array(bytes)?))),
        NUMERAL | TEXT => {
            let len = u32::from_le_bytes(take_array(bytes)?);
            let text = bytes.split_off(..len as usize)?;
            match tag {
                TEXT => Value::text(text),
                _ => Value::Number(Number::Written(Numeral::parse(text)?)),
            }
        }
        LOGICAL => Value::Logical(take_array(bytes)? == [1]),
        DATE | MOMENT => {
            let [low, high, month, day] = take_array(bytes)?;
            let date = Date::new(i16::from_le_bytes([low, high]), month as i8, day as i8).ok()?;
            if tag == DATE {
                return Some(Value::Date(date));
            }
            let [hour, minute, second] = take_array(bytes)?.map(|part| part as i8);
            let time = Time::new(hour, minute, second, i32::from_le_bytes(take_array(bytes)?));
            Value::DateTime(date.to_datetime(time.ok()?))
        }
        _ => Value::Blank,
    })
}

/// Room for one value. It starts blank.
#[derive(Clone, Debug, Default)]
pub struct Held(Vec<u8>);

impl Held {
    /// Holds a copy of `value`.
    pub fn of(value: Value) -> Self {
        let mut held = Self::default();
        held.set(value);
        held
    }

    /// Replaces the value, as [`pack`] would store it.
    #[inline]
    pub fn set(&mut self, value: Value) {
        self.0.clear();
        pack(value, &mut self.0);
    }

    /// The same for text in any encoding, which becomes UTF-8.
    pub fn set_decoded(&mut self, value: Value) {
        let Value::Text(text) = value else { return self.set(value) };
        self.0.clear();
        counted(TEXT, &mut self.0, |out| _ = text.write(out));
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> Value<'_> {
        unpack(&mut &self.0[..])
    }

    /// Whether it was never given a value.
    #[inline]
    pub fn is_unset(&self) -> bool {
        self.0.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_back_in_order_and_as_they_were() {
        let day = Date::constant(2024, 2, 29);
        let values = [
            Value::decimal(Decimal::new(-1250, 2)),
            Value::decimal(Decimal::new(i128::MAX, 30)),
            Value::double(1e-300),
            Value::Number(Number::Written(Numeral::parse(b"-1.50e400").unwrap())),
            Value::Blank,
            Value::text("crème "),
            Value::Logical(true),
            Value::Date(day),
            Value::DateTime(day.at(23, 59, 58, 7)),
        ];
        let mut bytes = Vec::new();
        values.iter().for_each(|value| pack(*value, &mut bytes));
        let mut rest = &bytes[..];
        for value in values {
            assert_eq!(format!("{:?}", unpack(&mut rest)), format!("{value:?}"));
        }
        assert!(rest.is_empty());
    }
}
