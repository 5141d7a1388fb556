//! The rows of MySQL's long `INSERT`s.

use super::Style;
use super::escape::{escape, line_escape};
use super::frame::Row;

/// A row has no line break but its first. The comma is dropped where a statement begins.
pub(super) const ROW: Row = Row([",\n(", ",", ")"]);

pub(super) const STYLE: Style = Style {
    blank: b"NULL",
    logicals: [b"0", b"1"],
    quote: Some(b'\''),
    special_bytes: Some([b'\'', b'\\']),
    // A doubled quote ends no text in any mode of the server.
    ..Style::escaped_by(|_, text, out| {
        escape(text, out, |byte| match byte {
            b'\'' => Some(b"''"),
            b'\\' => Some(b"\\\\"),
            0 => Some(b"\\0"),
            0x1A => Some(b"\\Z"),
            _ => line_escape(byte),
        })
    })
};
