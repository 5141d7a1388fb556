//! The rows of PostgreSQL's `COPY`, in its text format.

use super::escape::{escape, line_escape};
use super::{Style, sql};

pub(super) const STYLE: Style = Style {
    blank: b"\\N",
    special_bytes: Some([b'\\', 0]),
    own_spelling: sql::refuse_nul,
    ..Style::escaped_by(|_, text, out| {
        escape(text, out, |byte| if byte == b'\\' { Some(b"\\\\") } else { line_escape(byte) })
    })
};
