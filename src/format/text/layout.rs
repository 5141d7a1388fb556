//! What the start of a text shows: its syntax, its headings, and where its records begin.

use super::dates::Spelled;
use super::rows::{Content, Form, Rows};
use super::{DecimalMark, Delimited, Quoting, Syntax, TextOptions, json, line_len, numbers};
use crate::table::{Error, Result, excerpt, notice};

/// Of two that fit a text equally well, the earlier is the less likely to be there by chance.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// How many rows are looked at.
const SAMPLE_ROWS: usize = 100;
/// How many of them may come before the headings.
const MOST_TITLE_ROWS: usize = 30;
/// More words than this make a sentence, not a heading.
const MOST_HEADING_WORDS: usize = 5;

/// How a text is laid out.
#[derive(Clone, Debug)]
pub struct Layout {
    /// How it marks rows and cells.
    pub syntax: Syntax,
    /// Where the records start in the sample.
    pub body: usize,
    /// Whether it is TSV whose quoting only all of its rows can show.
    pub quoting_is_open: bool,
    /// One for each cell of the first row; empty ones if that row is a record.
    pub(super) headings: Vec<Vec<u8>>,
    keeps_empty_rows: bool,
}

impl Layout {
    /// Works it out from whole lines at the start of a text. `extension` is that of its file.
    pub fn sniff(sample: &[u8], extension: &str, options: &TextOptions) -> Result<Self> {
        let headless = |syntax| Self {
            syntax,
            body: 0,
            quoting_is_open: false,
            headings: Vec::new(),
            keeps_empty_rows: options.keep_empty_rows,
        };
        if let Some(widths) = &options.fixed_widths {
            return Ok(headless(Syntax::Fixed(widths.clone())));
        } else if let Some(syntax) = json_syntax(sample).filter(|_| options.delimiter.is_none()) {
            return Ok(headless(syntax));
        }
        let (hint, hint_len) = separator_line(sample).unzip();
        let sample = &sample[hint_len.unwrap_or(0)..];
        let by_name = ["tsv", "tab"].contains(&extension).then_some(b'\t');
        let delimiter = (options.delimiter.or(hint))
            .or_else(|| likeliest_delimiter(sample, options))
            .or(by_name)
            .unwrap_or(b'\n');
        let trial = Trial::new(sample, delimiter, options);
        let vouched_for = options.delimiter.or(hint).or(by_name).is_some() || extension == "csv";
        let first = trial.rows.get(trial.first).ok_or_else(|| trial.no_rows())?;
        if !vouched_for && !options.no_header && options.schema.is_none() {
            trial.refuse_prose(sample)?;
        }
        trial.report(options);
        let heading = |cell: &Vec<u8>| if options.no_header { Vec::new() } else { cell.clone() };
        Ok(Self {
            body: hint_len.unwrap_or(0) + if options.no_header { first.start } else { first.end },
            quoting_is_open: options.quoting.is_none() && trial.syntax.quoting == Quoting::None,
            headings: first.cells.iter().map(heading).collect(),
            ..headless(Syntax::Delimited(trial.syntax))
        })
    }

    /// Closes the question of the quoting.
    pub fn settle_quoting(&mut self, quoting: Quoting) {
        self.quoting_is_open = false;
        if let Syntax::Delimited(delimited) = &mut self.syntax {
            delimited.quoting = quoting;
        }
    }

    /// How many columns there are up to the last that has a heading.
    pub(super) fn named_columns(&self) -> usize {
        extent(&self.headings)
    }

    #[inline]
    pub(super) fn is_record(&self, content: Content) -> bool {
        match content {
            Content::Values => true,
            Content::EmptyCells => self.keeps_empty_rows,
            Content::BlankLine => self.keeps_empty_rows && self.headings.len() == 1,
        }
    }

    pub(super) fn note_empty_rows() {
        static SAID: notice::Once = notice::Once::new();
        SAID.warn(|| {
            Error::data("rows of empty cells are skipped; --keep-empty-rows makes them records")
        });
    }
}

