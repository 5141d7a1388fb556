//! Trying a delimiter on the first rows of a text, to find the one that fits and the headings.

use bstr::ByteSlice;

use super::cells::{Form, too_many_columns};
use super::dates::Spelled;
use super::quoting::{Backslashes, QuoteClues, backslashes};
use super::rows::{Content, Rows};
use super::{DecimalMark, Delimited, Quoting, Syntax, TextOptions, line_len, numbers};
use crate::table::{Error, Result, excerpt};

/// Of two that fit a text equally well, the earlier is the less likely to be there by chance.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// How many rows are looked at.
const SAMPLE_ROWS: usize = 100;
/// How many of them may come before the headings.
const MOST_TITLE_ROWS: usize = 30;
/// More words than this make a sentence, not a heading.
const MOST_HEADING_WORDS: usize = 5;

/// The delimiter that fits best. If none does because the first row cannot be read, that is the error.
pub(super) fn likeliest_delimiter(sample: &[u8], options: &TextOptions) -> Result<Option<u8>> {
    let present = DELIMITERS.into_iter().filter(|&byte| memchr::memchr(byte, sample).is_some());
    let trials: Vec<_> = present.map(|byte| Trial::new(sample, byte, options)).collect();
    let scored = trials.iter().rev().filter_map(|it| Some((it.score()?, it.syntax.delimiter)));
    match scored.max_by_key(|(score, _)| *score) {
        Some((_, delimiter)) => Ok(Some(delimiter)),
        None => trials.into_iter().find_map(Trial::failure_in_headings).map_or(Ok(None), Err),
    }
}

/// How many cells there are up to the last that is not empty.
pub(super) fn extent(cells: &[Vec<u8>]) -> usize {
    cells.iter().rposition(|cell| !cell.trim_ascii().is_empty()).map_or(0, |last| last + 1)
}

/// The name that is alone in a text of one line, as in an empty table of one field.
pub(super) fn lone_heading(sample: &[u8]) -> Option<&[u8]> {
    let word = sample.trim_ascii();
    let is_name = word.chars().next().is_some_and(char::is_alphabetic)
        && word.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    (is_name && line_len(sample).is_some()).then_some(word)
}

/// Whether a cell is a number or a date, and not a year, which may well be a heading.
fn looks_like_data(cell: &[u8]) -> bool {
    let cell = cell.trim_ascii();
    let is_year = matches!(cell, [b'1', b'8' | b'9', _, _] | [b'2', b'0', _, _])
        && cell.iter().all(u8::is_ascii_digit);
    !is_year && is_number_or_date(cell)
}

fn is_number_or_date(cell: &[u8]) -> bool {
    let is_number = |mark| numbers::respell(cell, mark, &mut Vec::new()).is_some();
    let is_date = Spelled::split(cell).is_some_and(|date| date.readings() != [None, None]);
    is_number(DecimalMark::Point) || is_number(DecimalMark::Comma) || is_date
}

pub(super) struct SampleRow {
    pub cells: Vec<Vec<u8>>,
    quoted_cells: usize,
    /// Whether it has a comma and then a space, as programs seldom write between cells.
    reads_as_prose: bool,
    pub start: usize,
    pub end: usize,
}

impl SampleRow {
    fn has_data(&self) -> bool {
        self.cells.iter().any(|cell| looks_like_data(cell))
    }

    fn is_remark(&self) -> bool {
        self.cells[0].starts_with(b"#")
    }
}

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

/// The first rows that are not empty, as one delimiter cuts them.
pub(super) struct Trial {
    pub syntax: Delimited,
    pub rows: Vec<SampleRow>,
    /// Which of them starts the table.
    pub first: usize,
    failure: Option<Error>,
    quotes: QuoteClues,
}

impl Trial {
    pub fn new(sample: &[u8], delimiter: u8, options: &TextOptions) -> Self {
        let read = |quoting| Self::read(sample, Delimited { delimiter, quoting }, options);
        let mut trial = read(options.quoting.unwrap_or(Quoting::Quotes));
        // The sample may end inside a cell, so a failure alone proves little.
        if options.quoting.is_none()
            && trial.quotes.are_escaped(trial.rows.is_empty() || trial.is_uneven())
        {
            trial = read(Quoting::EscapedQuotes);
        }
        // A TSV has no quoting unless its first row shows it. A value, unlike a heading, may well be in quotes.
        let enough = |row: &SampleRow| if options.no_header { row.cells.len() } else { 1 };
        let quoted =
            || trial.rows.get(trial.first).is_some_and(|row| row.quoted_cells >= enough(row));
        if delimiter == b'\t' && options.quoting.is_none() && !quoted() {
            read(Quoting::None)
        } else {
            trial
        }
    }

