//! As dBTAB prints: dates in a locale's order, `T` and `F`, never a second line, and masks.

use super::style::Cell;
use super::tsv::TABS;
use super::{DatePattern, Frame, Page, Piece, Style};
use crate::table::{Error, Result, Schema, Value, calendar, notice};

/// A heading, and a line for each record with tabs between its cells.
pub fn frame(page: &Page, dates: DatePattern) -> Frame {
    let style = Style::escaped_by(|_, text, out| {
        let is_break = |byte: u8| matches!(byte, b'\t' | b'\n' | b'\r' | 0);
        let ends_crlf = |index: usize| index > 0 && text[index - 1..=index] == *b"\r\n";
        let kept = text.iter().enumerate().filter(|(index, _)| !ends_crlf(*index));
        out.extend(kept.map(|(_, &byte)| if is_break(byte) { b' ' } else { byte }));
    });
    let style = Style {
        logicals: [b"F", b"T"],
        dates,
        special_bytes: Some([0, 0]),
        own_spelling: to_the_second,
        shows_spelling: true,
        ..style
    };
    Frame::with_heading(style, TABS, page)
}

fn to_the_second(style: &Style, cell: Cell, out: &mut Vec<u8>) -> Result<bool> {
    let Value::DateTime(moment) = cell.value else { return Ok(false) };
    let seconds = (calendar::unix_milliseconds(moment) + 500).div_euclid(1000);
    let moment = calendar::from_unix_milliseconds(seconds * 1000).unwrap_or(moment);
    style.write_date(moment.date(), out);
    out.push(b' ');
    calendar::write_time(moment.time(), out);
    Ok(true)
}

/// A line of text with `$` variables, as it was typed.
#[derive(Clone, Copy, Debug)]
pub struct Mask<'a>(pub &'a [u8]);

impl Mask<'_> {
    /// The line that the mask describes. A field number that the table lacks prints nothing.
    pub fn line(self, schema: &Schema) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut rest = self.0;
        while !rest.is_empty() {
            let literal = |byte: u8| Some(Piece::Literal(vec![byte]));
            let (piece, len) = match rest {
                [b'$', b'0'..=b'9', ..] => {
                    let digits = rest[1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                    let number = String::from_utf8_lossy(&rest[1..=digits]);
                    let column = number
                        .parse::<usize>()
                        .ok()
                        .and_then(|number| schema.columns().get(number.checked_sub(1)?));
                    if column.is_none() {
                        notice::warn(Error::data(format!(
                            "there is no field {number}, so ${number} prints nothing"
                        )));
                    }
                    (column.cloned().map(Piece::Cell), 1 + digits)
                }
                [b'$', b'$', ..] => (literal(b'$'), 2),
                [b'$', b'q', ..] => (literal(b'"'), 2),
                [b'$', b'p', ..] => (literal(b'%'), 2),
                [b'$', b't', ..] => (literal(b'\t'), 2),
                [b'$', b'+', ..] => (Some(Piece::Counter), 2),
                _ => (literal(rest[0]), 1),
            };
            pieces.extend(piece);
            rest = &rest[len..];
        }
        pieces.push(Piece::Literal(b"\n".into()));
        pieces
    }
}