/// JSON is known even behind a comment or a code fence, so that those get JSON's own error.
fn json_syntax(sample: &[u8]) -> Option<Syntax> {
    let mut text = sample.trim_ascii_start();
    while [&b"//"[..], b"#", b"```"].iter().any(|remark| text.starts_with(remark)) {
        text = text[line_len(text)?..].trim_ascii_start();
    }
    let (opening, rest) = text.split_first()?;
    let line = text[..line_len(text).unwrap_or(text.len())].trim_ascii_end();
    match (opening, rest.trim_ascii_start().first()?) {
        (b'{', b'"' | b'}' | b'\'') => Some(Syntax::Json { in_array: false }),
        (b'[', b'{' | b']') => Some(Syntax::Json { in_array: true }),
        (b'[', b'[' | b'"' | b'-' | b'0'..=b'9')
            if line == b"[" || json::nested_len(line) == Some(line.len()) =>
        {
            Some(Syntax::Json { in_array: false })
        }
        _ => None,
    }
}

/// The delimiter that a first line such as `sep=;` names, and the length of that line.
fn separator_line(sample: &[u8]) -> Option<(u8, usize)> {
    let len = line_len(sample)?;
    let line = sample[..len].strip_prefix(b"\"").unwrap_or(&sample[..len]);
    let (name, [delimiter, rest @ ..]) = line.split_at_checked(4)? else { return None };
    let alone = rest.iter().all(|byte| byte == delimiter || b"\"\r\n".contains(byte));
    (name.eq_ignore_ascii_case(b"sep=") && alone && !rest.is_empty() && *delimiter != b'"')
        .then_some((*delimiter, len))
}

fn likeliest_delimiter(sample: &[u8], options: &TextOptions) -> Option<u8> {
    let present =
        DELIMITERS.into_iter().rev().filter(|&byte| memchr::memchr(byte, sample).is_some());
    let scored =
        present.filter_map(|byte| Some((Trial::new(sample, byte, options).score()?, byte)));
    scored.max_by_key(|(score, _)| *score).map(|(_, delimiter)| delimiter)
}

/// How many cells there are up to the last that is not empty.
fn extent(cells: &[Vec<u8>]) -> usize {
    cells.iter().rposition(|cell| !cell.trim_ascii().is_empty()).map_or(0, |last| last + 1)
}

/// Whether a cell is a number or a date, and not a year, which may well be a heading.
fn looks_like_data(cell: &[u8]) -> bool {
    let cell = cell.trim_ascii();
    let is_number = |mark| numbers::respell(cell, mark, &mut Vec::new()).is_some();
    let is_year = matches!(cell, [b'1', b'8' | b'9', _, _] | [b'2', b'0', _, _])
        && cell.iter().all(u8::is_ascii_digit);
    let is_date = Spelled::split(cell).is_some_and(|date| date.readings() != [None, None]);
    !is_year && (is_number(DecimalMark::Point) || is_number(DecimalMark::Comma)) || is_date
}

struct SampleRow {
    cells: Vec<Vec<u8>>,
    all_quoted: bool,
    start: usize,
    end: usize,
}

impl SampleRow {
    fn has_data(&self) -> bool {
        self.cells.iter().any(|cell| looks_like_data(cell))
    }

    fn is_remark(&self) -> bool {
        self.cells[0].starts_with(b"#")
    }
}

/// The first rows that are not empty, as one delimiter cuts them.
struct Trial {
    syntax: Delimited,
    rows: Vec<SampleRow>,
    /// Which of them starts the table.
    first: usize,
    failure: Option<Error>,
}

impl Trial {
    fn new(sample: &[u8], delimiter: u8, options: &TextOptions) -> Self {
        let read = |quoting| Self::read(sample, Delimited { delimiter, quoting }, options);
        let trial = read(options.quoting.unwrap_or(Quoting::Quotes));
        let quoted = || trial.rows.get(trial.first).is_some_and(|row| row.all_quoted);
        if delimiter == b'\t' && options.quoting.is_none() && !quoted() {
            read(Quoting::None)
        } else {
            trial
        }
    }

