//! What the values of a Parquet column stand for, and their spelling as SQL has it.

use std::io::Write;

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::data_type::Int96;
use parquet::schema::types::ColumnDescriptor;

use super::geo::{self, Geo};
use crate::format::sql::{Precision, SqlType};
use crate::geom::print::write_wkt;
use crate::geom::{Crs, Parts, parse};
use crate::table::{Result, Value};

const SECOND: i128 = 1_000_000_000;
const DAY: i128 = 86_400 * SECOND;

/// The nanoseconds in each unit of a time.
#[derive(Clone, Copy)]
pub struct Tick(i128);

impl Tick {
    const MILLISECOND: Self = Self(1_000_000);
    const MICROSECOND: Self = Self(1000);

    fn of(unit: &TimeUnit) -> Self {
        match unit {
            TimeUnit::MILLIS => Self::MILLISECOND,
            TimeUnit::MICROS => Self::MICROSECOND,
            TimeUnit::NANOS => Self(1),
        }
    }
}

pub enum Meaning {
    /// A truth, signed number or float, as it is stored.
    Plain(SqlType),
    Unsigned,
    Half,
    Decimal {
        precision: usize,
        scale: usize,
    },
    Date,
    Time(Tick),
    Timestamp(Tick),
    Text,
    Uuid,
    Geometry(Crs),
    Binary,
}

impl Meaning {
    pub fn of(column: &ColumnDescriptor, geo: &Geo) -> Self {
        use ConvertedType::*;
        let is_flat_bytes =
            column.physical_type() == Type::BYTE_ARRAY && column.path().parts().len() == 1;
        if let Some(crs) = geo.system_of(column.name()).filter(|_| is_flat_bytes) {
            return Self::Geometry(crs);
        }
        // The older annotations cannot say all that the newer ones do, and old files have only those.
        match (column.logical_type_ref(), column.converted_type(), column.physical_type()) {
            (Some(LogicalType::Time(time)), ..) => Self::Time(Tick::of(&time.unit)),
            (Some(LogicalType::Timestamp(time)), ..) => Self::Timestamp(Tick::of(&time.unit)),
            (Some(LogicalType::Uuid), ..) => Self::Uuid,
            (Some(LogicalType::Float16), ..) => Self::Half,
            (Some(LogicalType::Geometry(it)), ..) => {
                Self::Geometry(geo::system_named(it.crs.as_deref()))
            }
            (Some(LogicalType::Geography(it)), ..) => {
                Self::Geometry(geo::system_named(it.crs.as_deref()))
            }
            (Some(LogicalType::Unknown), ..) | (_, UTF8 | ENUM | JSON, _) => Self::Text,
            (_, DECIMAL, _) => Self::Decimal {
                precision: column.type_precision().max(1) as usize,
                scale: column.type_scale().max(0) as usize,
            },
            (_, DATE, _) => Self::Date,
            (_, TIME_MILLIS, _) => Self::Time(Tick::MILLISECOND),
            (_, TIME_MICROS, _) => Self::Time(Tick::MICROSECOND),
            (_, TIMESTAMP_MILLIS, _) => Self::Timestamp(Tick::MILLISECOND),
            (_, TIMESTAMP_MICROS, _) => Self::Timestamp(Tick::MICROSECOND),
            (_, UINT_8 | UINT_16 | UINT_32 | UINT_64, _) => Self::Unsigned,
            (.., Type::INT96) => Self::Timestamp(Tick(1)),
            (.., Type::BOOLEAN) => Self::Plain(SqlType::Boolean),
            (.., Type::INT32) => Self::Plain(SqlType::Integer),
            (.., Type::INT64) => Self::Plain(SqlType::BigInt),
            (.., Type::FLOAT) => Self::Plain(SqlType::Real),
            (.., Type::DOUBLE) => Self::Plain(SqlType::Double),
            (.., Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) => Self::Binary,
        }
    }

    pub fn sql_type(&self) -> SqlType {
        match self {
            Self::Plain(sql_type) => sql_type.clone(),
            Self::Unsigned => SqlType::BigInt,
            Self::Half => SqlType::Real,
            Self::Decimal { precision, scale } => {
                SqlType::Decimal(Precision::new(*precision, *scale))
            }
            Self::Date => SqlType::Date,
            Self::Time(_) => SqlType::Time,
            Self::Timestamp(_) => SqlType::Timestamp,
            Self::Uuid => SqlType::Uuid,
            Self::Text | Self::Geometry(_) => SqlType::Text,
            Self::Binary => SqlType::Binary,
        }
    }

