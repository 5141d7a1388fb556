//! Rows whose cells stand between delimiters: CSV, TSV and the like.

use std::ops::Range;

use super::marks::Marks;
use super::quoting;
use super::rows::{Form, Rows, end_of_lines};
use crate::table::{Error, Result, excerpt};

/// How a cell holds a delimiter or a line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    /// Between double quotes, as in RFC 4180.
    Quotes,
    /// As `\t`, `\n`, `\r` and `\\`.
    Backslash,
    /// It cannot.
    None,
    /// Not known, and there is no second pass: each cell is unescaped if it looks escaped.
    CellByCell,
}

/// The syntax of delimited text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimited {
    /// What stands between cells; a line feed if there is only one to a row.
    pub delimiter: u8,
    /// How a cell holds one.
    pub quoting: Quoting,
}

impl Delimited {
    #[inline(always)]
    fn is_padding(self, byte: u8) -> bool {
        byte == b' ' && self.delimiter != b' '
    }

    fn starts_cell(self, before: &[u8]) -> bool {
        let last = before.iter().rfind(|&&byte| !self.is_padding(byte));
        last.is_none_or(|byte| [self.delimiter, b'\n', b'\r'].contains(byte))
    }

    pub(super) fn end_of_rows(self, text: &[u8]) -> Option<usize> {
        if self.quoting != Quoting::Quotes || memchr::memchr(b'"', text).is_none() {
            return end_of_lines(text);
        }
        let mut marks = Marks::new(b'"', text);
        let (mut end, mut inside, mut after_closing) = (None, false, usize::MAX);
        while let Some(place) = marks.next(text) {
            match (text[place], inside) {
                (b'"', true) => (inside, after_closing) = (false, place + 1),
                (b'"', false) => {
                    inside = place == after_closing || self.starts_cell(&text[..place])
                }
                (_, false) => end = Some(place + 1),
                (_, true) => {}
            }
        }
        end
    }

    #[inline]
    pub(super) fn read_row(self, rows: &mut Rows) -> Result<()> {
        loop {
            let mut start = rows.at;
            let stop = rows.marks.next(rows.text).unwrap_or(rows.text.len());
            let mut end = stop;
            rows.at = stop;
            let form = match self.quoting {
                Quoting::None if self.delimiter == b'\t' => Form::Bare,
                Quoting::Quotes | Quoting::None => {
                    while start < end && self.is_padding(rows.text[start]) {
                        start += 1;
                    }
                    let form;
                    (Range { start, end }, form) = match rows.text[start..end].first() {
                        Some(b'"') if self.quoting == Quoting::Quotes => read_quoted(rows, start)?,
                        _ => (start..start + trim_spaces(&rows.text[start..end]).len(), Form::Bare),
                    };
                    form
                }
                Quoting::Backslash | Quoting::CellByCell => {
                    let (len, form) = self.unescape(&mut rows.text[start..end]);
                    end = start + len;
                    form
                }
            };
            rows.push(rows.cells.len(), start..end, form)?;
            let ending = rows.text.get(rows.at).copied().unwrap_or(b'\n');
            rows.at += 1;
            if ending == b'\r' && rows.text.get(rows.at) == Some(&b'\n') {
                rows.marks.next(rows.text);
                rows.at += 1;
            }
            if matches!(ending, b'\n' | b'\r') {
                return Ok(());
            }
        }
    }

    /// Undoes backslash escapes, and returns the new length.
    fn unescape(self, cell: &mut [u8]) -> (usize, Form) {
        let certain = self.quoting == Quoting::Backslash;
        let form = if certain && !cell.is_empty() { Form::Quoted } else { Form::Bare };
        if cell == quoting::NULL {
            return (0, Form::Bare);
        } else if !cell.contains(&b'\\') || !certain && !quoting::looks_escaped(cell) {
            return (cell.len(), form);
        }
        let (mut read, mut len) = (0, 0);
        while read < cell.len() {
            let escaped = quoting::escaped_byte(&cell[read..]);
            cell[len] = escaped.unwrap_or(cell[read]);
            read += 1 + usize::from(escaped.is_some());
            len += 1;
        }
        (len, form)
    }
}

#[inline(always)]
fn trim_spaces(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., b' '] = text {
        text = rest;
    }
    text
}

/// Reads the cell whose quote is at `open`. `rows.at` is the first mark after that, and is left at
/// the one that ends the cell.
fn read_quoted(rows: &mut Rows, open: usize) -> Result<(Range<usize>, Form)> {
    let refuse = |text: &[u8], fault: &str| {
        let advice = "mend it, or give --quoting none if quotes are ordinary characters";
        Error::data(format!("the quote that starts {} {fault}; {advice}", excerpt(text)))
    };
    let (mut close, mut doubled) = (open + 1, false);
    loop {
        close += memchr::memchr(b'"', &rows.text[close..])
            .ok_or_else(|| refuse(&rows.text[open..], "is never closed"))?;
        if rows.text.get(close + 1) != Some(&b'"') {
            break;
        }
        (close, doubled) = (close + 2, true);
    }
    if rows.at < close {
        rows.marks.skip_to(rows.text, close);
        rows.at = rows.marks.next(rows.text).unwrap_or(rows.text.len());
    }
    let after = trim_spaces(&rows.text[close + 1..rows.at]);
    if !after.is_empty() {
        // Such as `"Big" bolt`, from a writer that knows no quoting.
        return match end_of_lines(&rows.text[open..close]) {
            None => Ok((open..close + 1 + after.len(), Form::Bare)),
            Some(_) => Err(refuse(&rows.text[open..], "closes inside a cell of a later line")),
        };
    }
    let inner = &mut rows.text[open + 1..close];
    let len = if doubled { undouble_quotes(inner) } else { inner.len() };
    Ok((open + 1..open + 1 + len, Form::Quoted))
}

fn undouble_quotes(cell: &mut [u8]) -> usize {
    let (mut read, mut len) = (0, 0);
    while let Some(&byte) = cell.get(read) {
        cell[len] = byte;
        read += 1 + usize::from(byte == b'"');
        len += 1;
    }
    len
}
