//! A table in aligned columns, for people to read.

use unicode_width::UnicodeWidthStr;

use super::Style;
use super::escape::write_visibly;
use crate::table::{Column, Family, Record, Result};

/// Rows are held back until there is this much text, to measure the columns on.
const SAMPLE_BYTES: usize = 1 << 20;
/// A longer cell is printed whole, but does not widen its column for the other rows.
const WIDEST_COLUMN: usize = 300;

const STYLE: Style = Style::escaped_by(|_, text, out| write_visibly(text, b"", out));

/// Lays records out in columns: numbers to the right, everything else to the left.
#[derive(Debug)]
pub struct Aligned {
    columns: Vec<Column>,
    widths: Vec<usize>,
    /// Rows not yet printed: a flag byte, then a tab after each cell and a line feed.
    waiting: Vec<u8>,
    heading: Option<Vec<String>>,
    /// Whether lines open with a margin, where `*` marks a deleted record.
    margin: bool,
    plain: Vec<u8>,
}

impl Aligned {
    /// A table of `columns`, under their names.
    pub fn new(columns: Vec<Column>) -> Self {
        let heading: Vec<_> = columns.iter().map(|column| STYLE.spelled(&column.name)).collect();
        let widths = heading.iter().map(|name| name.width()).collect();
        Self {
            columns,
            widths,
            waiting: Vec::new(),
            heading: Some(heading),
            margin: false,
            plain: Vec::new(),
        }
    }

    /// Takes a record, and appends to `out` any lines that are ready.
    pub fn push(&mut self, record: Record, out: &mut Vec<u8>) -> Result<()> {
        self.waiting.push(if record.is_deleted() { b'*' } else { b' ' });
        self.margin |= record.is_deleted();
        for (column, width) in self.columns.iter().zip(&mut self.widths) {
            let start = self.waiting.len();
            STYLE.write_cell(column, record, &mut self.plain, &mut self.waiting)?;
            let cell_width = String::from_utf8_lossy(&self.waiting[start..]).width();
            if cell_width <= WIDEST_COLUMN {
                *width = cell_width.max(*width);
            }
            self.waiting.push(b'\t');
        }
        self.waiting.push(b'\n');
        if self.waiting.len() >= SAMPLE_BYTES {
            self.flush(out);
        }
        Ok(())
    }

    /// Appends all the lines that are still held back.
    pub fn flush(&mut self, out: &mut Vec<u8>) {
        if let Some(heading) = self.heading.take() {
            let rules: Vec<_> = self.widths.iter().map(|&width| "-".repeat(width)).collect();
            self.write_line(" ", heading.iter().map(String::as_str), out);
            self.write_line(" ", rules.iter().map(String::as_str), out);
        }
        for row in String::from_utf8_lossy(&self.waiting).lines() {
            let (flag, cells) = row.split_at(1);
            self.write_line(flag, cells.split('\t'), out);
        }
        self.waiting.clear();
    }

    fn write_line<'a>(&self, flag: &str, cells: impl Iterator<Item = &'a str>, out: &mut Vec<u8>) {
        let mut owed = 0;
        if self.margin {
            out.extend_from_slice(flag.as_bytes());
            owed = 1;
        }
        for ((cell, column), width) in cells.zip(&self.columns).zip(&self.widths) {
            let padding = width.saturating_sub(cell.width());
            let (before, after) =
                if column.kind.family() == Family::Number { (padding, 0) } else { (0, padding) };
            owed += before;
            // Spaces are written only when text follows, so that no line ends in them.
            if !cell.is_empty() {
                out.resize(out.len() + std::mem::take(&mut owed), b' ');
                out.extend_from_slice(cell.as_bytes());
            }
            owed += after + 2;
        }
        out.push(b'\n');
    }
}
