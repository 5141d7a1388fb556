//! From the bytes of a text to UTF-8, and the refusal of bytes that are no text.

use std::path::Path;

use super::rows::end_of_lines;
use crate::table::{Decoded, Encoding, Error, Result, excerpt, notice};

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How files that are often taken for tables start, and what to do with each.
const OTHER_FORMATS: [(&[u8], &str); 10] = [
    (b"PK\x03\x04", "a ZIP archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Office document; save the sheet as CSV"),
    (b"\x1F\x8B", "compressed; pipe it through gzip -d"),
    (b"\x28\xB5\x2F\xFD", "compressed; pipe it through zstd -d"),
    (b"\xFD7zXZ", "compressed; pipe it through xz -d"),
    (b"BZh91AY", "compressed; pipe it through bzip2 -d"),
    (b"SQLite format 3", "an SQLite database; dbodbc reads those"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
];

/// UTF-16 or UTF-32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wide {
    unit_len: usize,
    big_endian: bool,
}

impl Wide {
    /// UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
    const ALL: [Self; 4] = [
        Self { unit_len: 4, big_endian: false },
        Self { unit_len: 4, big_endian: true },
        Self { unit_len: 2, big_endian: false },
        Self { unit_len: 2, big_endian: true },
    ];

    /// The encoding with a name such as `utf-16` or `UTF16BE`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace(['-', '_'], "");
        let order = name.strip_prefix("utf16").map(|order| (2, order));
        let (unit_len, order) = order.or(name.strip_prefix("utf32").map(|order| (4, order)))?;
        ["", "le", "be"].contains(&order).then_some(Self { unit_len, big_endian: order == "be" })
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.unit_len).map(move |unit| match self.big_endian {
            true => unit.iter().fold(0, append),
            false => unit.iter().rfold(0, append),
        })
    }

    /// With no mark, the commas, digits and line ends of a table still show the order of the bytes.
    fn unmarked(start: &[u8]) -> Option<Self> {
        let ascii = |wide: &Self| wide.units(start).filter(|unit| (1..0x80).contains(unit)).count();
        let wide = Self::ALL[2..].iter().copied().max_by_key(ascii)?;
        let narrow_line_ends = start.iter().filter(|&&byte| byte == b'\n').count();
        let line_ends = wide.units(start).filter(|&unit| unit == 0x0A).count();
        (ascii(&wide) * 16 > start.len() && line_ends * 2 >= narrow_line_ends).then_some(wide)
    }

    /// Returns how many bytes made whole characters, or `None` for damage.
    fn decode(self, bytes: &[u8], out: &mut Vec<u8>) -> Option<usize> {
        let (mut units, mut used) = (self.units(bytes), 0);
        while let Some(unit) = units.next() {
            let character = match char::from_u32(unit) {
                None if self.unit_len == 2 => {
                    let Some(low) = units.next() else { break };
                    used += 2;
                    char::decode_utf16([unit as u16, low as u16]).next()?.ok()?
                }
                character => character?,
            };
            used += self.unit_len;
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        Some(used)
    }
}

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
    /// which outranks what the user says. Fails if it is no text.
    pub fn choose(
        start: &[u8],
        wide: Option<Wide>,
        stated: Option<Encoding>,
    ) -> Result<(Self, usize)> {
        if let Some((_, what)) = OTHER_FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(Error::data(format!("not a table: it is {what}")));
        } else if start.starts_with(UTF8_MARK) {
            return Ok((Self::Guessing, UTF8_MARK.len()));
        }
        let marked = Wide::ALL.into_iter().find(|wide| wide.units(start).next() == Some(0xFEFF));
        Ok(match (marked, wide.or_else(|| Wide::unmarked(start))) {
            (Some(wide), _) => (Self::Wide(wide), wide.unit_len),
            (None, Some(wide)) => (Self::Wide(wide), 0),
            (None, None) => (stated.map_or(Self::Guessing, Self::Stated), 0),
        })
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
                let name = format!("UTF-{}", 8 * wide.unit_len);
                return used.ok_or_else(|| {
                    Error::data(format!("the text starts as {name}, but is damaged or cut short"))
                });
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
    let wide_characters =
        |valid: &str| valid.chars().filter(|character| !character.is_ascii()).count();
    let valid: usize = line.utf8_chunks().map(|chunk| wide_characters(chunk.valid())).sum();
    if valid <= line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum() {
        Encoding::CP1252.decode_into(line, out);
        return;
    }
    for chunk in line.utf8_chunks() {
        out.extend_from_slice(chunk.valid().as_bytes());
        Encoding::CP1252.decode_into(chunk.invalid(), out);
    }
}
