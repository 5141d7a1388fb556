//! The plainest field that holds every value of a column.

use super::column::{self, SqlColumn};
use super::profile::{self, Cell, DOUBLE_DIGITS, Numbers, Profile};
use super::sql_type::SqlType;
use crate::table::fit::{self, Digits};
use crate::table::names::Naming;
use crate::table::{
    CLASSIC_TEXT_WIDTH, Column, Draft, Family, Field, Kind, Result, Text, Value, calendar,
};

/// A decimal column that declares more digits gets only the room that its values need.
const USUAL_DIGITS: usize = 18;

/// A field, and how a column's cells go into it.
pub struct Holder {
    field: Field,
    /// Whether numbers keep the decimals that they came with.
    as_written: bool,
}

fn number_field(sql_type: &SqlType, numbers: &Numbers, bytes: usize, plain: bool) -> Option<Field> {
    if !numbers.are_finite() {
        return (sql_type.is_approximate() && !plain).then(|| Field::of_kind("", Kind::Double));
    }
    let (whole, decimals) = match sql_type {
        SqlType::Decimal(Some(digits)) if digits.precision <= USUAL_DIGITS => {
            (digits.whole().max(1) + 1, digits.scale)
        }
        SqlType::Decimal(Some(digits)) => (numbers.whole.max(1) + 1, digits.scale),
        _ => (numbers.whole.max(1) + usize::from(numbers.has_negative), numbers.decimals),
    };
    let width = Digits { whole, decimals }.width().max(bytes);
    if width <= Field::WIDEST_NUMBER && (plain || !sql_type.is_approximate()) {
        return Some(Field::numeric("", width, decimals as u8));
    }
    let decimals = decimals.clamp(1, DOUBLE_DIGITS);
    let field = Field::new("", Kind::Float, bytes.max(decimals + 2), decimals as u8);
    (field.width <= Field::WIDEST_NUMBER).then_some(field)
}

fn text_field(sql_type: &SqlType, profile: &Profile, plain: bool) -> Field {
    let declared = match *sql_type {
        SqlType::Char(length) | SqlType::Varchar(length) if length <= CLASSIC_TEXT_WIDTH => length,
        _ => 1,
    };
    let keeps_spaces = profile.has_padding && !plain && !matches!(sql_type, SqlType::Char(_));
    fit::text_field("", profile.bytes.max(declared), keeps_spaces)
}

/// The field of a column that is not text, if some type of field holds its values.
fn typed_field(sql_type: &SqlType, profile: &Profile, plain: bool) -> Option<Field> {
    let moments = || profile.moments.as_ref().filter(|moments| !moments.has_remote);
    let kind = match sql_type {
        SqlType::Boolean => Kind::Logical,
        SqlType::Binary if profile.characters > 0 => Kind::Memo,
        SqlType::Binary => Kind::BLOB,
        SqlType::Date => moments().map(|_| Kind::Date)?,
        SqlType::Timestamp if plain => moments().filter(|all| !all.has_time).map(|_| Kind::Date)?,
        SqlType::Timestamp => moments().filter(|all| all.fraction <= 3).map(|_| Kind::DateTime)?,
        _ => {
            let numbers = profile.numbers.as_ref().filter(|_| sql_type.is_number())?;
            return number_field(sql_type, numbers, profile.bytes, plain);
        }
    };
    Some(Field::of_kind("", kind))
}

impl Holder {
    /// The field for a surveyed column. With `plain`, it keeps to the types of dBASE III.
    pub fn new(column: &SqlColumn, profile: &Profile, plain: bool) -> Self {
        let sql_type = column.sql_type.holding(profile);
        let field = typed_field(&sql_type, profile, plain);
        let mut field = field.unwrap_or_else(|| text_field(&sql_type, profile, plain));
        field.name.clone_from(&column.name);
        // A blank number, date or logical says NULL well enough.
        let needs_flag =
            matches!(field.kind.family(), Family::Text | Family::Binary) || !field.kind.has_blank();
        field.nullable = profile.has_null && needs_flag && !plain;
        let as_written = field.kind == Kind::Float || sql_type == SqlType::Decimal(None) && !plain;
        if !plain {
            SqlColumn { sql_type, ..column.clone() }.note_on(&mut field);
        }
        field.notes.extend(column.crs.clone().map(|crs| ("crs".to_owned(), crs)));
        Self { field, as_written }
    }

    /// Puts a cell into a blank record.
    pub fn store(&self, cell: Cell, column: &Column, draft: &mut Draft) -> Result<()> {
        let text = match cell {
            Cell::Null => return Ok(()),
            Cell::Binary(bytes) => return draft.set(column, Value::Binary(bytes)),
            Cell::Text(text) => text,
        };
        let value = match column.kind {
            Kind::Numeric | Kind::Float if self.as_written => {
                draft.bytes_mut()[column.range()][column.width - text.len()..]
                    .copy_from_slice(text);
                return Ok(());
            }
            Kind::Numeric => profile::number(text).map(Value::Number),
            Kind::Double => String::from_utf8_lossy(text).parse().ok().map(Value::double),
            Kind::Logical => profile::truth(text).map(Value::Logical),
            Kind::Date | Kind::DateTime => calendar::parse_datetime(text).map(Value::DateTime),
            _ => None,
        };
        let as_text = Value::Text(Text { bytes: text, encoding: column.encoding() });
        draft.set(column, value.unwrap_or(as_text))
    }
}

/// The fields, with a number after any name that a query has left out or repeated.
pub fn named_apart(holders: &[Holder]) -> Vec<Field> {
    let mut fields: Vec<_> = holders.iter().map(|holder| holder.field.clone()).collect();
    Naming { key: str::to_owned, ..column::NAMING }
        .rename_repeats(fields.iter_mut().map(|field| &mut field.name), 0);
    fields
}
