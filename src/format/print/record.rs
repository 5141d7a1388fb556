//! One record at a time, with a line for each field.

use unicode_width::UnicodeWidthStr;

use super::aligned::STYLE;
use super::window::GAP;
use super::{Frame, Page, Piece};

/// Names in one column and whole cells in another, with an empty line between records.
pub fn frame(page: &Page) -> Frame {
    let names: Vec<_> = page.columns.iter().map(|column| STYLE.spelled(&column.name)).collect();
    let width = names.iter().map(|name| name.width()).max().unwrap_or(0) + GAP;
    let lines = names.iter().zip(page.columns).flat_map(|(name, column)| {
        let label = format!("{name}{}", " ".repeat(width - name.width()));
        [Piece::Literal(label.into()), Piece::Cell(column.clone()), Piece::Literal("\n".into())]
    });
    Frame { between: "\n", ..Frame::new(STYLE, String::new(), lines.collect(), "") }
}
