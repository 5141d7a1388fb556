//! RFC 4180, and the form of it that spreadsheets want.

use bstr::ByteSlice;

use super::escape::{escape, is_padded};
use super::frame::Row;
use super::steps::END_OF_COPY;
use super::style::Cell;
use super::{Frame, Page, Style};
use crate::table::notice::Once;
use crate::table::{Result, Value};

/// With Unix line ends.
pub fn frame(page: &Page) -> Frame {
    framed(style(page.delimiter.unwrap_or(b',')), page, "", "\n")
}

pub(super) fn style(delimiter: u8) -> Style {
    let style = Style::escaped_by(|style, text, out| write(style, b"", text, out));
    Style { own_spelling, shows_spelling: true, ..between(delimiter, style) }
}

fn between(delimiter: u8, style: Style) -> Style {
    Style { special_bytes: Some([b'"', delimiter]), quotes_as_needed: true, ..style }
}

/// With a byte-order mark and CRLF, and an apostrophe before text that would run as a formula.
pub fn excel_frame(page: &Page) -> Frame {
    let style = Style::escaped_by(|style, text, out| {
        let is_formula = matches!(text.trim_ascii_start().first(), Some(b'=' | b'+' | b'-' | b'@'))
            || matches!(text.first(), Some(b'\t' | b'\r'));
        write(style, if is_formula { b"'" } else { b"" }, text, out)
    });
    let style = Style { logicals: [b"FALSE", b"TRUE"], guards_start: true, ..style };
    framed(style, page, "\u{FEFF}", "\r\n")
}

fn framed(style: Style, page: &Page, mark: &str, line_end: &str) -> Frame {
    let delimiter = page.delimiter.unwrap_or(b',');
    let style = between(delimiter, style);
    let delimiter = char::from(delimiter).to_string();
    let row = Row(["", &delimiter, line_end]);
    let heading = match page.columns {
        [only] if only.name == END_OF_COPY => format!("\"{END_OF_COPY}\"{line_end}"),
        _ => row.of_names(&style, page),
    };
    Frame::new(style, format!("{mark}{heading}"), row.of_cells(page), "")
}

fn write(style: &Style, guard: &[u8], text: &[u8], out: &mut Vec<u8>) {
    let special = style.special_bytes.unwrap_or_default();
    let is_special = |byte: &u8| *byte < b' ' || special.contains(byte);
    let quote = (is_padded(text) || text.iter().any(is_special)).then_some(b'"');
    out.extend(quote);
    out.extend_from_slice(guard);
    escape(text, out, |byte| (byte == b'"').then_some(b"\"\""));
    out.extend(quote);
}

fn own_spelling(
    _: &Style,
    Cell { column, record, value }: Cell,
    out: &mut Vec<u8>,
) -> Result<bool> {
    static ENDS_COPY: Once = Once::new();
    let Value::Text(text) = value else { return Ok(false) };
    // Quotes tell empty text from a null.
    if text.bytes.is_empty() && column.nullable {
        out.extend_from_slice(b"\"\"");
        return Ok(true);
    }
    // No quoting hides a line that lies wholly inside a cell.
    if text.bytes.contains(&b'\\')
        && ["\n\\.\n", "\n\\.\r\n"].iter().any(|it| text.bytes.contains_str(it))
    {
        let fault = "a line of this text is \\., where psql's \\copy may stop; --to sql is safe";
        ENDS_COPY.warn(|| column.error(record, fault));
    }
    Ok(false)
}
