//! What the start of a text shows: its syntax, its headings, and where its records begin.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::rows::{Content, Rows};
use super::trial::{Trial, extent, likeliest_delimiter, lone_heading};
use super::{
    Charset, Conventions, DecimalMark, Keeping, Quoting, Syntax, TextOptions, json, line_len,
};
use crate::table::{Error, Result, excerpt, notice};

/// How a text is laid out.
#[derive(Clone, Debug)]
pub struct Layout {
    /// How it marks rows and cells.
    pub syntax: Syntax,
    /// Where the records start in the sample.
    pub body: usize,
    /// Whether it is TSV whose quoting only all of its rows can show.
    pub quoting_is_open: bool,
    /// Whether it is CSV whose rows may yet show that a backslash escapes a quote.
    quotes_are_open: bool,
    /// The cells that stand for no value.
    pub(super) nulls: Vec<Vec<u8>>,
    /// One for each cell of the first row; empty ones if that row is a record.
    pub(super) headings: Vec<Vec<u8>>,
    /// The same as they are written, with their quotes and spaces.
    pub(super) written_headings: Vec<Vec<u8>>,
    /// How the text is written, if that is to be kept.
    pub conventions: Option<Conventions>,
    keeps_empty_rows: bool,
    /// What to call the text in warnings.
    file: PathBuf,
}

impl Layout {
    /// Works it out from whole lines at the start of a text.
    pub fn sniff(sample: &[u8], file: &Path, options: &TextOptions) -> Result<Self> {
        Self::find(sample, file, options, &mut |doubt| notice::warn(doubt.in_file(file)))
    }

    /// Where the records start in such a sample, with no word about any doubt.
    pub fn records_start(sample: &[u8], options: &TextOptions) -> Result<usize> {
        Ok(Self::find(sample, Path::new(""), options, &mut drop)?.body)
    }

    fn find(
        sample: &[u8],
        file: &Path,
        options: &TextOptions,
        warn: &mut dyn FnMut(Error),
    ) -> Result<Self> {
        let headless = |syntax| Self {
            syntax,
            body: 0,
            quoting_is_open: false,
            quotes_are_open: false,
            nulls: options.nulls.clone(),
            headings: Vec::new(),
            written_headings: Vec::new(),
            conventions: None,
            keeps_empty_rows: options.keep_empty_rows,
            file: file.to_owned(),
        };
        if let Some(widths) = &options.fixed_widths {
            return Ok(headless(Syntax::Fixed(widths.clone())));
        } else if let Some(syntax) = json_syntax(sample).filter(|_| options.delimiter.is_none()) {
            let conventions =
                conventions(&syntax, sample, 0..line_len(sample).unwrap_or(0), options);
            return Ok(Self { conventions, ..headless(syntax) });
        }
        let (hint, hint_len) = separator_line(sample).unzip();
        let (whole_sample, hint_len) = (sample, hint_len.unwrap_or(0));
        let sample = &sample[hint_len..];
        let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
        let by_name = (extension == "tsv" || extension == "tab").then_some(b'\t');
        // A file that is named as TSV has another delimiter only if its first line does.
        let first_line = &sample[..line_len(sample).unwrap_or(sample.len())];
        let is_credible = |delimiter: &u8| by_name.is_none() || first_line.contains(delimiter);
        let delimiter = match options.delimiter.or(hint) {
            Some(stated) => stated,
            None => likeliest_delimiter(sample, options)?
                .filter(is_credible)
                .or(by_name)
                .unwrap_or(b'\n'),
        };
        let trial = Trial::new(sample, delimiter, options);
        let vouched_for = options.delimiter.or(hint).or(by_name).is_some() || extension == "csv";
        let first = trial.rows.get(trial.first).ok_or_else(|| trial.no_rows())?;
        if !vouched_for && !options.no_header && options.schema.is_none() {
            match lone_heading(sample) {
                Some(heading) => warn(only_a_heading(heading)),
                None => trial.refuse_prose(sample)?,
            }
        }
        let may_be_tsv = delimiter == b'\n' && !vouched_for && options.quoting.is_none();
        let escapes = may_be_tsv.then(|| trial.doubt_about_escapes()).flatten();
        for doubt in [trial.doubt(options), trial.doubt_about_headings(options), escapes]
            .into_iter()
            .flatten()
        {
            warn(doubt);
        }
        let (syntax, first_row) =
            (Syntax::Delimited(trial.syntax), hint_len + first.start..hint_len + first.end);
        let conventions = conventions(&syntax, whole_sample, first_row.clone(), options);
        let is_headed = conventions.is_some() && !options.no_header;
        let heading = |cell: &Vec<u8>| if options.no_header { Vec::new() } else { cell.clone() };
        Ok(Self {
            body: if options.no_header { first_row.start } else { first_row.end },
            written_headings: if is_headed {
                written_cells(&syntax, &whole_sample[first_row])?
            } else {
                Vec::new()
            },
            conventions,
            quoting_is_open: options.quoting.is_none() && trial.syntax.quoting == Quoting::None,
            quotes_are_open: options.quoting.is_none() && trial.syntax.quoting == Quoting::Quotes,
            headings: first.cells.iter().map(heading).collect(),
            ..headless(syntax)
        })
    }

