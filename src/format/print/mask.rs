//! dBTAB's masks: a line of text with `$` variables.

use super::Piece;
use crate::table::{Error, Schema, notice};

/// A mask as it was typed.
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
