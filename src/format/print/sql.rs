//! `CREATE TABLE` and `INSERT`, in a transaction that SQLite and PostgreSQL both take.

use super::escape::escape;
use super::frame::Row;
use super::style::Cell;
use super::{Frame, Page, Style};
use crate::table::{Class, Column, Result, Value};

const STYLE: Style = Style {
    blank: b"NULL",
    logicals: [b"FALSE", b"TRUE"],
    quote: Some(b'\''),
    special_bytes: Some([b'\'', 0]),
    own_spelling: refuse_nul,
    // The sqlite3 shell drops a CR that ends a line, so the literal is split there.
    ..Style::escaped_by(|_, text, out| {
        escape(text, out, |byte| match byte {
            b'\'' => Some(b"''"),
            b'\r' => Some(b"\r' || '"),
            _ => None,
        })
    })
};

/// A script that makes the table and fills it.
pub fn frame(page: &Page) -> Frame {
    let identifier = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
    let (table, names) = (identifier(page.title), page.distinct_names());
    let columns = names.iter().zip(page.columns);
    let declarations = Row(["(\n  ", ",\n  ", "\n)"]).of_text(
        columns.map(|(name, column)| format!("{} {}", identifier(name), sql_type(column))),
    );
    let line = Row([&format!("INSERT INTO {table} VALUES ("), ", ", ");\n"]).of_cells(page);
    Frame::new(STYLE, format!("BEGIN;\nCREATE TABLE {table} {declarations};\n"), line, "COMMIT;\n")
}

/// Numbers get no precision, since cells may hold more decimals than their field declares.
fn sql_type(column: &Column) -> &'static str {
    use Class::*;
    match column.kind.class() {
        Integer => "INTEGER",
        Double => "DOUBLE PRECISION",
        Numeric | Float | Currency => "NUMERIC",
        Date => "DATE",
        Timestamp => "TIMESTAMP",
        Logical => "BOOLEAN",
        Text | Varchar | Memo | Varbinary | Blob | Unknown => "TEXT",
    }
}

fn refuse_nul(_: &Style, Cell { column, record, value }: Cell, _: &mut Vec<u8>) -> Result<bool> {
    match value {
        Value::Text(text) | Value::Invalid(text) if text.bytes.contains(&0) => {
            Err(column
                .error(record, "SQL text cannot hold a NUL byte; dbpurge --repair removes it"))
        }
        _ => Ok(false),
    }
}
