//! Access. The driver of mdbtools changes many values, so a table is read from the file itself, and
//! what a query gets from the driver is checked.

mod file;

use std::ops::RangeInclusive;

use jetdb::{ColumnDef, ColumnType};
use odbc_api::Cursor;

use super::fetch::{self, Form};
use super::{Database, Extract};
use crate::format::sql::{Cell, SqlColumn, SqlType};
use crate::table::notice::{self, Once};
use crate::table::{Context, Error, Fit, Result, calendar, names};
use file::AccessFile;

const ADVICE: &str = "-t reads a whole table without the driver";
/// The lengths at which the driver's buffer ends a text, give or take a character.
const CUT_MEMO: RangeInclusive<usize> = 16_380..=16_384;

fn run<'d>(database: &'d Database, sql: &str) -> Result<(impl Cursor + use<'d>, Vec<SqlColumn>)> {
    let cursor = database.connection.execute(sql, (), None)?;
    let mut cursor = cursor.ok_or_else(|| Error::data("the statement gives no rows"))?;
    let columns = fetch::describe(&mut cursor)?;
    Ok((cursor, columns))
}

/// The file behind the driver. Without it nothing can be checked, and the user is told so.
fn open(database: &Database) -> Option<AccessFile> {
    let path = database.access_file.as_deref().ok_or_else(|| Error::data("the source has no DBQ"));
    let warn = |error: &Error| {
        let risk = "calculated, binary and large numeric columns may be wrong";
        notice::warn(Error::data(format!(
            "{}, so the driver is not checked; {risk}",
            error.message()
        )))
    };
    path.and_then(AccessFile::open).inspect_err(warn).ok()
}

/// The table called `name`, which `sql` selects.
pub fn table(database: &Database, name: &str, sql: &str) -> Result<Extract> {
    match open(database) {
        Some(mut file) => file.read(name, run(database, sql)?.1),
        None => through_driver(database, sql, &[]),
    }
}

/// The result of a query.
pub fn query(database: &Database, sql: &str) -> Result<Extract> {
    let stored = open(database).map(|mut file| file.columns_of_table_in(sql));
    through_driver(database, sql, &stored.unwrap_or_default())
}

/// What the driver makes of the values of a column, if it spoils them all.
fn spoiling(stored: &ColumnDef) -> Option<&'static str> {
    match stored.col_type {
        _ if stored.is_calculated => Some("the driver cannot read a calculated column"),
        ColumnType::BigInt | ColumnType::DateTimeExtended | ColumnType::Unknown(_) => {
            Some("the driver cannot read a column of this type")
        }
        _ => None,
    }
}

/// What it does to some of them.
fn risk(stored: &ColumnDef) -> Option<&'static str> {
    match stored.col_type {
        ColumnType::Double => Some("the driver rounds these numbers to 15 digits"),
        ColumnType::Binary => Some("the driver gives these bytes as text, and cuts them at a NUL"),
        _ => None,
    }
}

fn through_driver(database: &Database, sql: &str, stored: &[ColumnDef]) -> Result<Extract> {
    static BLANKED: Once = Once::new();
    let (cursor, mut columns) = run(database, sql)?;
    let mut faults = vec![None; columns.len()];
    for (column, fault) in columns.iter_mut().zip(&mut faults) {
        let Some(stored) = stored.iter().find(|it| names::same(&it.name, &column.name)) else {
            continue;
        };
        *fault = spoiling(stored);
        if let Some(risk) = risk(stored).filter(|_| fault.is_none()) {
            notice::warn(Error::data(format!("{risk}; {ADVICE}")).in_field(&column.name));
        } else if stored.col_type == ColumnType::Numeric {
            column.sql_type = file::decimal_type(stored);
        }
    }
    let form = |column: &SqlColumn| {
        if column.sql_type == SqlType::Binary { Form::Bytes } else { Form::Utf8 }
    };
    let forms: Vec<_> = columns.iter().map(form).collect();
    let (mut extract, mut number) = (Extract::new(columns)?, 0);
    fetch::rows(cursor, &forms, u64::MAX, |index, cell: Cell| {
        number += u64::from(index == 0);
        let SqlColumn { name, sql_type, .. } = &extract.columns[index];
        let is_lost_date = matches!(sql_type, SqlType::Date | SqlType::Timestamp)
            && cell.bytes().is_some_and(|text| calendar::parse_datetime(text).is_none());
        let lost_date =
            is_lost_date.then_some("the driver cannot read a date before 1900 or after 4637");
        let is_cut = matches!(cell, Cell::Text(text) if CUT_MEMO.contains(&text.len()));
        let cut_memo = is_cut.then_some("the driver cuts a memo at this length");
        let Some(fault) = faults[index].or(lost_date).or(cut_memo) else {
            return extract.push(index, cell);
        };
        if database.settings.fit == Fit::Exact {
            let said = format!("{fault}; {ADVICE}, and --truncate leaves such cells blank");
            return Err(Error::data(said)).at_record(number).in_field(name);
        }
        BLANKED.warn(|| {
            Error::data(format!("{fault}, so it is blank")).at_record(number).in_field(name)
        });
        extract.push(index, Cell::Null)
    })?;
    Ok(extract)
}