    /// Closes the question of the quoting.
    pub fn settle_quoting(&mut self, quoting: Quoting) {
        (self.quoting_is_open, self.quotes_are_open) = (false, false);
        if let Syntax::Delimited(delimited) = &mut self.syntax {
            delimited.quoting = quoting;
            if quoting == Quoting::Backslash {
                for heading in &mut self.headings {
                    let (len, _) = delimited.unescape(heading);
                    heading.truncate(len);
                }
            }
        }
        self.conventions
            .iter_mut()
            .for_each(|conventions| conventions.syntax = self.syntax.clone());
    }

    /// Says that it is TSV in which no cell shows a quoting, so that new cells may have escapes.
    pub fn allow_escapes(&mut self) {
        if let Some(Conventions { syntax: Syntax::Delimited(delimited), .. }) =
            &mut self.conventions
        {
            delimited.quoting = Quoting::Backslash;
        }
    }

    /// The delimiter, if the rows may yet show that a backslash escapes a quote.
    pub(super) fn delimiter_of_open_quotes(&self) -> Option<u8> {
        self.syntax.delimiter().filter(|_| self.quotes_are_open)
    }

    /// Whether it has a row of headings.
    pub fn has_headings(&self) -> bool {
        self.named_columns() > 0
    }

    /// How many columns there are up to the last that has a heading.
    pub(super) fn named_columns(&self) -> usize {
        extent(&self.headings)
    }

    /// What the current row counts as.
    #[inline]
    pub(super) fn content(&self, rows: &Rows) -> Content {
        match rows.content() {
            // With one column, a blank line is a row of empty cells.
            Content::BlankLine if self.headings.len() != 1 => Content::BlankLine,
            Content::BlankLine | Content::EmptyCells if self.keeps_empty_rows => Content::Values,
            Content::BlankLine => Content::EmptyCells,
            content => content,
        }
    }

    /// Tells the user something about the text.
    pub(super) fn warn(&self, warning: Error) {
        notice::warn(warning.in_file(&self.file));
    }

    /// The same, the first time only.
    pub(super) fn warn_once(&self, once: &notice::Once, message: impl FnOnce() -> String) {
        once.warn(|| Error::data(message()).in_file(&self.file));
    }

    pub(super) fn note_empty_rows(&self) {
        static SAID: notice::Once = notice::Once::new();
        self.warn_once(&SAID, || {
            "rows of empty cells are skipped; --keep-empty-rows makes them records".into()
        });
    }
}

/// What a sample and its first row show of how the text is written, if that is to be kept.
fn conventions(
    syntax: &Syntax,
    sample: &[u8],
    first_row: Range<usize>,
    options: &TextOptions,
) -> Option<Conventions> {
    if !options.keeping.applies_to(syntax) || options.schema.is_some() {
        return None;
    }
    let keeps_all = options.keeping == Keeping::Everything;
    let line_end =
        ["\r\n", "\r"].into_iter().find(|end| sample[..first_row.end].ends_with(end.as_bytes()));
    let colon = memchr::memmem::find(sample, b"\":");
    Some(Conventions {
        syntax: syntax.clone(),
        charset: Charset::UTF8,
        has_mark: false,
        preamble: String::from_utf8_lossy(&sample[..if keeps_all { first_row.start } else { 0 }])
            .into(),
        has_headings: !(keeps_all && options.no_header),
        line_end: line_end.filter(|_| keeps_all).unwrap_or("\n").into(),
        spare_delimiters: [0; 2],
        is_ragged: false,
        is_spaced: colon.is_some_and(|colon| sample.get(colon + 2) == Some(&b' ')),
        decimal_mark: DecimalMark::Point,
    })
}

/// The cells of one row, with their quotes and spaces.
fn written_cells(syntax: &Syntax, row: &[u8]) -> Result<Vec<Vec<u8>>> {
    let mut copy = row.to_vec();
    let mut rows = Rows::new(syntax, &mut copy);
    rows.advance()?;
    Ok(rows.cells.iter().map(|cell| cell.written_in(row).to_vec()).collect())
}

fn only_a_heading(word: &[u8]) -> Error {
    Error::data(format!(
        "the text is only {}, which is taken for a heading; --no-header makes it a record",
        excerpt(word)
    ))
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
