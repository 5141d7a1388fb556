//! A field on its way into a column, and its cells as SQL writes them.

use super::column::SqlColumn;
use super::profile::{Cell, Profile};
use super::sql_type::SqlType;
use crate::table::calendar;
use crate::table::{Column, Decoded, Kind, Record, Result, Value};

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
            value if self.stands_for_null(value) => return Ok(Cell::Null),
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

    /// Whether `value` is a blank for which the column has nothing but NULL.
    fn stands_for_null(&self, value: Value) -> bool {
        let SqlColumn { sql_type, has_no_empty, .. } = &self.column;
        let is_binary_text =
            *sql_type == SqlType::Binary && !self.field.nullable && self.field.kind == Kind::Text;
        value.is_blank() && (*has_no_empty || !sql_type.can_be_empty() || is_binary_text)
    }
}
