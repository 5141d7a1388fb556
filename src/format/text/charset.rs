//! From the bytes of a text to UTF-8, and the refusal of bytes that are no text.

use std::path::Path;

use super::cells::end_of_lines;
use crate::format::unicode::{self, Unicode, Wide};
use crate::table::{Decoded, Encoding, Error, Result, excerpt, notice};

/// How the bytes of a text become what its rows are cut from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoder {
    /// From UTF-16 or UTF-32.
    Wide(Wide),
    /// From an encoding that the user or a mark states.
    Stated(Encoding),
    /// From UTF-8, or from Windows-1252 in lines that are not UTF-8.
    Guessing,
    /// They stay in this encoding, because widths count them.
    Verbatim(Encoding),
}

impl Decoder {
    /// The decoder for a text that begins with `start`, and the length of its byte-order mark,
    /// which outranks what the user says.
    pub fn choose(start: &[u8], wide: Option<Wide>, stated: Option<Encoding>) -> (Self, usize) {
        match (Unicode::sniff(start), wide) {
            (Some(Unicode { wide, mark_len: mark_len @ 1.. }), _) => {
                (wide.map_or(Self::Guessing, Self::Wide), mark_len)
            }
            (_, Some(wide)) | (Some(Unicode { wide: Some(wide), .. }), _) => (Self::Wide(wide), 0),
            _ => (stated.map_or(Self::Guessing, Self::Stated), 0),
        }
    }

    /// Fails if `start` has more control characters than a text could.
    pub fn refuse_binary(self, start: &[u8]) -> Result<()> {
        let mut text = Vec::new();
        let decoded = match self {
            Self::Wide(wide) => wide.decode(start, &mut text).map(|_| text.as_slice()),
            _ => Some(start),
        };
        let is_odd = |byte: &u8| *byte < b' ' && !b"\t\n\r\x0C\x1A\x1B".contains(byte);
        let is_text = |text: &[u8]| {
            // Inside quotes, a cell may hold anything.
            let odd =
                text.split(|&byte| byte == b'"').step_by(2).flatten().filter(|byte| is_odd(byte));
            let first_line = &text[..super::line_len(text).unwrap_or(text.len())];
            let utf8 = std::str::from_utf8(text)
                .map_or_else(|error| error.error_len().is_none(), |_| true);
            utf8 && !first_line.iter().any(is_odd) || odd.count() * 50 <= text.len()
        };
        match decoded.is_some_and(is_text) {
            true => Ok(()),
            false => Err(Error::data(
                "not a DBF table, and not CSV, TSV or JSON Lines: it holds binary data",
            )),
        }
    }

    /// The decoder for fixed-width text that begins with `start`.
    pub fn keeping_widths(self, start: &[u8]) -> Self {
        match self {
            Self::Stated(encoding) if !encoding.is_utf8() => Self::Verbatim(encoding),
            Self::Guessing if Encoding::guess([start]) == Encoding::LIKELY_CP1252 => {
                Self::Verbatim(Encoding::LIKELY_CP1252)
            }
            other => other,
        }
    }

    /// The encoding of what it gives.
    pub fn output(self) -> Encoding {
        if let Self::Verbatim(encoding) = self { encoding } else { Encoding::UTF8 }
    }

    /// Appends what it can of `bytes` to `out`, and returns how many it took: all, if they are the `last`.
    pub fn decode(self, bytes: &[u8], last: bool, file: &Path, out: &mut Vec<u8>) -> Result<usize> {
        let encoding = match self {
            Self::Wide(wide) => {
                let used = wide.decode(bytes, out).filter(|&used| !last || used == bytes.len());
                return used.ok_or_else(|| unicode::damaged(Some(wide)));
            }
            Self::Verbatim(_) => {
                out.extend_from_slice(bytes);
                return Ok(bytes.len());
            }
            Self::Stated(encoding) => encoding,
            Self::Guessing => Encoding::UTF8,
        };
        let whole = if last { bytes } else { &bytes[..whole_characters(bytes, encoding)] };
        if encoding.is_utf8() && encoding_rs::Encoding::utf8_valid_up_to(whole) == whole.len() {
            out.extend_from_slice(whole);
            return Ok(whole.len());
        }
        for line in whole.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
            let start = out.len();
            if encoding.decode_into(line, out) == Decoded::Damaged {
                out.truncate(start);
                if self != Self::Guessing {
                    return Err(misfit(line, &format!("is not valid {encoding}")));
                }
                guess(line, file, out);
            }
        }
        Ok(whole.len())
    }
}

/// A length at which no character is cut, and if possible no line.
fn whole_characters(bytes: &[u8], encoding: Encoding) -> usize {
    let stands_alone = |&byte: &u8| byte < b'0';
    let starts_character = |&byte: &u8| encoding.is_utf8() && byte & 0xC0 != 0x80;
    end_of_lines(bytes)
        .or_else(|| bytes.iter().rposition(stands_alone).map(|last| last + 1))
        .or_else(|| bytes.iter().rposition(starts_character))
        .unwrap_or(0)
}

fn misfit(line: &[u8], fault: &str) -> Error {
    // The excerpt is short, so it starts near the fault.
    let valid = std::str::from_utf8(line).map_or_else(|error| error.valid_up_to(), |_| 0);
    let found = excerpt(line[valid.saturating_sub(20)..].trim_ascii_end());
    Error::data(format!("{found} {fault}; --encoding names another"))
}

/// Reads a line that is not UTF-8 as Windows-1252, or only its stray bytes if it mostly is UTF-8.
fn guess(line: &[u8], file: &Path, out: &mut Vec<u8>) {
    static GUESSED: notice::Once = notice::Once::new();
    GUESSED.warn(|| {
        misfit(line, &format!("is not UTF-8, so such lines are read as {}", Encoding::CP1252))
            .in_file(file)
    });
    if !unicode::is_mostly_utf8(line) {
        Encoding::CP1252.decode_into(line, out);
        return;
    }
    for chunk in line.utf8_chunks() {
        out.extend_from_slice(chunk.valid().as_bytes());
        Encoding::CP1252.decode_into(chunk.invalid(), out);
    }
}
