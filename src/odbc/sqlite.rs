//! SQLite. Any cell can be of any type, and the driver rounds doubles to 15 digits, cuts text at a
//! NUL and names at a dot. So SQLite itself is asked to spell each cell, with a letter for its type.

use super::Database;
use super::selection::Selection;
use crate::format::sql::sqlite::declared_column;
use crate::format::sql::{Cell, SqlColumn, SqlType};
use crate::table::{Error, Result, Value};

/// The columns of a table or view.
pub fn columns(database: &Database, table: &str) -> Result<Vec<SqlColumn>> {
    let sql = "SELECT name, type, \"notnull\" FROM pragma_table_xinfo(?) WHERE hidden <> 1";
    let column = |row: &Vec<String>| match row.as_slice() {
        [name, declared, required] => {
            Some(SqlColumn { required: required == "1", ..declared_column(name, declared) })
        }
        _ => None,
    };
    Ok(database.ask(sql, &[table])?.iter().filter_map(column).collect())
}

/// The names of a table's primary key.
pub fn primary_key(database: &Database, table: &str) -> Result<Vec<String>> {
    let sql = "SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk";
    Ok(database.ask(sql, &[table])?.concat())
}

/// A statement that gives the rows of `query` for a [`Decoder`].
pub fn select(database: &Database, query: &str) -> Result<Selection> {
    database.execute("DROP VIEW IF EXISTS temp.dbodbc")?;
    database.execute(&format!("CREATE TEMP VIEW dbodbc AS {query}\n"))?;
    let columns = columns(database, "dbodbc")?;
    let spelled = |column: &SqlColumn| {
        let cell = database.quoted(&column.name);
        format!(
            "CASE typeof({cell}) WHEN 'integer' THEN 'i' || {cell} \
             WHEN 'real' THEN printf('r%!.20e', {cell}) WHEN 'blob' THEN 'b' || hex({cell}) \
             WHEN 'text' THEN iif(instr({cell}, char(0)), 'h' || hex({cell}), 't' || {cell}) END"
        )
    };
    let list: Vec<_> = columns.iter().map(spelled).collect();
    let sql = format!("SELECT {} FROM temp.dbodbc", list.join(", "));
    Ok(Selection { sql, columns: Some(columns) })
}

/// Reads the cells of one column as [`select`] spells them.
#[derive(Clone, Default)]
pub struct Decoder {
    bytes: Vec<u8>,
    has_text: bool,
    has_real: bool,
    has_integer: bool,
    has_last_space: bool,
}

impl Decoder {
    pub fn decode<'a>(&'a mut self, cell: Cell<'a>) -> Result<Cell<'a>> {
        let Cell::Text([letter, spelled @ ..]) = cell else { return Ok(Cell::Null) };
        let garbled = || Error::data("the SQLite driver has garbled a cell");
        self.has_text |= matches!(letter, b't' | b'h');
        self.has_real |= *letter == b'r';
        self.has_integer |= *letter == b'i';
        self.has_last_space |= spelled.ends_with(b" ");
        self.bytes.clear();
        match letter {
            b'r' => {
                let double = str::from_utf8(spelled).ok().and_then(|text| text.parse().ok());
                Value::double(double.ok_or_else(garbled)?).write(&mut self.bytes);
            }
            b'b' | b'h' => {
                for pair in spelled.chunks(2) {
                    let byte = str::from_utf8(pair).map(|pair| u8::from_str_radix(pair, 16));
                    self.bytes.push(byte.ok().and_then(Result::ok).ok_or_else(garbled)?);
                }
            }
            _ => return Ok(Cell::Text(spelled)),
        }
        Ok(if *letter == b'b' { Cell::Binary(&self.bytes) } else { Cell::Text(&self.bytes) })
    }

    /// The type of the column, now that its cells have been seen.
    pub fn type_for(&self, declared: &SqlType) -> SqlType {
        match *declared {
            SqlType::Undeclared if self.has_text => SqlType::Text,
            SqlType::Undeclared if self.has_real => SqlType::Double,
            SqlType::Undeclared if self.has_integer => SqlType::BigInt,
            SqlType::Undeclared => SqlType::Text,
            // SQLite pads nothing, so the spaces are part of the value.
            SqlType::Char(length) if self.has_last_space => SqlType::Varchar(length),
            _ => declared.clone(),
        }
    }
}
