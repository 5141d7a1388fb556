//! CSV, TSV and JSON in the conventions of the text that the fields come from, if they are kept.

use super::escape::{escape, is_padded};
use super::frame::{Row, ShortLines};
use super::style::Cell;
use super::{Frame, Page, Piece, Style, csv, json, tsv};
use crate::format::text::{Conventions, Delimited, Habits, Quoting, Syntax};
use crate::table::notice::Once;
use crate::table::{Column, Result, Value};

/// CSV, with the delimiter of the text unless that is a tab or another is asked for.
pub fn csv_frame(page: &Page) -> Frame {
    let Some((conventions, own)) = delimited_source(page) else { return csv::frame(page) };
    let stays_one_column = own.delimiter == b'\n' && page.columns.len() == 1;
    let delimiter = match page.delimiter {
        None | Some(b',') if stays_one_column => b'\n',
        None if b"\t\n".contains(&own.delimiter) => b',',
        asked => asked.unwrap_or(own.delimiter),
    };
    let is_own = delimiter == own.delimiter && (delimiter != b'\t' || own.quoting.has_quotes());
    let syntax = if is_own { own } else { Delimited { delimiter, quoting: Quoting::Quotes } };
    delimited_frame(page, &conventions, syntax)
}

/// TSV, with the quoting of the text if that was TSV too.
pub fn tsv_frame(page: &Page) -> Frame {
    let Some((conventions, own)) = delimited_source(page) else { return tsv::frame(page) };
    let quoting = if own.delimiter == b'\t' { own.quoting } else { Quoting::Backslash };
    delimited_frame(page, &conventions, Delimited { delimiter: b'\t', quoting })
}

/// JSON Lines.
pub fn lines_frame(page: &Page) -> Frame {
    json_frame(page, false).unwrap_or_else(|| json::lines_frame(page))
}

/// A JSON array.
pub fn array_frame(page: &Page) -> Frame {
    json_frame(page, true).unwrap_or_else(|| json::array_frame(page))
}

fn delimited_source(page: &Page) -> Option<(Conventions, Delimited)> {
    let conventions = Conventions::of(page.columns)?;
    let Syntax::Delimited(own) = conventions.syntax else { return None };
    Some((conventions, own))
}

fn delimited_frame(page: &Page, conventions: &Conventions, delimited: Delimited) -> Frame {
    let byte = if delimited.delimiter == b'\n' { b',' } else { delimited.delimiter };
    let style = match delimited.quoting {
        Quoting::Quotes => csv::style(byte),
        Quoting::EscapedQuotes => Style { escape: write_escaping_quotes, ..csv::style(byte) },
        Quoting::Backslash | Quoting::CellByCell if byte == b'\t' => tsv::STYLE,
        Quoting::Backslash | Quoting::CellByCell => Style {
            special_bytes: Some([b'\\', byte]),
            own_spelling: refuse_delimiter,
            ..tsv::STYLE
        },
        Quoting::None => Style {
            special_bytes: Some([0, byte]),
            own_spelling: guard_unquoted,
            escape: |_, text, out| out.extend_from_slice(text),
            ..tsv::STYLE
        },
    };
    let (syntax, delimiter) = (Syntax::Delimited(delimited), char::from(byte).to_string());
    let is_own = syntax.kind() == conventions.syntax.kind();
    let [heading_end, line_end] = conventions
        .spare_delimiters
        .map(|count| delimiter.repeat(if is_own { count } else { 0 }) + &conventions.line_end);
    let written = |column: &Column| {
        let habits = Habits::of(column).filter(|it| it.name == column.name && it.syntax == syntax);
        habits?.heading
    };
    // A row of empty headings would be skipped.
    let is_empty = |heading: String| heading.trim_matches([' ', '"']).is_empty();
    let all_empty = page.columns.iter().all(|column| written(column).is_some_and(is_empty));
    let heading = |column| {
        written(column).filter(|_| !all_empty).unwrap_or_else(|| style.spelled(&column.name))
    };
    // The fields that long rows were given had no heading.
    let stays_ragged = conventions.is_ragged && syntax == conventions.syntax;
    let is_extra = |column: &&Column| {
        Habits::of(column).is_some_and(|it| it.heading.is_none() && it.name == column.name)
    };
    let extra = page.columns.iter().skip(1).rev().take_while(is_extra).count();
    let headed = &page.columns[..page.columns.len() - if stays_ragged { extra } else { 0 }];
    let mut head = if is_own { conventions.preamble.clone() } else { String::new() };
    if conventions.has_headings {
        head += &Row(["", &delimiter, &heading_end]).of_text(headed.iter().map(heading));
    }
    let frame = Frame::new(style, head, Row(["", &delimiter, &line_end]).of_cells(page), "");
    let short_lines =
        stays_ragged.then_some(ShortLines { delimiter: byte, line_end_len: line_end.len() });
    encoded(Frame { syntax: Some(syntax), short_lines, ..frame }, conventions)
}

