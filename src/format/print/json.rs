//! A JSON object for each record: one to a line, or all in an array.

use super::escape::line_escape;
use super::frame::Row;
use super::{Frame, Page, Piece, Style};

pub(super) const STYLE: Style = Style {
    blank: b"null",
    quote: Some(b'"'),
    special_bytes: Some([b'"', b'\\']),
    ..Style::escaped_by(write_json)
};

/// JSON Lines.
pub fn lines_frame(page: &Page) -> Frame {
    Frame::new(STYLE, String::new(), object(page, Row(["{", ",", "}\n"])), "")
}

/// One array, with an object on each line.
pub fn array_frame(page: &Page) -> Frame {
    let frame = Frame::new(STYLE, "[".into(), object(page, Row(["\n{", ",", "}"])), "\n]\n");
    Frame { between: ",", ..frame }
}

fn object(page: &Page, row: Row) -> Vec<Piece> {
    row.join(page.distinct_names().iter().zip(page.columns).map(|(name, column)| {
        vec![
            Piece::Literal(format!("{}:", STYLE.spelled(name)).into()),
            Piece::Cell(column.clone()),
        ]
    }))
}

fn write_json(_: &Style, text: &[u8], out: &mut Vec<u8>) {
    escape(text, out)
}

/// Appends `text` as the inside of a JSON string.
pub fn escape(text: &[u8], out: &mut Vec<u8>) {
    for &byte in text {
        match (byte, line_escape(byte)) {
            (_, Some(escaped)) => out.extend_from_slice(escaped),
            (b'"' | b'\\', _) => out.extend_from_slice(&[b'\\', byte]),
            (..b' ', _) => out.extend_from_slice(format!("\\u{byte:04x}").as_bytes()),
            _ => out.push(byte),
        }
    }
}
