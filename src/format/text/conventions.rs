//! How a text is written, apart from its cells. It travels with the fields, as their notes.

use std::borrow::Cow;

use super::{DecimalMark, Syntax};
use crate::format::unicode::{Unicode, Wide};
use crate::table::{Column, Encoding, Error, Field, Reading, Result, excerpt};

/// What the keys of the notes on the text, and on one column of it, start with.
const TEXT: &str = "text.";
const COLUMN: &str = "column.";

/// The bytes that a text is stored in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// UTF-8 or a code page.
    Narrow(Encoding),
    /// UTF-16 or UTF-32.
    Wide(Wide),
}

impl Charset {
    /// What text is written in unless it is kept as it was.
    pub const UTF8: Self = Self::Narrow(Encoding::UTF8);

    /// Whole characters of UTF-8, in this.
    pub fn encode(self, text: &[u8]) -> Result<Cow<'_, [u8]>> {
        let mut encoded = Vec::new();
        match self {
            Self::Narrow(encoding) if encoding.is_utf8() || text.is_ascii() => {
                return Ok(text.into());
            }
            Self::Narrow(encoding) => encoding
                .encode_into(&String::from_utf8_lossy(text), &mut encoded)
                .map_err(|lacking| {
                    let advice = "dbcat --as-written --to-encoding utf-8 converts it first";
                    Error::data(format!(
                        "the text is kept in {encoding}, which lacks {}; {advice}",
                        excerpt(lacking.to_string())
                    ))
                })?,
            Self::Wide(wide) => {
                encoded =
                    Unicode { wide: Some(wide), mark_len: 0 }.encode(&String::from_utf8_lossy(text))
            }
        }
        Ok(encoded.into())
    }

    fn name(self) -> String {
        match self {
            Self::Narrow(encoding) => encoding.name().into(),
            Self::Wide(wide) => wide.name(),
        }
    }

    fn named(name: &str) -> Option<Self> {
        Wide::from_name(name)
            .map(Self::Wide)
            .or_else(|| Encoding::from_name(name).map(Self::Narrow))
    }
}

/// How a whole text is written.
#[derive(Clone, Debug)]
pub struct Conventions {
    /// How it marks rows and cells.
    pub syntax: Syntax,
    /// Its encoding.
    pub charset: Charset,
    /// Whether it starts with a byte-order mark.
    pub has_mark: bool,
    /// The titles and remarks above the table, with their line ends.
    pub preamble: String,
    /// Whether it has a row of headings.
    pub has_headings: bool,
    /// What ends a line.
    pub line_end: String,
    /// How many delimiters follow the last heading, and the last cell of a record.
    pub spare_delimiters: [usize; 2],
    /// Whether its rows differ in length, and are to stay so.
    pub is_ragged: bool,
    /// Whether a space follows the colons and commas of JSON.
    pub is_spaced: bool,
    /// What its numbers have before their decimals.
    pub decimal_mark: DecimalMark,
}

/// How one column is written.
#[derive(Clone, Debug)]
pub struct Habits {
    /// That of its own text, which after a join is not that of all the fields.
    pub syntax: Syntax,
    /// The name that its field was given.
    pub name: String,
    /// The heading as it was written, or the JSON key.
    pub heading: Option<String>,
    /// The number of its field, if the JSON objects have their keys in other orders than that.
    pub key_number: Option<usize>,
    /// What its numbers have before their decimals.
    pub decimal_mark: DecimalMark,
    /// The order and separator of its dates, as `strftime` has them, unless they are ISO's.
    pub dates: Option<String>,
    /// Its words for false and true.
    pub logicals: [String; 2],
}

/// The notes of a field whose keys start alike.
struct Notes<'a>(&'a Field, &'static str);

impl<'a> Notes<'a> {
    fn get(&self, key: &str) -> Option<&'a str> {
        self.0.notes.get(&format!("{}{key}", self.1)).map(String::as_str)
    }

    fn decimal_mark(&self) -> DecimalMark {
        if self.get("decimal-mark") == Some(",") { DecimalMark::Comma } else { DecimalMark::Point }
    }
}

fn put_notes<const N: usize>(field: &mut Field, prefix: &str, notes: [(&str, Option<String>); N]) {
    field.notes.retain(|key, _| !key.starts_with(prefix));
    field
        .notes
        .extend(notes.into_iter().filter_map(|(key, it)| Some((format!("{prefix}{key}"), it?))));
}

