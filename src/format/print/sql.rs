//! An `INSERT` for each record, which SQLite and PostgreSQL both take.

use bstr::ByteSlice;

use super::escape::escape;
use super::frame::Row;
use super::style::Cell;
use super::{Page, Piece, Style};
use crate::format::sql::profile::{self, DOUBLE_DIGITS};
use crate::format::sql::{Dialect, Table};
use crate::table::notice::Once;
use crate::table::{Result, Value, excerpt};

pub(super) const STYLE: Style = Style {
    blank: b"NULL",
    logicals: [b"FALSE", b"TRUE"],
    quote: Some(b'\''),
    special_bytes: Some([b'\'', 0]),
    widest_quick_number: DOUBLE_DIGITS,
    own_spelling: check,
    ..Style::escaped_by(|_, text, out| write_text(text, out))
};

/// SQLite takes no expression of more than 1000 parts.
const MOST_SPLITS: usize = 990;

pub(super) fn line(page: &Page, table: &Table) -> Vec<Piece> {
    let mut target = Dialect::Portable.quoted(&table.name);
    if page.no_create {
        let names = table.columns.iter().map(|column| &column.name);
        target += &format!(" ({})", Dialect::Portable.list(names));
    }
    Row([&format!("INSERT INTO {target} VALUES ("), ", ", ");\n"]).of_cells(page)
}

/// The sqlite3 shell drops a CR that ends a line, so the literal is split there. In a text of many
/// lines a mark stands for it instead.
fn write_text(text: &[u8], out: &mut Vec<u8>) {
    if memchr::memchr_iter(b'\r', text).count() > MOST_SPLITS {
        let mut mark = String::from("{CR}");
        while text.contains_str(&mark) {
            mark.insert_str(1, &"_".repeat(mark.len()));
        }
        out.extend_from_slice(b"' || replace('");
        write_text(&text.replace("\r", &mark), out);
        return out.extend_from_slice(format!("', '{mark}', '\r') || '").as_bytes());
    }
    escape(text, out, |byte| match byte {
        b'\'' => Some(b"''"),
        b'\r' => Some(b"\r' || '"),
        _ => None,
    })
}

fn check(style: &Style, cell: Cell, out: &mut Vec<u8>) -> Result<bool> {
    static ROUNDED: Once = Once::new();
    let Value::Number(number) = cell.value else { return refuse_nul(style, cell, out) };
    let start = out.len();
    number.write(out);
    let text = &out[start..];
    let is_integer = || str::from_utf8(text).is_ok_and(|text| text.parse::<i64>().is_ok());
    if text.len() > DOUBLE_DIGITS && !is_integer() && !profile::survives_double(number) {
        let advice = "PostgreSQL keeps every digit, and so does a file named with -o FILE.sqlite";
        let said = || format!("SQLite will round {}; {advice}", excerpt(text));
        ROUNDED.warn(|| cell.column.error(cell.record, said()));
    }
    Ok(true)
}

pub(super) fn refuse_nul(_: &Style, cell: Cell, _: &mut Vec<u8>) -> Result<bool> {
    match cell.value {
        Value::Text(text) | Value::Invalid(text) if text.bytes.contains(&0) => {
            let found = "SQL text cannot hold a NUL byte; dbpurge --repair removes it";
            Err(cell.column.error(cell.record, found))
        }
        _ => Ok(false),
    }
}
