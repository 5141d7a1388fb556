//! A field on its way into a column: its cells as SQL writes them, and what the column would lose.

use super::column::SqlColumn;
use super::profile::{self, Cell, Profile};
use super::sql_type::SqlType;
use crate::table::calendar::{self, Time};
use crate::table::{Column, Decoded, Record, Result, Value};

/// Whether a timestamp ends in an offset from UTC.
fn has_zone(text: &[u8]) -> bool {
    text.iter().skip_while(|&&byte| byte != b':').any(|byte| b"+-Z".contains(byte))
}

/// A field, and the column that it goes to.
pub struct Outgoing {
    /// Where the cells come from.
    pub field: Column,
    /// Where they go.
    pub column: SqlColumn,
    /// What has been seen of them.
    pub profile: Profile,
}

impl Outgoing {
    /// A pair of which no cell has been seen.
    pub fn new(field: &Column, column: SqlColumn) -> Self {
        Self { field: field.clone(), column, profile: Profile::default() }
    }

    /// The cell of `record`. `text` is working space.
    pub fn cell<'a>(&self, record: Record<'a>, text: &'a mut Vec<u8>) -> Result<Cell<'a>> {
        let sql_type = &self.column.sql_type;
        text.clear();
        match self.field.quiet_value(record) {
            Value::Null | Value::Blank => return Ok(Cell::Null),
            // A field that cannot be null has no other way to say that there is no date or number.
            value if value.is_blank() && !self.field.nullable && !sql_type.can_be_empty() => {
                return Ok(Cell::Null);
            }
            Value::Binary(bytes) => return Ok(Cell::Binary(bytes)),
            Value::Text(stored) | Value::Invalid(stored) => match stored.write(text) {
                Decoded::Damaged => {
                    let found = format!("the text is not valid {}", stored.encoding);
                    return Err(self.field.error(record, found + "; --encoding names another"));
                }
                decoded => self.field.report(record, decoded),
            },
            Value::Logical(truth) => text.push(b'0' + u8::from(truth)),
            Value::Number(number) if sql_type.is_integer() && number.decimals_needed() == 0 => {
                number.write_fixed(0, text)
            }
            Value::DateTime(moment) => {
                calendar::write_date(moment.date(), text);
                text.push(b' ');
                calendar::write_time(moment.time(), text);
            }
            value => value.write(text),
        }
        Ok(Cell::Text(text))
    }

    /// How a column that exists would change `text` without a word, if it would.
    pub fn silent_loss(&self, text: &[u8]) -> Option<&'static str> {
        let SqlColumn { sql_type, keeps_doubles, second_digits, .. } = &self.column;
        let (lost, reason) = match *sql_type {
            SqlType::Date | SqlType::Timestamp if has_zone(text) => (true, "has a time zone"),
            SqlType::Time if calendar::parse_datetime(text).is_some() => (true, "has a date"),
            SqlType::Date => {
                (calendar::parse_datetime(text)?.time() != Time::midnight(), "has a time of day")
            }
            SqlType::Time | SqlType::Timestamp | SqlType::ZonedTimestamp => {
                (profile::fraction_digits(text) > (*second_digits)?, "has too fine a time")
            }
            SqlType::Varchar(length) => {
                (text.ends_with(b" ") && profile::characters(text) > length, "is too long")
            }
            _ if sql_type.is_number() => {
                let alone = Profile::of(Cell::Text(text));
                (!alone.numbers?.fit(sql_type, *keeps_doubles), "has too many digits")
            }
            _ => return None,
        };
        lost.then_some(reason)
    }
}