/// A speller writes each key, since it may be absent.
fn json_frame(page: &Page, in_array: bool) -> Option<Frame> {
    let conventions = Conventions::of(page.columns)?;
    let is_own = matches!(conventions.syntax, Syntax::Json { .. });
    let names = page.distinct_names();
    if !page.columns.iter().zip(&names).all(|(column, name)| column.name == *name) {
        return None;
    }
    let line_end = if is_own { &conventions.line_end } else { "\n" };
    let (open, close) = if in_array {
        (format!("{line_end}{{"), "}".into())
    } else {
        ("{".into(), format!("}}{line_end}"))
    };
    let cells = page.columns.iter().cloned().map(Piece::Cell);
    let line = [Piece::Literal(open.into())]
        .into_iter()
        .chain(cells)
        .chain([Piece::Literal(close.into())])
        .collect();
    let frame = match in_array {
        true => Frame {
            between: ",",
            ..Frame::new(json::STYLE, "[".into(), line, &format!("{line_end}]{line_end}"))
        },
        false => Frame::new(
            json::STYLE,
            if is_own { conventions.preamble.clone() } else { String::new() },
            line,
            "",
        ),
    };
    let frame = Frame { syntax: Some(Syntax::Json { in_array }), ..frame };
    Some(if is_own { encoded(frame, &conventions) } else { frame })
}

fn encoded(frame: Frame, conventions: &Conventions) -> Frame {
    let mark = if conventions.has_mark { "\u{FEFF}" } else { "" };
    Frame { head: [mark.as_bytes(), &frame.head].concat(), charset: conventions.charset, ..frame }
}

fn write_escaping_quotes(style: &Style, text: &[u8], out: &mut Vec<u8>) {
    let special = style.special_bytes.unwrap_or_default();
    if !is_padded(text) && !text.iter().any(|byte| *byte < b' ' || special.contains(byte)) {
        return out.extend_from_slice(text);
    }
    out.push(b'"');
    escape(text, out, |byte| match byte {
        b'"' => Some(br#"\""#),
        b'\\' => Some(br"\\"),
        _ => None,
    });
    out.push(b'"');
}

fn delimiter_of(style: &Style) -> u8 {
    style.special_bytes.unwrap_or_default()[1]
}

fn refusal(cell: &Cell, found: &str) -> Result<bool> {
    let advice = "which needs quotes, and the text has none; convert it with dbcat first";
    Err(cell.column.error(cell.record, format!("the cell has {found}, {advice}")))
}

fn refuse_delimiter(style: &Style, cell: Cell, _: &mut Vec<u8>) -> Result<bool> {
    match cell.value {
        Value::Text(text) if text.bytes.contains(&delimiter_of(style)) => {
            refusal(&cell, "the delimiter")
        }
        _ => Ok(false),
    }
}

/// Text with no quoting has no way to hold its delimiter or a line break. TSV falls back on escapes.
fn guard_unquoted(style: &Style, cell: Cell, out: &mut Vec<u8>) -> Result<bool> {
    static ESCAPED: Once = Once::new();
    let (Value::Text(text), delimiter) = (cell.value, delimiter_of(style)) else {
        return Ok(false);
    };
    if memchr::memchr3(delimiter, b'\n', b'\r', text.bytes).is_none() {
        return Ok(false);
    } else if delimiter != b'\t' {
        return refusal(&cell, "the delimiter or a line break");
    }
    let note = "its tab or line break is written as an escape, though other backslashes of the text are not";
    ESCAPED.warn(|| cell.column.error(cell.record, note));
    tsv::STYLE.write_cell(cell.column, cell.record, &mut Vec::new(), out).map(|()| true)
}
