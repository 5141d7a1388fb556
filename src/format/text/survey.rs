//! The first pass: what all the rows of a text hold.

use super::cells::Keys;
use super::cells::too_many_columns;
use super::profile::{Profile, Setting};
use super::quoting::Clues;
use super::rows::{Content, Rows};
use super::{Layout, MOST_COLUMNS, Plan, Quoting, Syntax, TextOptions, headings};
use crate::table::{Encoding, Error, Result, Schema};

/// A record that has not as many cells as the first row.
#[derive(Clone, Copy, Debug)]
struct Oddity {
    first: u64,
    cells: usize,
}

/// The findings for a chunk, or for several in a row.
#[derive(Debug, Default)]
pub struct Survey {
    columns: Vec<Profile>,
    keys: Keys,
    records: u64,
    empty_rows: u64,
    /// The first record with fewer cells than there are headings.
    short: Option<Oddity>,
    /// The first with a value past the last heading.
    long: Option<Oddity>,
    /// Whether the last record looks like a row of totals.
    ends_in_totals: bool,
    clues: Clues,
    /// What stopped the work, in the record after the last one counted.
    failure: Option<Error>,
}

#[inline]
fn is_totals_label(text: &[u8]) -> bool {
    matches!(text, b"Total" | b"TOTAL" | b"Totals" | b"Total:" | b"Grand Total")
}

impl Survey {
    /// Surveys a chunk of whole rows, and spoils it.
    pub fn of(chunk: &mut [u8], layout: &Layout, options: &TextOptions) -> Self {
        let mut survey = Self::default();
        if layout.quoting_is_open {
            survey.clues.gather(chunk);
        }
        let mut rows = Rows::new(&layout.syntax, chunk);
        survey.failure = survey.read(&mut rows, layout, options).err();
        Self { keys: std::mem::take(&mut rows.keys), ..survey }
    }

    fn read(&mut self, rows: &mut Rows, layout: &Layout, options: &TextOptions) -> Result<()> {
        let scratch = &mut Vec::new();
        while rows.advance()? {
            let content = layout.content(rows);
            if content != Content::Values {
                // The quotes of a blank record are no sign that a column tells empty text from null.
                self.records += u64::from(content == Content::BlankRecord);
                self.empty_rows += u64::from(content == Content::EmptyCells);
                continue;
            }
            self.records += 1;
            let width = rows.width();
            if self.columns.len() < width {
                self.columns.resize_with(width, Profile::default);
            }
            if width != layout.headings.len() && layout.syntax.delimiter().is_some() {
                self.note_ragged(rows, layout);
            }
            self.ends_in_totals =
                rows.cells().next().is_some_and(|(_, text)| is_totals_label(text));
            for (cell, text) in rows.cells() {
                let column = &mut self.columns[cell.column];
                if !column.see_plain_number(cell, || rows.digits(cell)) {
                    column.see(cell, text, options, scratch);
                }
            }
        }
        Ok(())
    }

    fn note_ragged(&mut self, rows: &Rows, layout: &Layout) {
        let oddity = Oddity { first: self.records, cells: rows.cells.len() };
        if oddity.cells < layout.named_columns() {
            self.short.get_or_insert(oddity);
        } else if rows.cells().skip(layout.headings.len()).any(|(_, text)| !text.is_empty()) {
            self.long.get_or_insert(oddity);
        }
    }

    /// Takes in the survey of the next chunk, and fails if that did.
    pub fn merge(&mut self, next: Self) -> Result<()> {
        let renumber = |oddity: Oddity| Oddity { first: self.records + oddity.first, ..oddity };
        self.short = self.short.or(next.short.map(renumber));
        self.long = self.long.or(next.long.map(renumber));
        self.ends_in_totals =
            if next.records > 0 { next.ends_in_totals } else { self.ends_in_totals };
        self.records += next.records;
        self.empty_rows += next.empty_rows;
        self.clues.merge(next.clues);
        if let Some(failure) = next.failure {
            return Err(failure.at_record(self.records + 1));
        }
        for (position, profile) in next.columns.into_iter().enumerate() {
            let key = next.keys.names().get(position);
            let column = key.map_or(position, |key| self.keys.column(key, position));
            match self.columns.get_mut(column) {
                Some(known) => known.merge(profile),
                None if column < MOST_COLUMNS => self.columns.push(profile),
                None => return Err(too_many_columns()),
            }
        }
        Ok(())
    }

    /// How many records there are.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// The quoting of a TSV that was surveyed as if it had none, if its cells show it.
    pub fn quoting(&self, layout: &Layout) -> Option<Quoting> {
        let quoting = self.clues.verdict(self.short.or(self.long).is_some());
        if self.clues.backslashes_are_in_doubt() {
            let taken = if quoting == Some(Quoting::Backslash) { "escapes" } else { "themselves" };
            layout.warn(Error::data(format!("some backslashes look like escapes and some like paths, and all are read as {taken}; --quoting settles it")));
        }
        quoting
    }

    /// The fields that hold all that was seen. Warns of what the user may not expect.
    pub fn into_plan(mut self, layout: Layout, options: &TextOptions) -> Result<Plan> {
        self.report(&layout);
        let is_json = matches!(layout.syntax, Syntax::Json { .. });
        let headings = if is_json { self.keys.names() } else { &layout.headings };
        // A delimiter at the end of each line makes no column.
        let filled = self.columns.iter().rposition(|column| !column.is_empty());
        let named =
            if is_json || options.no_header { headings.len() } else { layout.named_columns() };
        let width = filled.map_or(0, |last| last + 1).max(named);
        if width == 0 {
            return Err(Error::data("the text names no fields, so it is not a table"));
        }
        self.columns.resize_with(width, Profile::default);

        let mut marks = self.columns.iter().filter_map(Profile::proven_mark);
        let mark = marks.next().filter(|&first| marks.all(|mark| mark == first));
        let setting = Setting { layout: &layout, mark };
        let names = headings::field_names(headings, width, &layout);
        let settle = |(name, column): (&String, &Profile)| column.settle(name, setting, options);
        let (fields, spellings) = names.iter().zip(&self.columns).map(settle).unzip();
        let schema = Schema::settle(fields, Encoding::UTF8, None)?;
        Ok(Plan::surveyed(layout, schema, spellings, self.keys.names()))
    }

    fn report(&self, layout: &Layout) {
        let ragged = |oddity: Oddity, outcome: &str| {
            let (cells, usual) = (oddity.cells, layout.headings.len());
            let note = format!("the first row has {usual} cells and this one {cells}; {outcome}");
            layout.warn(Error::data(note).at_record(oddity.first));
        };
        self.short.inspect(|&short| ragged(short, "missing cells are left blank"));
        self.long.inspect(|&long| ragged(long, "extra cells get fields of their own"));
        if self.ends_in_totals && self.records > 1 && layout.headings.len() > 1 {
            let note =
                "this may be a row of totals, and is read as any other; dbpurge --rows drops it";
            layout.warn(Error::data(note).at_record(self.records));
        }
        if self.empty_rows > 0 {
            layout.note_empty_rows();
        }
    }
}