    fn read(sample: &[u8], delimited: Delimited, options: &TextOptions) -> Self {
        let (syntax, mut text) = (Syntax::Delimited(delimited), sample.to_vec());
        let mut rows = Rows::new(&syntax, &mut text);
        let mut trial = Self {
            syntax: delimited,
            rows: Vec::new(),
            first: 0,
            failure: None,
            quotes: QuoteClues::default(),
        };
        trial.quotes.gather(sample, delimited.delimiter);
        while trial.rows.len() < SAMPLE_ROWS {
            let start = rows.at;
            if !rows.advance().unwrap_or_else(|error| trial.failure.replace(error).is_some()) {
                break;
            }
            let end = rows.at.min(sample.len());
            let counts = match rows.content() {
                Content::Values => true,
                Content::BlankRecord => options.no_header || !trial.rows.is_empty(),
                Content::EmptyCells => options.no_header && options.keep_empty_rows,
                Content::BlankLine => false,
            };
            trial.quotes.see_cells(&rows);
            if counts {
                trial.rows.push(SampleRow {
                    cells: rows.cells().map(|(_, text)| text.to_vec()).collect(),
                    quoted_cells: rows
                        .cells()
                        .filter(|(cell, _)| cell.form == Form::Quoted)
                        .count(),
                    reads_as_prose: sample[start..end].contains_str(", "),
                    start,
                    end,
                });
            }
        }
        if options.skip_lines.is_none() && !options.no_header {
            trial.first = trial.title_rows();
        }
        trial
    }

    fn is_uneven(&self) -> bool {
        self.rows[self.first..].windows(2).any(|pair| pair[0].cells.len() != pair[1].cells.len())
    }

    /// Why not even a first row could be read, or none but a title above one that is too wide.
    fn failure_in_headings(self) -> Option<Error> {
        let is_too_wide = |failure: &Error| failure.message() == too_many_columns().message();
        self.failure.filter(|failure| self.rows.is_empty() || is_too_wide(failure))
    }

    /// The commonest `measure` of the rows; of several, the greatest.
    fn usual(rows: &[SampleRow], measure: fn(&SampleRow) -> usize) -> usize {
        let sizes: Vec<_> = rows.iter().map(measure).collect();
        let frequency = |size: usize| sizes.iter().filter(|&&other| other == size).count();
        sizes.iter().copied().max_by_key(|&size| (frequency(size), size)).unwrap_or(0)
    }

    /// Rows that are remarks, or much narrower than the table, are titles if headings follow them.
    fn title_rows(&self) -> usize {
        let remarks = self.rows.iter().take_while(|row| row.is_remark()).count();
        let rest = &self.rows[remarks..];
        let (width, filled) =
            (Self::usual(rest, |row| row.cells.len()), Self::usual(rest, |row| extent(&row.cells)));
        let is_title = |row: &&SampleRow| {
            let spaced_remark = row.cells[0].starts_with(b"# ") && width == 1;
            let remark = row.is_remark() && (row.cells.len() != width || spaced_remark);
            remark
                || 2 * extent(&row.cells) <= filled
                || row.cells.len() < width && row.reads_as_prose
        };
        let titles =
            self.rows.iter().take(MOST_TITLE_ROWS.max(remarks)).take_while(is_title).count();
        match &self.rows[titles.saturating_sub(1)..] {
            [title, headings, ..] if !headings.has_data() || title.end < headings.start => titles,
            _ => 0,
        }
    }

    /// How well the delimiter fits, if it does at all: the share of rows as wide as the first.
    fn score(&self) -> Option<usize> {
        let (titles, table) = self.rows.split_at(self.first);
        let width = table.first()?.cells.len();
        let regular = table.iter().filter(|row| row.cells.len() == width).count();
        // A lone cell right above the rest may head one column whose cells hold the delimiter.
        let may_be_heading = match titles {
            [only] => only.cells.len() == 1 && !only.is_remark() && only.end == table[0].start,
            _ => false,
        };
        let reads_as_table = || {
            let usual = b",\t".contains(&self.syntax.delimiter) && !table[0].reads_as_prose;
            regular >= (table.len() - 1).max(2) && (usual || table.iter().any(SampleRow::has_data))
        };
        if width == 1 || may_be_heading && !reads_as_table() {
            return None;
        }
        // A quote at the start of a cell that goes on after the closing one suggests a wrong cut.
        let miscut = table.iter().flat_map(|row| &row.cells).any(|cell| cell.starts_with(b"\""));
        let miscut = miscut && self.syntax.quoting.has_quotes();
        Some(2 * (1000 * regular / self.rows.len()) + usize::from(!miscut))
    }

    pub fn no_rows(&self) -> Error {
        self.failure
            .clone()
            .unwrap_or_else(|| Error::data("the text is blank, so it is not a table"))
    }

    pub fn refuse_prose(&self, sample: &[u8]) -> Result<()> {
        let table = &self.rows[self.first..];
        let headings = &table[0].cells;
        let words = |cell: &Vec<u8>| {
            cell.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).count()
        };
        let sentence = headings.iter().any(|cell| words(cell) > MOST_HEADING_WORDS);
        let regular = table.len() > 1 && table.iter().all(|row| row.cells.len() == headings.len());
        let text = sample.trim_ascii_start();
        let markup = text.starts_with(b"<")
            && text[..line_len(text).unwrap_or(text.len())].trim_ascii_end().ends_with(b">");
        let unlikely = match headings.len() {
            1 => sentence || table.len() == 1 && self.failure.is_none(),
            _ => sentence && !regular && !table.iter().any(SampleRow::has_data),
        };
        if !(markup || unlikely) {
            return Ok(());
        }
        Err(Error::data(format!(
            "not a DBF table, and {} does not start CSV, TSV or JSON Lines; if it is a table, give --delimiter",
            excerpt(text[..line_len(text).unwrap_or(text.len())].trim_ascii_end())
        )))
    }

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