fn mark_note(mark: DecimalMark) -> Option<String> {
    (mark == DecimalMark::Comma).then(|| ",".into())
}

impl Conventions {
    /// Those of the first of these fields that is kept as it was written.
    pub fn of(columns: &[Column]) -> Option<Self> {
        columns.iter().find_map(|column| {
            let notes = Notes(column, TEXT);
            let count =
                |key| notes.get(key).and_then(|it| it.parse::<u16>().ok()).map_or(0, usize::from);
            Some(Self {
                syntax: Syntax::from_note(notes.get("syntax")?)?,
                charset: Charset::named(notes.get("encoding")?)?,
                has_mark: notes.get("byte-order-mark").is_some(),
                preamble: notes.get("preamble").unwrap_or_default().into(),
                has_headings: notes.get("no-headings").is_none(),
                line_end: notes.get("line-end")?.into(),
                spare_delimiters: ["after-headings", "after-cells"].map(count),
                is_ragged: notes.get("ragged").is_some(),
                is_spaced: notes.get("spaced").is_some(),
                decimal_mark: notes.decimal_mark(),
            })
        })
    }

    /// Notes them in each field, so that any may be dropped. Only the first gets the preamble.
    pub fn note_in(&self, fields: &mut [Field]) {
        let flag = |is_set: bool| is_set.then(String::new);
        let [after_headings, after_cells] =
            self.spare_delimiters.map(|it| (it > 0).then(|| it.to_string()));
        for (index, field) in fields.iter_mut().enumerate() {
            let notes = [
                ("syntax", Some(self.syntax.note())),
                ("encoding", Some(self.charset.name())),
                ("byte-order-mark", flag(self.has_mark)),
                (
                    "preamble",
                    (index == 0 && !self.preamble.is_empty()).then(|| self.preamble.clone()),
                ),
                ("no-headings", flag(!self.has_headings)),
                ("line-end", Some(self.line_end.clone())),
                ("after-headings", after_headings.clone()),
                ("after-cells", after_cells.clone()),
                ("ragged", flag(self.is_ragged)),
                ("spaced", flag(self.is_spaced)),
                ("decimal-mark", mark_note(self.decimal_mark)),
            ];
            put_notes(field, TEXT, notes);
        }
    }

    /// Makes a field keep nothing but its values.
    pub fn forget(field: &mut Field) {
        field.spelling_width = 0;
        field.notes.retain(|key, _| !key.starts_with(TEXT) && !key.starts_with(COLUMN));
    }
}

impl Habits {
    /// Those of a field that has no column of its own in a text with these conventions.
    pub fn usual(conventions: &Conventions, name: &str) -> Self {
        Self {
            syntax: conventions.syntax.clone(),
            name: name.into(),
            heading: None,
            key_number: None,
            decimal_mark: conventions.decimal_mark,
            dates: None,
            logicals: ["false".into(), "true".into()],
        }
    }

    /// Those of a field, if it comes from text that is kept as it was written.
    pub fn of(field: &Field) -> Option<Self> {
        let notes = Notes(field, COLUMN);
        Some(Self {
            syntax: Syntax::from_note(notes.get("syntax")?)?,
            name: notes.get("name")?.into(),
            heading: notes.get("heading").map(Into::into),
            key_number: notes.get("key-number").and_then(|number| number.parse().ok()),
            decimal_mark: notes.decimal_mark(),
            dates: notes.get("dates").map(Into::into),
            logicals: [notes.get("false")?.into(), notes.get("true")?.into()],
        })
    }

    pub(super) fn note_in(&self, field: &mut Field) {
        let notes = [
            ("syntax", Some(self.syntax.note())),
            ("name", Some(self.name.clone())),
            ("heading", self.heading.clone()),
            ("key-number", self.key_number.map(|number| number.to_string())),
            ("decimal-mark", mark_note(self.decimal_mark)),
            ("dates", self.dates.clone()),
            ("false", Some(self.logicals[0].clone())),
            ("true", Some(self.logicals[1].clone())),
        ];
        put_notes(field, COLUMN, notes);
    }

    /// All that decides what the bytes of a cell mean.
    pub fn reading(&self) -> Reading {
        let month_first = self.dates.as_ref().is_some_and(|dates| dates.starts_with("%m"));
        let comma = self.decimal_mark == DecimalMark::Comma;
        Reading::new(&format!("{} {comma} {month_first}", self.syntax.cells_note()))
    }
}
