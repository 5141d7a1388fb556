//! A table in aligned columns, for people to read.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::Style;
use super::escape::write_visibly;
use super::window::{self, GAP, Need};
use crate::table::{Column, Family, Record, Result};

/// Rows are held back until there is this much text, to measure the columns on.
const SAMPLE_BYTES: usize = 1 << 20;
/// A longer cell is printed whole, but does not widen its column for the other rows.
const WIDEST_COLUMN: usize = 300;

pub(super) const STYLE: Style = Style::escaped_by(|_, text, out| write_visibly(text, b"", out));

/// Lays records out in columns: numbers to the right, everything else to the left.
#[derive(Debug)]
pub struct Aligned {
    columns: Vec<Column>,
    needs: Vec<Need>,
    /// The widths of the columns that are shown, as they were last printed.
    widths: Option<Vec<usize>>,
    /// The room that lines must keep within.
    window: Option<usize>,
    has_cut: bool,
    /// Rows not yet printed: a flag byte, then a tab after each cell and a line feed.
    waiting: Vec<u8>,
    heading: Vec<String>,
    /// Whether lines open with a margin, where `*` marks a deleted record.
    margin: bool,
    plain: Vec<u8>,
}

impl Aligned {
    /// A table of `columns`, under their names.
    pub fn new(columns: Vec<Column>) -> Self {
        let heading: Vec<_> = columns.iter().map(|column| STYLE.spelled(&column.name)).collect();
        let need = |(column, name): (&Column, &String)| Need {
            heading: name.width(),
            cells: 0,
            may_cut: matches!(column.kind.family(), Family::Text | Family::Binary),
        };
        Self {
            needs: columns.iter().zip(&heading).map(need).collect(),
            columns,
            widths: None,
            window: None,
            has_cut: false,
            waiting: Vec::new(),
            heading,
            margin: false,
            plain: Vec::new(),
        }
    }

    /// The same table, cut to fit a window of this width if there is one.
    pub fn within(self, window: Option<usize>) -> Self {
        Self { window, ..self }
    }

    /// Takes a record, and appends to `out` any lines that are ready.
    pub fn push(&mut self, record: Record, out: &mut Vec<u8>) -> Result<()> {
        self.waiting.push(if record.is_deleted() { b'*' } else { b' ' });
        self.margin |= record.is_deleted();
        for (column, need) in self.columns.iter().zip(&mut self.needs) {
            let start = self.waiting.len();
            STYLE.write_cell(column, record, &mut self.plain, &mut self.waiting)?;
            let cell_width = String::from_utf8_lossy(&self.waiting[start..]).width();
            if cell_width <= WIDEST_COLUMN || self.window.is_some() {
                need.cells = need.cells.max(cell_width);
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
        let margin = if self.margin { "* ".len() } else { 0 };
        let widths = match self.window {
            Some(window) => window::share(&self.needs, window.saturating_sub(margin)),
            None => self.needs.iter().map(Need::whole).collect(),
        };
        self.has_cut |= widths.iter().zip(&self.needs).any(|(&width, need)| width < need.cells);
        // In a window, wider cells further down may crowd out a column.
        let is_new = self.widths.as_ref().is_none_or(|old| self.window.is_some() && *old != widths);
        let rules: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
        self.widths = Some(widths);
        if is_new {
            self.write_line(" ", self.heading.iter().map(String::as_str), out);
            self.write_line(" ", rules.iter().map(String::as_str), out);
        }
        for row in String::from_utf8_lossy(&self.waiting).lines() {
            let (flag, cells) = row.split_at(1);
            self.write_line(flag, cells.split('\t'), out);
        }
        self.waiting.clear();
    }

    /// The same at the end, with a last line that says what the window had no room for.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        self.flush(out);
        let lost = match self.columns.len() - self.widths.as_ref().map_or(0, Vec::len) {
            0 if self.has_cut => "cells are cut at …".to_owned(),
            0 => return,
            1 => "1 more field".to_owned(),
            count => format!("{count} more fields"),
        };
        out.extend_from_slice(format!("({lost}; --to record shows all)\n").as_bytes());
    }

    fn write_line<'a>(&self, flag: &str, cells: impl Iterator<Item = &'a str>, out: &mut Vec<u8>) {
        let mut owed = 0;
        if self.margin {
            out.extend_from_slice(flag.as_bytes());
            owed = 1;
        }
        for ((cell, column), width) in cells.zip(&self.columns).zip(self.widths.iter().flatten()) {
            let cell =
                if self.window.is_some() { window::cut(cell, *width) } else { Cow::Borrowed(cell) };
            let padding = width.saturating_sub(cell.width());
            let (before, after) =
                if column.kind.family() == Family::Number { (padding, 0) } else { (0, padding) };
            owed += before;
            // Spaces are written only when text follows, so that no line ends in them.
            if !cell.is_empty() {
                out.resize(out.len() + std::mem::take(&mut owed), b' ');
                out.extend_from_slice(cell.as_bytes());
            }
            owed += after + GAP;
        }
        out.push(b'\n');
    }
}
