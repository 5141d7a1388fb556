//! How a format spells a cell, so that text stays text.

use super::DatePattern;
use super::escape::is_padded;
use crate::simd::{Baseline, Instructions, WINDOW, Window};
use crate::table::calendar::{self, Date};
use crate::table::{Column, Record, Result, Value};

/// Appends a value that a format spells its own way, and says whether it did. It may refuse one.
pub(super) type OwnSpelling = fn(&Style, Cell, &mut Vec<u8>) -> Result<bool>;

/// A value, and where it is from.
pub(super) struct Cell<'a> {
    pub column: &'a Column,
    pub record: Record<'a>,
    pub value: Value<'a>,
}

/// The spelling of cells.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// What stands for a blank number, date or logical, and for a null. At most eight bytes.
    pub(super) blank: &'static [u8],
    /// False and true, likewise.
    pub(super) logicals: [&'static [u8]; 2],
    /// The quote that all text and dates stand between.
    pub(super) quote: Option<u8>,
    pub(super) dates: DatePattern,
    /// The printable bytes that need escaping, if there are no more than two.
    pub(super) special_bytes: Option<[u8; 2]>,
    /// Whether quotes go round just the cells that need them, as in CSV.
    pub(super) quotes_as_needed: bool,
    /// Whether text may need a guard for how it starts, whatever its bytes.
    pub(super) guards_start: bool,
    /// The widest field whose numbers `own_spelling` need not see.
    pub(super) widest_quick_number: usize,
    /// Whether a number, date or logical that is kept as it was written may be printed so.
    pub(super) shows_spelling: bool,
    /// Appends UTF-8 text, escaped.
    pub(super) escape: fn(&Self, &[u8], &mut Vec<u8>),
    /// Sees each value that has no quick path.
    pub(super) own_spelling: OwnSpelling,
}

impl Style {
    /// ISO dates, `true` and `false`, and nothing for a blank.
    pub(super) const fn escaped_by(escape: fn(&Self, &[u8], &mut Vec<u8>)) -> Self {
        Self {
            blank: b"",
            logicals: [b"false", b"true"],
            quote: None,
            dates: DatePattern::ISO,
            special_bytes: None,
            quotes_as_needed: false,
            guards_start: false,
            shows_spelling: false,
            widest_quick_number: WINDOW - 1,
            escape,
            own_spelling: |_, _, _| Ok(false),
        }
    }

    pub(super) fn quoted_dates(&self) -> DatePattern {
        self.quote.map_or(self.dates, |quote| self.dates.quoted(quote))
    }

    pub(super) fn write_date(&self, date: Date, out: &mut Vec<u8>) {
        let mut filled = [0; 32];
        let len = self.quoted_dates().fill(&calendar::date_digits(date), &mut filled);
        out.extend_from_slice(&filled[..len]);
    }

    /// Appends a cell. `plain` is working space.
    pub(super) fn write_cell(
        &self,
        column: &Column,
        record: Record,
        plain: &mut Vec<u8>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let value = column.value(record);
        if (self.own_spelling)(self, Cell { column, record, value }, out)? {
            return Ok(());
        }
        plain.clear();
        match value {
            Value::Null | Value::Blank => out.extend_from_slice(self.blank),
            Value::Number(number) => number.write(out),
            Value::Logical(truth) => out.extend_from_slice(self.logicals[usize::from(truth)]),
            Value::Date(date) => self.write_date(date, out),
            Value::Text(text) | Value::Invalid(text) => {
                column.report(record, text.write(plain));
                self.write_text(plain, out);
            }
            Value::DateTime(_) | Value::Binary(_) => {
                value.write(plain);
                self.write_text(plain, out);
            }
        }
        Ok(())
    }

    /// The only printable bytes that keep text from being printed as it is, if there are such.
    pub(super) fn only_obstacles(&self) -> Option<[u8; 2]> {
        self.special_bytes.filter(|_| !self.guards_start)
    }

    /// Whether `text` is sure to need no escaping.
    fn is_verbatim(&self, text: &[u8]) -> bool {
        let Some(special) = self.only_obstacles() else { return false };
        let is_usual =
            |bytes| Baseline.load(bytes).within_except(b' ', u8::MAX, special) == u32::MAX;
        let ((windows, rest), mut last) = (text.as_chunks(), [b'x'; WINDOW]);
        last[..rest.len()].copy_from_slice(rest);
        !is_padded(text) && windows.iter().all(is_usual) && is_usual(&last)
    }

    /// Appends UTF-8 text, escaped and quoted.
    pub(super) fn write_text(&self, text: &[u8], out: &mut Vec<u8>) {
        out.extend(self.quote);
        if self.is_verbatim(text) {
            out.extend_from_slice(text)
        } else {
            (self.escape)(self, text, out)
        }
        out.extend(self.quote);
    }

    /// A name or a title, escaped and quoted.
    pub(super) fn spelled(&self, text: &str) -> String {
        let mut bytes = Vec::new();
        self.write_text(text.as_bytes(), &mut bytes);
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
