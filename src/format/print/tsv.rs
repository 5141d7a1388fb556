//! Tabs between cells, and backslash escapes.

use super::escape::{escape, line_escape};
use super::frame::Row;
use super::{Frame, Page, Style};

pub(super) const TABS: Row = Row(["", "\t", "\n"]);

pub(super) const STYLE: Style = Style {
    special_bytes: Some([b'\\', 0]),
    shows_spelling: true,
    ..Style::escaped_by(|_, text, out| {
        escape(text, out, |byte| if byte == b'\\' { Some(b"\\\\") } else { line_escape(byte) })
    })
};

/// A heading, and a line for each record.
pub fn frame(page: &Page) -> Frame {
    Frame::with_heading(STYLE, TABS, page)
}
