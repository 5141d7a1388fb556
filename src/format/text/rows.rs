//! Rows and cells, whatever the syntax that spells them.

use std::fmt::{self, Display};
use std::ops::Range;

use super::json::{self, Keys};
use super::marks::Marks;
use super::numbers::{self, Digits};
use super::{Delimited, MOST_COLUMNS, fixed};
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

pub(super) fn end_of_lines(text: &[u8]) -> Option<usize> {
    memchr::memrchr2(b'\n', b'\r', text).map(|last| last + 1)
}

/// The length of the first line with its line end, if it has one.
pub fn line_len(text: &[u8]) -> Option<usize> {
    let end = memchr::memchr2(b'\n', b'\r', text)?;
    Some(end + 1 + usize::from(text[end..].starts_with(b"\r\n")))
}

/// What the syntax says about a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Nothing: spaces at its end are padding, and if it is empty it has no value.
    Bare,
    /// Every byte of it counts, though it may spell a number.
    Quoted,
    /// JSON text, which is no number whatever it spells.
    String,
    /// A JSON number or truth value.
    Literal,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub column: usize,
    pub span: Range<usize>,
    pub form: Form,
}

impl Cell {
    /// The part of `text`, the cell's bytes, that may spell a number, date or logical.
    #[inline(always)]
    pub fn unpadded<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        match text {
            [b' ', ..] | [.., b' '] if self.form == Form::Bare => text.trim_ascii(),
            _ => text,
        }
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

/// A cursor over the rows of a chunk. Escapes are undone in place, since that only shortens a cell.
pub(super) struct Rows<'a> {
    pub syntax: &'a Syntax,
    pub text: &'a mut [u8],
    /// Where the next row starts.
    pub at: usize,
    /// The cells of the current row.
    pub cells: Vec<Cell>,
    pub marks: Marks,
    /// The JSON keys seen so far. A cell's column is a position among them.
    pub keys: Keys,
}

impl<'a> Rows<'a> {
    pub fn new(syntax: &'a Syntax, text: &'a mut [u8]) -> Self {
        let marks = Marks::new(syntax.delimiter().unwrap_or(b'\n'), text);
        Self { syntax, text, at: 0, cells: Vec::new(), marks, keys: Keys::default() }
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

    #[inline(always)]
    pub fn push(&mut self, column: usize, span: Range<usize>, form: Form) -> Result<()> {
        if column >= MOST_COLUMNS {
            return Err(too_many_columns());
        }
        self.cells.push(Cell { column, span, form });
        Ok(())
    }

    /// The cells of the current row, with their bytes.
    #[inline(always)]
    pub fn cells(&self) -> impl Iterator<Item = (&Cell, &[u8])> {
        self.cells.iter().map(|cell| (cell, &self.text[cell.span.clone()]))
    }

    /// How many columns the current row reaches, or for JSON all the rows so far.
    #[inline]
    pub fn width(&self) -> usize {
        self.cells.len().max(self.keys.names().len())
    }

    /// The size of a cell that is a plain number.
    #[inline(always)]
    pub fn digits(&self, cell: &Cell) -> Option<Digits> {
        numbers::plain_prefix(&self.text[cell.span.start..], cell.span.len())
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

#[cold]
pub(super) fn too_many_columns() -> Error {
    Error::data(format!("the text has more columns than the limit of {MOST_COLUMNS}"))
}
