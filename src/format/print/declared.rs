//! Cells on their way into a column whose type was declared before they were seen.

use super::Style;
use crate::format::sql::{Dialect, SqlType};
use crate::table::notice::Once;
use crate::table::{Column, Kind, Record, Result, Value};

/// MySQL reads a longer number as a double.
const LONGEST_EXACT_LITERAL: usize = 60;

/// The column that a printed field goes to.
#[derive(Clone, Debug)]
pub(super) struct Declared {
    pub dialect: Dialect,
    /// Its place in the table.
    pub position: usize,
    pub sql_type: SqlType,
}

/// A cell that its column, as first declared, would refuse or round.
#[derive(Debug)]
pub(super) struct Misfit {
    /// Where its line begins in the printed text.
    pub line_start: usize,
    pub record: u64,
    pub position: usize,
    pub text: Vec<u8>,
}

impl Declared {
    /// Whether it holds any valid cell of `column` that has the decimals of its field.
    pub fn holds_usual_cells(&self, column: &Column) -> bool {
        let decimals = usize::from(column.decimals);
        let whole = column.width.saturating_sub(decimals + usize::from(decimals > 0));
        match (column.kind, &self.sql_type) {
            (_, SqlType::Text) | (Kind::Date, SqlType::Date) => true,
            (Kind::Logical, SqlType::Boolean) => true,
            (Kind::Text, SqlType::Char(length) | SqlType::Varchar(length)) => whole <= *length,
            (Kind::Numeric | Kind::Float, number) => match number {
                SqlType::Integer => decimals == 0 && whole <= 9,
                SqlType::BigInt => decimals == 0 && whole <= 18,
                SqlType::Decimal(digits) => {
                    digits.is_none_or(|digits| whole <= digits.whole() && decimals <= digits.scale)
                }
                _ => false,
            },
            _ => false,
        }
    }

    fn write_binary(&self, bytes: &[u8], out: &mut Vec<u8>) {
        let is_mysql = self.dialect == Dialect::Mysql;
        out.extend_from_slice(if is_mysql { b"X'" } else { b"\\\\x" });
        Value::Binary(bytes).write(out);
        out.extend(is_mysql.then_some(b'\''));
    }

    /// Appends a cell. If it is a misfit, returns true and leaves its text in `plain`.
    pub fn write_cell(
        &self,
        style: &Style,
        (column, record): (&Column, Record),
        plain: &mut Vec<u8>,
        out: &mut Vec<u8>,
    ) -> Result<bool> {
        static AS_TEXT: Once = Once::new();
        let value = column.quiet_value(record);
        plain.clear();
        match (value, &self.sql_type) {
            (Value::Binary(bytes), SqlType::Binary) => self.write_binary(bytes, out),
            (Value::Text(text), SqlType::Binary) => self.write_binary(text.bytes, out),
            (Value::Null | Value::Blank, _) => out.extend_from_slice(style.blank),
            (_, sql_type) => {
                style.write_cell(column, record, plain, out)?;
                match value {
                    Value::Binary(_) => AS_TEXT.warn(|| {
                        column.error(record, "bytes in a column of text go in as hexadecimal")
                    }),
                    Value::Number(_) if self.dialect == Dialect::Mysql => quote_if_inexact(out),
                    _ => {}
                }
                if *sql_type != SqlType::Text {
                    plain.clear();
                    value.write(plain);
                    return Ok(self.dialect.widened(sql_type, plain).is_some());
                }
            }
        }
        Ok(false)
    }
}

fn quote_if_inexact(number: &mut Vec<u8>) {
    if number.len() > LONGEST_EXACT_LITERAL || number.contains(&b'e') {
        number.insert(0, b'\'');
        number.push(b'\'');
    }
}