    /// Appends a stored integer, whose bits may also be read as `unsigned`.
    pub fn spell_integer(&self, signed: i64, unsigned: u64, out: &mut Vec<u8>) {
        match *self {
            Self::Unsigned => Value::decimal(unsigned).write(out),
            Self::Decimal { scale, .. } => spell_decimal(&signed.to_be_bytes(), scale, out),
            Self::Date => match moment(i128::from(signed) * DAY) {
                Some(moment) => _ = write!(out, "{}", moment.date()),
                None => _ = write!(out, "{signed} days from 1970"),
            },
            Self::Time(Tick(tick)) => match i128::from(signed) * tick {
                since @ 0..DAY => {
                    _ = write!(out, "{}", Time::MIN + SignedDuration::from_nanos(since as i64))
                }
                since => _ = write!(out, "{since} ns from midnight"),
            },
            Self::Timestamp(Tick(tick)) => spell_timestamp(i128::from(signed) * tick, out),
            _ => Value::decimal(signed).write(out),
        }
    }

    pub fn spell_bytes(&self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        match (self, bytes) {
            (Self::Decimal { scale, .. }, _) => spell_decimal(bytes, *scale, out),
            (Self::Half, &[low, high]) => {
                spell_single(half::f16::from_le_bytes([low, high]).into(), out)
            }
            (Self::Uuid, _) => bytes.iter().enumerate().for_each(|(index, byte)| {
                _ = write!(
                    out,
                    "{}{byte:02x}",
                    if matches!(index, 4 | 6 | 8 | 10) { "-" } else { "" }
                )
            }),
            (Self::Geometry(_), [_, ..]) => {
                let mut parts = Parts::default();
                parse::geometry(bytes, &mut parts)?;
                write_wkt(parts.geometry(), out);
            }
            _ => out.extend_from_slice(bytes),
        }
        Ok(())
    }
}

/// Appends the fewest digits that give this single back, and not those of the same double.
pub fn spell_single(single: f32, out: &mut Vec<u8>) {
    Value::double(ryu::Buffer::new().format(single).parse().unwrap_or(single.into())).write(out)
}

/// The timestamps of Impala and Spark: nanoseconds, and then a Julian day.
pub fn spell_julian(stored: &Int96, out: &mut Vec<u8>) {
    const UNIX_EPOCH: i128 = 2_440_588;
    let [low, high, day] = [0, 1, 2].map(|index| stored.data()[index]);
    let nanoseconds = i64::from(high as i32) << 32 | i64::from(low);
    spell_timestamp((i128::from(day as i32) - UNIX_EPOCH) * DAY + i128::from(nanoseconds), out)
}

fn moment(nanoseconds: i128) -> Option<DateTime> {
    let since =
        SignedDuration::new((nanoseconds / SECOND).try_into().ok()?, (nanoseconds % SECOND) as i32);
    jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0).checked_add(since).ok()
}

fn spell_timestamp(nanoseconds: i128, out: &mut Vec<u8>) {
    _ = match moment(nanoseconds) {
        Some(moment) => write!(out, "{moment}"),
        None => write!(out, "{nanoseconds} ns from 1970"),
    }
}

/// Appends a number in two's complement, high byte first and of any length.
fn spell_decimal(bytes: &[u8], scale: usize, out: &mut Vec<u8>) {
    let is_negative = bytes.first().is_some_and(|&byte| byte >= 0x80);
    let start = out.len() + usize::from(is_negative);
    out.extend(is_negative.then_some(b'-'));
    // The digits grow from the last to the first. Negating is inverting, and adding one at the end.
    let mut multiply_and_add = |factor: u32, addend: u8| {
        let mut carry = u32::from(addend);
        for digit in &mut out[start..] {
            carry += u32::from(*digit - b'0') * factor;
            (*digit, carry) = (b'0' + (carry % 10) as u8, carry / 10);
        }
        while carry > 0 {
            out.push(b'0' + (carry % 10) as u8);
            carry /= 10;
        }
    };
    bytes.iter().for_each(|&byte| multiply_and_add(256, if is_negative { !byte } else { byte }));
    multiply_and_add(1, is_negative.into());
    out.resize(out.len().max(start + scale + 1), b'0');
    if scale > 0 {
        out.insert(start + scale, b'.');
    }
    out[start..].reverse();
}

#[cfg(test)]
mod tests {
    #[test]
    fn decimals_of_any_length() {
        let spelled = |bytes: &[u8], scale| {
            let mut out = Vec::new();
            super::spell_decimal(bytes, scale, &mut out);
            String::from_utf8(out).unwrap()
        };
        for number in [0, 1, -1, 255, -256, i128::MAX, i128::MIN] {
            assert_eq!(spelled(&number.to_be_bytes(), 0), number.to_string());
        }
        assert_eq!(spelled(&[0xFB], 3), "-0.005");
        let two_to_the_128 = [&[1][..], &[0; 16]].concat();
        assert_eq!(spelled(&two_to_the_128, 2), "3402823669209384634633746074317682114.56");
    }
}
