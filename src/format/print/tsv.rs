//! Tabs between cells, and backslash escapes.

use super::escape::{escape, line_escape};
use super::frame::Row;
use super::{Frame, Page, Style};

pub(super) const TABS: Row = Row(["", "\t", "\n"]);

/// A heading, and a line for each record.
pub fn frame(page: &Page) -> Frame {
    let style = Style::escaped_by(|_, text, out| {
        escape(text, out, |byte| if byte == b'\\' { Some(b"\\\\") } else { line_escape(byte) })
    });
    Frame::with_heading(Style { special_bytes: Some([b'\\', 0]), ..style }, TABS, page)
}
