//! Rows and cells, whatever the syntax that spells them.

use std::fmt::{self, Display};
use std::ops::{Deref, DerefMut};

use super::cells::{Form, Keys, Scan, end_of_lines};
use super::marks::Marks;
use super::{Delimited, fixed, json};
use crate::table::{Error, Result};

/// How a text marks its rows and cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// CSV, TSV and the like.
    Delimited(Delimited),
    /// An object for each row.
    Json {
        /// Whether brackets enclose them all.
        in_array: bool,
    },
    /// A line for each row, with cells of these widths.
    Fixed(Vec<usize>),
}

impl Syntax {
    /// Where the last row of `text` that is known to be whole ends. `text` starts with a row.
    pub fn end_of_rows(&self, text: &[u8]) -> Option<usize> {
        // A line feed may yet follow a carriage return.
        let text = text.strip_suffix(b"\r").unwrap_or(text);
        match self {
            Self::Delimited(delimited) => delimited.end_of_rows(text),
            Self::Json { .. } => json::end_of_rows(text),
            Self::Fixed(_) => end_of_lines(text),
        }
    }

    /// Fails if `last`, the final chunk, shows that the text was cut short between two rows.
    pub fn check_end(&self, last: &[u8]) -> Result<()> {
        if *self == (Self::Json { in_array: true }) && !last.trim_ascii_end().ends_with(b"]") {
            return Err(Error::data("the JSON array has no closing bracket; is it cut short?"));
        }
        Ok(())
    }

    pub(super) fn delimiter(&self) -> Option<u8> {
        match self {
            Self::Delimited(delimited) => Some(delimited.delimiter),
            _ => None,
        }
    }
}

impl Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Delimited(Delimited { delimiter: b'\t', .. }) => "TSV",
            Self::Delimited(_) => "CSV",
            Self::Json { in_array: true } => "JSON",
            Self::Json { in_array: false } => "JSON Lines",
            Self::Fixed(_) => "fixed-width text",
        })
    }
}

/// Whether a row has anything in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Values,
    /// Empty cells with quotes round some, which a spreadsheet's spare rows never have.
    BlankRecord,
    /// Delimiters, with nothing between them.
    EmptyCells,
    BlankLine,
}

/// A cursor over the rows of a chunk.
pub(super) struct Rows<'a> {
    pub syntax: &'a Syntax,
    scan: Scan<'a>,
}

impl<'a> Deref for Rows<'a> {
    type Target = Scan<'a>;

    #[inline(always)]
    fn deref(&self) -> &Scan<'a> {
        &self.scan
    }
}

impl DerefMut for Rows<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.scan
    }
}

impl<'a> Rows<'a> {
    pub fn new(syntax: &'a Syntax, text: &'a mut [u8]) -> Self {
        let marks = Marks::new(syntax.delimiter().unwrap_or(b'\n'), text);
        Self { syntax, scan: Scan { text, at: 0, cells: Vec::new(), marks, keys: Keys::default() } }
    }

    /// Moves to the next row, and returns false if there is none.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        self.cells.clear();
        if self.at >= self.text.len() {
            return Ok(false);
        }
        match self.syntax {
            Syntax::Delimited(delimited) => delimited.read_row(self).map(|()| true),
            Syntax::Json { in_array } => json::read_row(self, *in_array),
            Syntax::Fixed(widths) => fixed::read_row(self, widths).map(|()| true),
        }
    }

    #[inline]
    pub fn content(&self) -> Content {
        let filled = || self.cells().any(|(cell, text)| !cell.unpadded(text).is_empty());
        match (self.syntax, self.cells.as_slice()) {
            _ if filled() => Content::Values,
            (Syntax::Json { .. }, _) | (Syntax::Fixed(_), [_, ..]) => Content::Values,
            (_, cells) if cells.iter().any(|cell| cell.form != Form::Bare) => Content::BlankRecord,
            (_, [] | [_]) => Content::BlankLine,
            _ => Content::EmptyCells,
        }
    }
}
