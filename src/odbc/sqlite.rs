//! SQLite. Any cell can be of any type, and the driver rounds doubles to 15 digits, cuts text at a
//! NUL and names at a dot. So SQLite itself is asked to spell each cell, with a letter for its type.

use super::Database;
use super::column::Selection;
use super::column::SqlColumn;
use super::profile::{Cell, Profile};
use super::sql_type::SqlType;
use crate::table::{Error, Fit, Result, Value, notice};

/// Ends the name of a number type whose values are kept as text, which SQLite leaves exact.
const AS_TEXT: &str = "_text";

fn declared_column(name: &str, declared: &str) -> SqlColumn {
    let declared = declared.to_lowercase();
    let sql_type = match SqlType::parse(&declared.replace(AS_TEXT, "")) {
        Some(known) => known,
        None if declared.contains("int") && !declared.contains("point") => SqlType::BigInt,
        None if ["char", "clob", "text"].iter().any(|part| declared.contains(part)) => {
            SqlType::Text
        }
        None => SqlType::Undeclared,
    };
    let keeps_doubles = sql_type.is_number() && !declared.contains(AS_TEXT);
    SqlColumn { keeps_doubles, ..SqlColumn::new(name, sql_type) }
}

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

/// Whether a new column of fractions can keep them as doubles, as SQLite would, and not as text.
pub fn can_keep_doubles(column: &SqlColumn, profile: &Profile, fit: Fit) -> bool {
    let sql_type = &column.sql_type;
    let is_fraction = sql_type.is_number() && !sql_type.is_integer();
    let Some(numbers) = profile.numbers.as_ref().filter(|_| is_fraction) else { return false };
    let loses_zeros = numbers.has_last_zero && *sql_type == SqlType::Decimal(None);
    let can = fit == Fit::Truncate || numbers.suit_doubles(sql_type) && !loses_zeros;
    if !can {
        let found = "SQLite would change some of these numbers, so it gets them as text";
        let advice = "CAST them to compare them, or allow the loss with --truncate";
        notice::warn(Error::data(format!("{found}; {advice}")).in_field(&column.name));
    }
    can
}

/// The name of a type that the driver's list lacks, or under which SQLite would change values.
pub fn own_type(column: &SqlColumn) -> Option<String> {
    let name = column.sql_type.to_string();
    match column.sql_type {
        SqlType::Decimal(_) | SqlType::Real | SqlType::Double if !column.keeps_doubles => {
            let (stem, digits) = name.split_at(name.find('(').unwrap_or(name.len()));
            Some(format!("{stem}{AS_TEXT}{digits}"))
        }
        SqlType::Decimal(_) | SqlType::Real | SqlType::ZonedTimestamp | SqlType::Uuid => Some(name),
        _ => None,
    }
}
