//! The form in which the cells of a field are bound.

use std::num::NonZeroUsize;

use odbc_api::buffers::{BoxColumBufferRefMut, BufferDesc};
use odbc_api::{BindParamDesc, DataType, Pod};

use super::product::Product;
use crate::format::sql::{Cell, Outgoing, SqlType, profile};
use crate::table::Family;

/// The type that a driver is to turn text into. The databases that we know read it themselves.
fn standard_type(outgoing: &Outgoing) -> Option<DataType> {
    let moments = outgoing.profile.moments.as_ref().filter(|moments| !moments.has_remote);
    match outgoing.column.sql_type {
        SqlType::Date => moments.map(|_| DataType::Date),
        SqlType::Timestamp => {
            moments.map(|all| DataType::Timestamp { precision: all.fraction as i16 })
        }
        _ => None,
    }
}

/// A SQLite column without a type keeps text as text, so it must get a number as a number.
fn untyped_number(Outgoing { field, column, profile }: &Outgoing) -> Option<BindParamDesc> {
    let applies = column.sql_type == SqlType::Undeclared && field.kind.family() == Family::Number;
    let numbers = profile.numbers.as_ref().filter(|_| applies)?;
    if numbers.suit_integers() && numbers.are_finite() {
        return Some(BindParamDesc::i64(true));
    }
    numbers.suit_doubles(&SqlType::Double).then(|| BindParamDesc::f64(true))
}

/// As text, a 0 would go into a BIT as the code of that digit.
fn bits(Outgoing { column, profile, .. }: &Outgoing, product: Product) -> Option<BindParamDesc> {
    let are_truths = column.sql_type == SqlType::Boolean && profile.all_truths;
    let are_whole =
        profile.numbers.as_ref().is_some_and(|all| all.suit_integers() && all.are_finite());
    let takes_whole = column.sql_type.is_integer() || column.sql_type == SqlType::Boolean;
    match product {
        Product::Mysql if are_truths || are_whole && takes_whole => Some(BindParamDesc::i64(true)),
        Product::Other if are_truths && are_whole => {
            Some(BindParamDesc { data_type: DataType::Bit, ..BindParamDesc::text(1) })
        }
        _ => None,
    }
}

/// How to bind the cells of a field.
pub fn parameter(outgoing: &Outgoing, product: Product) -> BindParamDesc {
    let Outgoing { column, profile, .. } = outgoing;
    let size = profile.bytes.max(1);
    // SQLite's own reading of a decimal can be off in the last bit.
    let all_doubles =
        profile.numbers.as_ref().is_some_and(|all| all.suit_doubles(&column.sql_type));
    if column.sql_type == SqlType::Binary || profile.has_binary {
        let data_type = DataType::LongVarbinary { length: NonZeroUsize::new(size) };
        BindParamDesc { buffer_desc: BufferDesc::Binary { max_bytes: size }, data_type }
    } else if column.keeps_doubles && all_doubles && !column.sql_type.is_integer() {
        BindParamDesc::f64(true)
    } else if let Some(number) = untyped_number(outgoing) {
        number
    } else if let Some(bits) = bits(outgoing, product) {
        bits
    } else if !product.needs_wide_text() {
        BindParamDesc::text(size)
    } else if let Some(data_type) = standard_type(outgoing) {
        BindParamDesc { data_type, ..BindParamDesc::text(size) }
    } else {
        BindParamDesc::wide_text(size)
    }
}

/// Puts a cell in a buffer of the kind `desc`, unless it is longer than the profile found.
pub fn put(
    buffer: BoxColumBufferRefMut,
    desc: BufferDesc,
    row: usize,
    cell: Cell,
    wide: &mut Vec<u16>,
) -> Option<()> {
    let bytes = cell.bytes();
    let fits = |room| bytes.is_none_or(|bytes| bytes.len() <= room);
    match desc {
        BufferDesc::Binary { max_bytes } if fits(max_bytes) => {
            buffer.as_binary()?.set_cell(row, bytes)
        }
        BufferDesc::Text { max_str_len } if fits(max_str_len) => {
            buffer.as_text()?.set_cell(row, bytes)
        }
        BufferDesc::WText { max_str_len } if fits(max_str_len) => {
            wide.clear();
            wide.extend(String::from_utf8_lossy(bytes.unwrap_or_default()).encode_utf16());
            buffer.as_wide_text()?.set_cell(row, bytes.map(|_| wide.as_slice()));
        }
        BufferDesc::F64 { .. } => {
            let read = |text| str::from_utf8(text).ok()?.parse::<f64>().ok();
            put_number(buffer, row, bytes.map(read))?
        }
        BufferDesc::I64 { .. } => {
            let read =
                |text| i64::try_from(profile::number(text)?.to_decimal()?.to_integer()?).ok();
            put_number(
                buffer,
                row,
                bytes.map(|text| read(text).or_else(|| profile::truth(text).map(i64::from))),
            )?
        }
        _ => return None,
    }
    Some(())
}

/// `cell` is nothing for NULL, and holds nothing if its text is no such number.
fn put_number<T: Pod>(
    buffer: BoxColumBufferRefMut,
    row: usize,
    cell: Option<Option<T>>,
) -> Option<()> {
    let number = match cell {
        Some(read) => Some(read?),
        None => None,
    };
    buffer.as_nullable_slice()?.set_cell(row, number);
    Some(())
}
