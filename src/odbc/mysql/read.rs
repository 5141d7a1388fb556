//! Reading. The driver cuts text at a NUL, rounds singles, takes a zero date for NULL, and holds a
//! whole result. So the server spells each cell, and keeps the result while it is read in pages.

use odbc_api::ResultSetMetadata;

use crate::format::sql::{Cell, Precision, SqlColumn, SqlType};
use crate::odbc::fetch::{self, Form};
use crate::odbc::selection::numbered_names;
use crate::odbc::{Database, Extract};
use crate::table::{Error, Result, Value};

/// The bytes of a page, of which a cell takes at least the second in the driver.
const PAGE_BYTES: u64 = 4 << 20;
const CELL_BYTES: usize = 16;

/// The columns of a result. The driver calls a BIT of any length binary, and it is a number.
pub fn describe(result: &mut impl ResultSetMetadata) -> Result<Vec<SqlColumn>> {
    let mut columns = fetch::describe(result)?;
    for (column, number) in columns.iter_mut().zip(1..) {
        if column.sql_type == SqlType::Binary
            && crate::sys::type_name(result, number).eq_ignore_ascii_case("bit")
        {
            column.sql_type = SqlType::BigInt;
        }
    }
    Ok(columns)
}

/// One query on its way into an extract.
struct Reading<'d> {
    database: &'d Database,
    query: &'d str,
    /// What the columns are called in our own SQL.
    names: Vec<String>,
    extract: Extract,
}

/// The rows of `query`, unless it cannot stand inside another statement.
pub fn query(database: &Database, query: &str) -> Result<Option<Extract>> {
    let columns = describe(&mut database.connection.prepare(query)?)?;
    let names = numbered_names(columns.len());
    let mut reading = Reading { database, query, names, extract: Extract::new(columns)? };
    // A user who may only read has no temporary tables.
    let has_room = reading.make_room().is_ok();
    database.forbid_writes()?;
    if has_room && reading.keep_result().is_ok() {
        reading.in_pages()?;
    } else if let Some(sql) = reading.enclosed() {
        reading.fetch(&sql)?;
    } else {
        return Ok(None);
    }
    Ok(Some(reading.extract))
}

impl Reading<'_> {
    fn list(&self, item: impl Fn(&str, &SqlType) -> String) -> Vec<String> {
        let columns = self.names.iter().zip(&self.extract.columns);
        columns.map(|(name, column)| item(name, &column.sql_type)).collect()
    }

    fn takes_bytes(&self, sql_type: &SqlType) -> bool {
        *sql_type == SqlType::Binary || self.database.settings.encoding.is_some()
    }

    fn make_room(&self) -> Result<()> {
        let columns = self.list(|name, sql_type| match sql_type {
            SqlType::Decimal(Some(Precision { scale, .. })) => {
                format!("{name} DECIMAL(65,{scale})")
            }
            SqlType::Real | SqlType::Double => format!("{name} DOUBLE"),
            whole if whole.is_integer() || *whole == SqlType::Boolean => {
                format!("{name} DECIMAL(20)")
            }
            short if !short.can_be_empty() => format!("{name} VARBINARY(96)"),
            long if self.takes_bytes(long) => format!("{name} LONGBLOB"),
            _ => format!("{name} LONGTEXT CHARSET utf8mb4"),
        });
        self.database.connection.rollback()?;
        // At a stricter level, an INSERT locks the rows that it selects.
        self.database.execute("SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED")?;
        self.database.execute(&format!(
            "CREATE TEMPORARY TABLE dbodbc_result (n BIGINT AUTO_INCREMENT PRIMARY KEY, {}) ENGINE=MyISAM",
            columns.join(", ")
        ))?;
        Ok(self.database.connection.commit()?)
    }

    fn keep_result(&self) -> Result<()> {
        let (names, query) = (self.names.join(", "), self.query);
        self.database.execute(&format!("INSERT INTO dbodbc_result ({names}) {query}\n"))
    }

    fn spelled(&self) -> String {
        let cells = self.list(|name, sql_type| match sql_type {
            SqlType::Real | SqlType::Double => format!("CAST({name} + 0e0 AS BINARY)"),
            whole if whole.is_integer() || *whole == SqlType::Boolean => {
                format!("CAST({name} + 0 AS BINARY)")
            }
            other if self.takes_bytes(other) => format!("CAST({name} AS BINARY)"),
            _ => format!("CAST(CONVERT({name} USING utf8mb4) AS BINARY)"),
        });
        cells.join(", ")
    }

    fn in_pages(&mut self) -> Result<()> {
        let lengths = self.list(|name, _| format!("IFNULL(LENGTH({name}), 0) + {CELL_BYTES}"));
        let sql = format!("SELECT MAX(n), MAX({}) FROM dbodbc_result", lengths.join(" + "));
        let answer = self.database.ask(&sql, &[])?.concat();
        let [last, widest] = [0, 1].map(|at| answer.get(at).and_then(|it| it.parse::<u64>().ok()));
        let (rows, cells) = ((PAGE_BYTES / widest.unwrap_or(1).max(1)).max(1), self.spelled());
        let mut done = 0;
        while done < last.unwrap_or(0) {
            // The server may be set to number rows in steps of more than one.
            let page = format!("n > {done} AND n <= {}", done + rows);
            self.fetch(&format!("SELECT {cells} FROM dbodbc_result WHERE {page} ORDER BY n"))?;
            done += rows;
        }
        Ok(())
    }

    /// A statement that spells all the rows at once. Without a LIMIT they would lose their order.
    fn enclosed(&self) -> Option<String> {
        let (names, cells, query) = (self.names.join(", "), self.spelled(), self.query);
        [format!("LIMIT {}", u64::MAX), String::new()]
            .map(|limit| {
                format!("WITH dbodbc({names}) AS ({query}\n{limit}) SELECT {cells} FROM dbodbc")
            })
            .into_iter()
            .find(|sql| self.database.connection.prepare(sql).is_ok())
    }

    fn fetch(&mut self, sql: &str) -> Result<()> {
        let cursor = self.database.connection.execute(sql, (), None)?;
        let cursor = cursor.ok_or_else(|| Error::data("the statement gives no rows"))?;
        let (forms, mut number) = (vec![Form::Bytes; self.names.len()], Vec::new());
        fetch::rows(cursor, &forms, u64::MAX, |index, cell: Cell| {
            let cell = match (&self.extract.columns[index].sql_type, cell.bytes()) {
                (SqlType::Binary, _) | (_, None) => cell,
                (SqlType::Real, Some(text)) => {
                    Cell::Text(as_single(text, &mut number).unwrap_or(text))
                }
                (_, Some(text)) => Cell::Text(text),
            };
            self.extract.push(index, cell)
        })
    }
}

/// The shortest text for a single, given that of the double that equals it.
fn as_single<'a>(text: &[u8], out: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    let double: f64 = str::from_utf8(text).ok()?.parse().ok()?;
    let single = Some(double as f32).filter(|&single| f64::from(single) == double)?;
    out.clear();
    Value::double(ryu::Buffer::new().format(single).parse().ok()?).write(out);
    Some(out)
}
