//! How each format spells a cell, so that text stays text.

use bstr::ByteSlice;

use super::{DatePattern, Format, write_visibly};
use crate::kernel::{Baseline, Instructions, WINDOW, Window};
use crate::table::calendar::{self, Date};
use crate::table::notice::Once;
use crate::table::{Column, Record, Result, Value};

/// The spelling of cells.
#[derive(Clone, Copy, Debug)]
pub enum Style {
    /// As dBTAB does: dates in a locale's order, `T` and `F`, and never a second line.
    Dbtab(DatePattern),
    /// As a `--to` format does: losslessly.
    To(Format),
}

impl Style {
    /// What stands for a blank number, date or logical, and for a null.
    pub(super) fn blank(self) -> &'static [u8] {
        match self {
            Self::To(Format::Jsonl) => b"null",
            Self::To(Format::Sql) => b"NULL",
            _ => b"",
        }
    }

    pub(super) fn logical(self, truth: bool) -> &'static [u8] {
        let [no, yes]: [&[u8]; 2] = match self {
            Self::Dbtab(_) => [b"F", b"T"],
            Self::To(Format::Sql | Format::ExcelCsv) => [b"FALSE", b"TRUE"],
            Self::To(_) => [b"false", b"true"],
        };
        if truth { yes } else { no }
    }

    /// The quote that all text stands between.
    pub(super) fn quote(self) -> Option<u8> {
        match self {
            Self::To(Format::Jsonl) => Some(b'"'),
            Self::To(Format::Sql) => Some(b'\''),
            _ => None,
        }
    }

    pub(super) fn dates(self) -> DatePattern {
        match (self, self.quote()) {
            (Self::Dbtab(pattern), _) => pattern,
            (_, Some(quote)) => DatePattern::ISO.quoted(quote),
            (_, None) => DatePattern::ISO,
        }
    }

    /// The printable bytes that need escaping, for the styles that have no more than two.
    pub(super) fn special_bytes(self) -> Option<[u8; 2]> {
        match self {
            Self::Dbtab(_) => Some([0, 0]),
            Self::To(Format::Tsv) => Some([b'\\', 0]),
            Self::To(Format::Csv) => Some([b'"', b',']),
            Self::To(Format::Jsonl) => Some([b'"', b'\\']),
            Self::To(Format::Sql) => Some([b'\'', 0]),
            Self::To(_) => None,
        }
    }

    fn write_date(self, date: Date, out: &mut Vec<u8>) {
        let mut filled = [0; 32];
        let len = self.dates().fill(&calendar::date_digits(date), &mut filled);
        out.extend_from_slice(&filled[..len]);
    }

    /// Appends a cell. `plain` is working space.
    pub(super) fn write_cell(
        self,
        column: &Column,
        record: Record,
        plain: &mut Vec<u8>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        static ENDS_COPY: Once = Once::new();
        plain.clear();
        match (column.value(record), self) {
            (Value::Null | Value::Blank, _) => out.extend_from_slice(self.blank()),
            (Value::Number(number), _) => number.write(out),
            (Value::Logical(truth), _) => out.extend_from_slice(self.logical(truth)),
            (Value::Date(date), _) => self.write_date(date, out),
            (Value::DateTime(moment), Self::Dbtab(_)) => {
                let seconds = (calendar::unix_milliseconds(moment) + 500).div_euclid(1000);
                let moment = calendar::from_unix_milliseconds(seconds * 1000).unwrap_or(moment);
                self.write_date(moment.date(), out);
                out.push(b' ');
                calendar::write_time(moment.time(), out);
            }
            // Quotes tell empty text from a null.
            (Value::Text(text), Self::To(Format::Csv))
                if text.bytes.is_empty() && column.nullable =>
            {
                out.extend_from_slice(b"\"\"")
            }
            (Value::Text(text) | Value::Invalid(text), _) => {
                column.report(record, text.write(plain));
                if matches!(self, Self::To(Format::Sql)) && plain.contains(&0) {
                    return Err(column.error(
                        record,
                        "SQL text cannot hold a NUL byte; dbpurge --repair removes it",
                    ));
                }
                if matches!(self, Self::To(Format::Csv)) && has_end_of_copy(plain) {
                    ENDS_COPY.warn(|| column.error(record, "a line of this text is \\., where psql's \\copy may stop; --to sql is safe"));
                }
                self.write_text(plain, out);
            }
            (other, _) => {
                other.write(plain);
                self.write_text(plain, out);
            }
        }
        Ok(())
    }

    /// Whether `text` is sure to need no escaping.
    fn is_verbatim(self, text: &[u8]) -> bool {
        let Some(special) = self.special_bytes() else { return false };
        let is_usual =
            |bytes| Baseline.load(bytes).within_except(b' ', u8::MAX, special) == u32::MAX;
        let ((windows, rest), mut last) = (text.as_chunks(), [b'x'; WINDOW]);
        last[..rest.len()].copy_from_slice(rest);
        !is_padded(text) && windows.iter().all(is_usual) && is_usual(&last)
    }

    /// Appends UTF-8 text, escaped and quoted.
    pub(super) fn write_text(self, text: &[u8], out: &mut Vec<u8>) {
        out.extend(self.quote());
        match self {
            _ if self.is_verbatim(text) => out.extend_from_slice(text),
            Self::Dbtab(_) => {
                let is_break = |byte: u8| matches!(byte, b'\t' | b'\n' | b'\r' | 0);
                let ends_crlf = |index: usize| index > 0 && text[index - 1..=index] == *b"\r\n";
                let kept = text.iter().enumerate().filter(|(index, _)| !ends_crlf(*index));
                out.extend(kept.map(|(_, &byte)| if is_break(byte) { b' ' } else { byte }));
            }
            Self::To(Format::Tsv) => escape(text, out, |byte| match byte {
                b'\\' => Some(b"\\\\"),
                _ => line_escape(byte),
            }),
            Self::To(Format::Csv) => write_csv(b"", text, out),
            Self::To(Format::ExcelCsv) => {
                let formula =
                    matches!(text.trim_ascii_start().first(), Some(b'=' | b'+' | b'-' | b'@'));
                write_csv(
                    if formula || matches!(text.first(), Some(b'\t' | b'\r')) { b"'" } else { b"" },
                    text,
                    out,
                );
            }
            Self::To(Format::Jsonl) => write_json(text, out),
            Self::To(Format::Table) => write_visibly(text, b"", out),
            Self::To(Format::Html) => escape(text, out, html_escape),
            Self::To(Format::Markdown) => write_markdown(text, out),
            // The sqlite3 shell drops a CR that ends a line, so the literal is split there.
            Self::To(Format::Sql) => escape(text, out, |byte| match byte {
                b'\'' => Some(b"''"),
                b'\r' => Some(b"\r' || '"),
                _ => None,
            }),
        }
        out.extend(self.quote());
    }
}

