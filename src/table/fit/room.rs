//! The room that cells need, found by looking at each.

use super::Digits;
use super::widen::with_text_width;
use crate::table::{
    CLASSIC_TEXT_WIDTH, Column, Encoding, Field, Kind, Number, Numeral, Record, Schema, Value,
};

/// The plainest field for text of up to `bytes`. Text too wide for a classic field becomes a memo,
/// so that one long value pads no others.
pub fn text_field(name: &str, bytes: usize, keeps_trailing_spaces: bool) -> Field {
    let kind = match (bytes > CLASSIC_TEXT_WIDTH, keeps_trailing_spaces) {
        (true, _) => Kind::Memo,
        (false, true) => Kind::Varchar,
        (false, false) => Kind::Text,
    };
    Field::new(name, kind, bytes.max(1), 0)
}

/// What some values need, as text and as numbers.
#[derive(Clone, Debug, Default)]
pub struct Room {
    /// The bytes of the longest, as text.
    pub bytes: usize,
    /// The digits of those that are numbers, or spell one. A date is its eight digits.
    pub digits: Digits,
    scratch: Vec<u8>,
}

impl Room {
    /// Makes room for a value in a table of `encoding`. Text in another is measured as UTF-8.
    pub fn take(&mut self, value: Value, encoding: Encoding) {
        self.scratch.clear();
        self.bytes = self.bytes.max(match value {
            Value::Text(text) | Value::Invalid(text) if text.encoding == encoding => {
                text.bytes.len()
            }
            _ => {
                value.write(&mut self.scratch);
                self.scratch.len()
            }
        });
        let number = match value {
            Value::Number(number) => Some(number),
            Value::Text(text) => Numeral::parse(text.bytes.trim_ascii()).map(Number::Written),
            Value::Date(_) => Some(Number::Exact(99_991_231i64.into())),
            _ => None,
        };
        self.digits =
            number.map_or(self.digits, |it| self.digits.union(Digits::of(it, &mut self.scratch)));
    }
}

/// What the text of a table needs in another encoding.
#[derive(Clone, Debug)]
pub struct Recoding {
    /// That encoding.
    pub encoding: Encoding,
    /// Whether it has had every character so far.
    pub is_whole: bool,
    /// The bytes of the longest text of each field.
    widths: Vec<usize>,
    scratch: Vec<u8>,
}

impl Recoding {
    /// Nothing of `schema` has been seen yet.
    pub fn new(schema: &Schema, encoding: Encoding) -> Self {
        Self {
            encoding,
            is_whole: true,
            widths: vec![0; schema.columns().len()],
            scratch: Vec::new(),
        }
    }

    /// Takes in some text, and returns its new length.
    pub fn take_text(&mut self, text: &str) -> usize {
        self.scratch.clear();
        let fits = self.encoding.encode_into(text, &mut self.scratch).is_ok();
        self.is_whole &= fits && (text.is_ascii() || self.encoding.is_stated());
        self.scratch.len()
    }

    /// Takes in a cell.
    pub fn take(&mut self, column: &Column, record: Record) {
        if let Value::Text(text) = column.quiet_value(record)
            && !text.bytes.is_ascii()
            && !column.kind.is_utf16()
        {
            let width = self.take_text(&text.to_str());
            self.widths[column.index()] = self.widths[column.index()].max(width);
        }
    }

    /// A field of the table, wide enough for its text.
    pub fn field(&self, column: &Column) -> Field {
        match self.widths.get(column.index()) {
            Some(&width) if width > column.width && !column.kind.is_long() => {
                with_text_width(column, width)
            }
            _ => column.field().clone(),
        }
    }
}
