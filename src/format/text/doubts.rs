//! What the first rows of a text give the user reason to check.

use bstr::ByteSlice;

use super::quoting::{Backslashes, backslashes};
use super::trial::{SampleRow, Trial, looks_like_data};
use super::{TextOptions, numbers};
use crate::table::{Error, excerpt};

/// A cell of the first record that reads as a heading: a word above numbers or dates, or the part
/// of a heading that spans several columns.
fn second_heading<'a>(
    headings: &SampleRow,
    records: &'a [SampleRow],
    options: &TextOptions,
) -> Option<&'a [u8]> {
    let (second, rest) = records.split_first().filter(|(second, _)| !second.has_data())?;
    let is_value = |cell: &&[u8]| {
        !cell.is_empty()
            && !numbers::is_placeholder(cell)
            && !options.nulls.iter().any(|null| null == cell)
    };
    let cell = |row: &'a SampleRow, column: usize| {
        Some(row.cells.get(column)?.trim_ascii()).filter(is_value)
    };
    let is_heading = |column: usize, word: &[u8]| {
        let below: Vec<_> = rest.iter().filter_map(|row| cell(row, column)).collect();
        let is_spanned = column > 1 && headings.cells.get(column).is_some_and(Vec::is_empty);
        let is_word = !word[0].is_ascii_digit()
            && word[0] != b'+'
            && !numbers::is_decorated(word, &mut Vec::new());
        !below.is_empty()
            && below.iter().all(|cell| looks_like_data(cell))
            && (is_word || is_spanned)
    };
    let words = (0..second.cells.len()).filter_map(|column| Some((column, cell(second, column)?)));
    let mut found = words.filter(|&(column, word)| is_heading(column, word)).map(|(_, word)| word);
    // One word above one number is no more than a column of text.
    found.next().filter(|_| headings.cells.len() > 1 && (rest.len() > 1 || found.next().is_some()))
}

impl Trial {
    /// One column has no tab to show that it is TSV, so its backslashes are left as they are.
    pub fn doubt_about_escapes(&self) -> Option<Error> {
        let unquoted = self.rows.iter().filter(|row| row.quoted_cells == 0);
        let mut cells = unquoted.map(|row| &row.cells[0]).filter(|cell| cell.contains(&b'\\'));
        let first = cells.clone().next()?;
        cells.all(|cell| backslashes(cell) == Backslashes::Escapes).then(|| {
            Error::data(format!(
                "the backslashes in {} are read as themselves; --delimiter tab --quoting backslash makes them escapes",
                excerpt(first)
            ))
        })
    }

    /// What suggests that the headings take in records, or leave out a second row of their own.
    pub fn doubt_about_headings(&self, options: &TextOptions) -> Option<Error> {
        let (headings, records) =
            self.rows[self.first..].split_first().filter(|_| !options.no_header)?;
        let delimiters = (headings.cells.len() - 1).max(1);
        let holds_a_row = |cell: &&Vec<u8>| {
            let count = |line| memchr::memchr_iter(self.syntax.delimiter, line).count();
            cell.lines().skip(1).any(|line| count(line) >= delimiters && !line.contains_str(", "))
        };
        if let Some(cell) = headings.cells.iter().find(holds_a_row) {
            let note = "runs over lines that look like records; is a quote left open?";
            return Some(Error::data(format!("the heading {} {note}", excerpt(cell))));
        }
        let cell =
            second_heading(headings, records, options).filter(|_| options.schema.is_none())?;
        let advice = "--skip-lines takes it for the headings, or with --no-header skips both";
        let note =
            format!("with {}, this may be a second row of headings; {advice}", excerpt(cell));
        Some(Error::data(note).at_record(1))
    }

    /// What the user should know about the choice of headings.
    pub fn doubt(&self, options: &TextOptions) -> Option<Error> {
        let headings = &self.rows[self.first].cells;
        if self.first > 0 {
            return Some(Error::data(format!(
                "the headings start at {}, and the lines above are skipped; --skip-lines says otherwise",
                excerpt(&headings[0])
            )));
        } else if options.no_header || options.schema.is_some() {
            return None;
        }
        Some(Error::data(format!(
            "the first row is taken for headings, though it holds {}; --no-header makes it a record",
            excerpt(headings.iter().find(|cell| looks_like_data(cell))?)
        )))
    }
}