#[inline]
fn escape(text: &[u8], out: &mut Vec<u8>, replacement: impl Fn(u8) -> Option<&'static [u8]>) {
    let mut copied = 0;
    for (index, &byte) in text.iter().enumerate() {
        if let Some(replacement) = replacement(byte) {
            out.extend_from_slice(&text[copied..index]);
            out.extend_from_slice(replacement);
            copied = index + 1;
        }
    }
    out.extend_from_slice(&text[copied..]);
}

#[inline]
pub(super) fn line_escape(byte: u8) -> Option<&'static [u8]> {
    match byte {
        b'\t' => Some(b"\\t"),
        b'\n' => Some(b"\\n"),
        b'\r' => Some(b"\\r"),
        _ => None,
    }
}

fn html_escape(byte: u8) -> Option<&'static [u8]> {
    match byte {
        b'&' => Some(b"&amp;"),
        b'<' => Some(b"&lt;"),
        b'>' => Some(b"&gt;"),
        b'"' => Some(b"&quot;"),
        b'\r' => Some(b"&#13;"),
        _ => None,
    }
}

/// No quoting hides a line that lies wholly inside a cell.
fn has_end_of_copy(text: &[u8]) -> bool {
    text.contains_str("\n\\.\n") || text.contains_str("\n\\.\r\n")
}

fn is_padded(text: &[u8]) -> bool {
    text.starts_with(b" ") || text.ends_with(b" ")
}

fn write_csv(guard: &[u8], text: &[u8], out: &mut Vec<u8>) {
    let quote = (is_padded(text)
        || text.iter().any(|&byte| byte < b' ' || byte == b'"' || byte == b','))
    .then_some(b'"');
    out.extend(quote);
    out.extend_from_slice(guard);
    escape(text, out, |byte| (byte == b'"').then_some(b"\"\""));
    out.extend(quote);
}

fn write_json(text: &[u8], out: &mut Vec<u8>) {
    for &byte in text {
        match (byte, line_escape(byte)) {
            (_, Some(escaped)) => out.extend_from_slice(escaped),
            (b'"' | b'\\', _) => out.extend_from_slice(&[b'\\', byte]),
            (..b' ', _) => out.extend_from_slice(format!("\\u{byte:04x}").as_bytes()),
            _ => out.push(byte),
        }
    }
}

fn write_markdown(text: &[u8], out: &mut Vec<u8>) {
    for (index, &byte) in text.iter().enumerate() {
        match (byte, html_escape(byte)) {
            (b'"', _) => out.push(byte),
            (_, Some(entity)) => out.extend_from_slice(entity),
            (b'\n', _) => out.extend_from_slice(b"<br>"),
            (b' ', _) if index == 0 || index + 1 == text.len() => out.extend_from_slice(b"&#32;"),
            (b'\\' | b'|' | b'`' | b'*' | b'_' | b'[' | b']' | b'~' | b'$', _) => {
                out.extend_from_slice(&[b'\\', byte])
            }
            _ => out.push(byte),
        }
    }
}