    fn read(sample: &[u8], delimited: Delimited, options: &TextOptions) -> Self {
        let (syntax, mut text) = (Syntax::Delimited(delimited), sample.to_vec());
        let mut rows = Rows::new(&syntax, &mut text);
        let mut trial = Self { syntax: delimited, rows: Vec::new(), first: 0, failure: None };
        while trial.rows.len() < SAMPLE_ROWS {
            let start = rows.at;
            if !rows.advance().unwrap_or_else(|error| trial.failure.replace(error).is_some()) {
                break;
            }
            let kept = options.no_header && options.keep_empty_rows && rows.cells.len() > 1;
            if rows.content() == Content::Values || kept {
                trial.rows.push(SampleRow {
                    cells: rows.cells().map(|(_, text)| text.to_vec()).collect(),
                    all_quoted: rows
                        .cells()
                        .all(|(cell, text)| cell.form == Form::Quoted || text.is_empty()),
                    start,
                    end: rows.at.min(sample.len()),
                });
            }
        }
        if options.skip_lines.is_none() && !options.no_header {
            trial.first = trial.title_rows();
        }
        trial
    }

    /// The commonest `measure` of the rows; of several, the greatest.
    fn usual(rows: &[SampleRow], measure: impl Fn(&SampleRow) -> usize) -> usize {
        let mut sizes: Vec<_> = rows.iter().map(measure).collect();
        sizes.sort_unstable();
        sizes.chunk_by(usize::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0])
    }

    /// Rows that are remarks, or much narrower than the table, are titles if headings follow them.
    fn title_rows(&self) -> usize {
        let remarks = self.rows.iter().take_while(|row| row.is_remark()).count();
        let rest = &self.rows[remarks..];
        let (width, filled) =
            (Self::usual(rest, |row| row.cells.len()), Self::usual(rest, |row| extent(&row.cells)));
        let is_title = |row: &&SampleRow| {
            2 * extent(&row.cells) <= filled
                || row.is_remark()
                    && (row.cells.len() != width || row.cells[0].starts_with(b"# ") && width == 1)
        };
        let titles =
            self.rows.iter().take(MOST_TITLE_ROWS.max(remarks)).take_while(is_title).count();
        match self.rows.get(titles) {
            Some(headings) if !headings.has_data() => titles,
            _ => 0,
        }
    }

    /// How well the delimiter fits, if it does at all: the share of rows as wide as the first.
    fn score(&self) -> Option<usize> {
        let (titles, table) = self.rows.split_at(self.first);
        let width = table.first()?.cells.len();
        // A lone word above rows of words is the heading of one column, whatever its cells hold.
        let lone_word = matches!(titles, [only] if only.cells.len() == 1 && !only.is_remark() && !only.cells[0].contains(&b' ') && only.end == table[0].start);
        let regular = table.iter().filter(|row| row.cells.len() == width).count();
        if width == 1
            || lone_word && (regular < table.len() - 1 || !table.iter().any(SampleRow::has_data))
        {
            return None;
        }
        // A quote at the start of a cell that goes on after the closing one suggests a wrong cut.
        let miscut = table.iter().flat_map(|row| &row.cells).any(|cell| cell.starts_with(b"\""));
        let miscut = miscut && self.syntax.quoting == Quoting::Quotes;
        Some(2 * (1000 * regular / self.rows.len()) + usize::from(!miscut))
    }

    fn no_rows(&self) -> Error {
        self.failure
            .clone()
            .unwrap_or_else(|| Error::data("the text is blank, so it is not a table"))
    }

    fn refuse_prose(&self, sample: &[u8]) -> Result<()> {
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

    fn report(&self, options: &TextOptions) {
        let headings = &self.rows[self.first].cells;
        if self.first > 0 {
            notice::warn(Error::data(format!(
                "the headings start at {}, and the lines above are skipped; --skip-lines says otherwise",
                excerpt(&headings[0])
            )));
        } else if let Some(data) = headings.iter().find(|cell| looks_like_data(cell))
            && !options.no_header
            && options.schema.is_none()
        {
            notice::warn(Error::data(format!(
                "the first row is taken for headings, though it holds {}; --no-header makes it a record",
                excerpt(data)
            )));
        }
    }
}
