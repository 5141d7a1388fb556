//! From the bytes of a text to UTF-8, and the refusal of bytes that are no text.

use std::path::Path;

use super::cells::end_of_lines;
use crate::format::unicode::{self, Unicode, Wide};
use crate::table::{Decoded, Encoding, Error, Evidence, Result, excerpt, notice};

/// How the bytes of a text become what its rows are cut from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoder {
    /// From UTF-16 or UTF-32.
    Wide(Wide),
    /// From an encoding that the user or a mark states.
    Stated(Encoding),
    /// From UTF-8, until lines come that are not. All so far has been ASCII.
    Guessing,
    /// The same, once there has been UTF-8 beyond ASCII.
    LikelyUtf8,
    /// From UTF-8, and from this guess in lines that are not UTF-8.
    Mixed(Encoding),
    /// From a page that was recognised, even in a line that happens to be valid UTF-8.
    Recognised(Encoding),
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
                Self::Verbatim(evidence(start).page(Encoding::CP1252))
            }
            other => other,
        }
    }

    /// The encoding of what it gives.
    pub fn output(self) -> Encoding {
        if let Self::Verbatim(encoding) = self { encoding } else { Encoding::UTF8 }
    }

    /// Appends what it can of `bytes` to `out`, and returns how many it took: all, if they are the `last`.
    pub fn decode(
        &mut self,
        bytes: &[u8],
        last: bool,
        file: &Path,
        out: &mut Vec<u8>,
    ) -> Result<usize> {
        let encoding = match *self {
            Self::Wide(wide) => {
                let used = wide.decode(bytes, out).filter(|&used| !last || used == bytes.len());
                return used.ok_or_else(|| unicode::damaged(Some(wide)));
            }
            Self::Verbatim(_) => {
                out.extend_from_slice(bytes);
                return Ok(bytes.len());
            }
            Self::Stated(encoding) | Self::Recognised(encoding) => encoding,
            Self::Guessing | Self::LikelyUtf8 | Self::Mixed(_) => Encoding::UTF8,
        };
        let whole = if last { bytes } else { &bytes[..whole_characters(bytes, encoding)] };
        if encoding.is_utf8() && encoding_rs::Encoding::utf8_valid_up_to(whole) == whole.len() {
            if *self == Self::Guessing && !whole.is_ascii() {
                *self = Self::LikelyUtf8;
            }
            out.extend_from_slice(whole);
            return Ok(whole.len());
        }
        if matches!(self, Self::Guessing | Self::LikelyUtf8) {
            *self = self.recognise(whole, file);
            return self.decode(bytes, last, file, out);
        }
        for line in lines(whole) {
            let start = out.len();
            if encoding.decode_into(line, out) == Decoded::Damaged {
                out.truncate(start);
                let page = if let Self::Mixed(page) = *self { page } else { encoding };
                if page == encoding || decode_mixed(line, page, out) == Decoded::Damaged {
                    return Err(misfit(line, &format!("is not valid {page}")));
                }
            }
        }
        Ok(whole.len())
    }

    /// The decoder for a text in which these are the first lines that are not all UTF-8.
    fn recognise(self, text: &[u8], file: &Path) -> Self {
        static GUESSED: notice::Once = notice::Once::new();
        let evidence = evidence(text);
        let page = evidence.page(Encoding::CP1252);
        let is_mixed =
            self == Self::LikelyUtf8 || evidence.has_real_utf8() || !page.is_recognised();
        let warning = || {
            let line = lines(text).find(|line| str::from_utf8(line).is_err()).unwrap_or(text);
            let what = if is_mixed { "such lines are" } else { "the text is" };
            let fault = format!("is not UTF-8, so {what} read as {}", page.with_runner_up());
            misfit(line, &fault).in_file(file)
        };
        if page.is_recognised() { page.announcement() } else { &GUESSED }.warn(warning);
        if is_mixed { Self::Mixed(page) } else { Self::Recognised(page) }
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

fn evidence(text: &[u8]) -> Evidence {
    let mut evidence = Evidence::default();
    lines(text).for_each(|line| evidence.add(line.trim_ascii_end()));
    evidence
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

/// Reads a line that is not UTF-8 in `page`, or only its stray bytes if it mostly is UTF-8.
fn decode_mixed(line: &[u8], page: Encoding, out: &mut Vec<u8>) -> Decoded {
    if page.is_double_byte() || !unicode::is_mostly_utf8(line) {
        return page.decode_into(line, out);
    }
    for chunk in line.utf8_chunks() {
        out.extend_from_slice(chunk.valid().as_bytes());
        if page.decode_into(chunk.invalid(), out) == Decoded::Damaged {
            return Decoded::Damaged;
        }
    }
    Decoded::Guessed(page)
}
