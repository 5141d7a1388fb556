//! From the rows of a table or view to records. Any cell can be of any type, whatever its column says.

use std::path::Path;

use rusqlite::types::ValueRef;

use super::{Snapshot, ask};
use crate::format::sql::sqlite::declared_column;
use crate::format::sql::{Cell, Dialect, ForeignKey, SqlColumn, SqlType};
use crate::stream::{Extract, ReadOptions, Reader, pick};
use crate::table::{Encoding, Result, Value, calendar, names};

/// The table that `--sheet` picks, or else the one with the name of the file, or else the only one.
pub fn choose(tables: &[String], file: &Path, options: &ReadOptions) -> Result<String> {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let namesake = tables.iter().find(|table| names::same(table, &stem));
    Ok(tables[pick(tables, options.sheet.as_ref().or(namesake).map(String::as_str))?].clone())
}

/// The columns of a table or view.
pub fn columns(database: &Snapshot, table: &str) -> Result<Vec<SqlColumn>> {
    let sql = "SELECT name, type, \"notnull\" FROM pragma_table_xinfo(?) WHERE hidden <> 1";
    ask(&database.connection, sql, [table], |row| {
        let (name, declared): (String, String) = (row.get(0)?, row.get(1)?);
        Ok(SqlColumn { required: row.get(2)?, ..declared_column(&name, &declared) })
    })
}

/// The names of a table's primary key.
pub fn primary_key(database: &Snapshot, table: &str) -> Result<Vec<String>> {
    let sql = "SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk";
    ask(&database.connection, sql, [table], |row| row.get(0))
}

/// The references of a table.
pub fn foreign_keys(database: &Snapshot, table: &str) -> Result<Vec<ForeignKey>> {
    let sql = "SELECT id, \"table\" FROM pragma_foreign_key_list(?) WHERE seq = 0 ORDER BY id DESC";
    let keys = ask(&database.connection, sql, [table], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let key = |(id, parent): (i64, String)| {
        let side = |side: &str| -> Result<Vec<String>> {
            let sql = format!(
                "SELECT {side} FROM pragma_foreign_key_list(?) WHERE id = ? AND {side} NOT NULL \
                 ORDER BY seq"
            );
            ask(&database.connection, &sql, (table, id), |row| row.get(0))
        };
        let (columns, named) = (side("\"from\"")?, side("\"to\"")?);
        let parent_columns = if named.is_empty() { primary_key(database, &parent)? } else { named };
        Ok(ForeignKey { columns, parent, parent_columns })
    };
    keys.into_iter().map(key).collect()
}

/// What a column has been seen to hold.
#[derive(Clone, Copy, Default)]
struct Seen {
    text: bool,
    real: bool,
    integer: bool,
    last_space: bool,
    /// Text that is not a timestamp in UTC.
    zoneless: bool,
}

impl Seen {
    /// Notes a value and gives it as a cell. `digits` is working space.
    fn cell<'a>(&mut self, value: ValueRef<'a>, digits: &'a mut Vec<u8>) -> Cell<'a> {
        digits.clear();
        match value {
            ValueRef::Null => return Cell::Null,
            ValueRef::Blob(bytes) => return Cell::Binary(bytes),
            ValueRef::Text(text) => {
                self.text = true;
                self.last_space |= text.ends_with(b" ");
                self.zoneless = self.zoneless
                    || text.strip_suffix(b"Z").and_then(calendar::parse_datetime).is_none();
                return Cell::Text(text);
            }
            ValueRef::Integer(integer) => {
                self.integer = true;
                digits.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes());
            }
            ValueRef::Real(real) => {
                self.real = true;
                Value::double(real).write(digits);
            }
        }
        Cell::Text(digits)
    }

    fn type_for(self, declared: &SqlType) -> SqlType {
        let is_zoned = self.text && !(self.zoneless || self.real || self.integer);
        match *declared {
            SqlType::Undeclared if self.real && !self.text => SqlType::Double,
            SqlType::Undeclared if self.integer && !self.text => SqlType::BigInt,
            SqlType::Undeclared => SqlType::Text,
            SqlType::Timestamp if is_zoned => SqlType::ZonedTimestamp,
            // SQLite pads nothing, so the spaces are part of the value.
            SqlType::Char(length) if self.last_space => SqlType::Varchar(length),
            _ => declared.clone(),
        }
    }
}

/// Reads these columns to the end, so that the database is free again before any record is used.
pub fn fetch(
    database: Snapshot,
    table: &str,
    columns: Vec<SqlColumn>,
    options: &ReadOptions,
) -> Result<Reader> {
    let list = Dialect::Sqlite.list(columns.iter().map(|column| &column.name));
    // An index that covers the columns would give the rows in its own order.
    let sql = format!("SELECT {list} FROM {} NOT INDEXED", Dialect::Sqlite.quoted(table));
    let (mut seen, mut digits) = (vec![Seen::default(); columns.len()], Vec::new());
    let mut extract = Extract::new(columns)?;
    {
        let mut statement = database.connection.prepare(&sql)?;
        let mut rows = statement.raw_query();
        while let Some(row) = rows.next()? {
            for (index, seen) in seen.iter_mut().enumerate() {
                extract.push(index, seen.cell(row.get_ref(index)?, &mut digits))?;
            }
        }
    }
    database.close()?;
    for (column, seen) in extract.columns.iter_mut().zip(seen) {
        column.sql_type = seen.type_for(&column.sql_type);
    }
    extract.into_reader(options.encoding.unwrap_or(Encoding::UTF8), false)
}
