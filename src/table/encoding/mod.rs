//! Text between a table's encoding and UTF-8.
//!
//! In every encoding here, ASCII text is itself and no part of a wider character is a space or a
//! control byte, so padding can be trimmed before decoding. Other bytes that look like ASCII may be
//! the second half of a character: search and escape text only once it is UTF-8.

mod guesses;

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::sync::OnceLock;

use super::code_pages::{CP1252, CodePage, Mapping, PAGE_COUNT, PAGES, UTF8, upper_half};
use super::{Error, Result, names, soft_breaks};

/// The encoding of a table's text: one that is stated, or a guess.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Encoding {
    page: u8,
    stated: bool,
    /// Whether the text is a memo with soft line breaks, which decoding leaves out.
    wrapped: bool,
    /// The page that came second to a guess, or [`UTF8`] for none.
    runner_up: u8,
    /// Whether it was guessed for want of evidence for any other.
    thin: bool,
}

/// How a guess came about makes no difference to the text.
impl PartialEq for Encoding {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.page, self.stated, self.wrapped) == (other.page, other.stated, other.wrapped)
    }
}

/// How far decoded text can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoded {
    /// It is what the table says.
    Clean,
    /// The table names no encoding, so this one was taken.
    Guessed(Encoding),
    /// Some bytes are no character, and became U+FFFD.
    Damaged,
}

/// A character as UTF-8, padded so that it can be copied whole.
#[derive(Clone, Copy)]
struct Utf8Char {
    bytes: [u8; 4],
    len: u8,
}

/// Both directions of a single-byte page.
struct ByteTable {
    decoded: [Utf8Char; 256],
    /// Sorted by character.
    encoded: Vec<(char, u8)>,
}

const REPLACEMENT: [u8; 4] = [0xEF, 0xBF, 0xBD, 0];

impl Encoding {
    /// UTF-8, the encoding of new tables.
    pub const UTF8: Self =
        Self { page: UTF8, stated: true, wrapped: false, runner_up: UTF8, thin: false };
    /// Windows-1252.
    pub const CP1252: Self = Self { page: CP1252, ..Self::UTF8 };
    /// Nothing is stated: each cell is UTF-8 if it is valid as such, and otherwise Windows-1252.
    pub const UNSTATED: Self = Self { stated: false, ..Self::UTF8 };
    /// Nothing is stated, and text has been seen that is not UTF-8.
    pub const LIKELY_CP1252: Self = Self { stated: false, ..Self::CP1252 };

    fn find(wanted: impl Fn(&CodePage) -> bool) -> Option<Self> {
        PAGES.iter().position(wanted).map(|page| Self { page: page as u8, ..Self::UTF8 })
    }

    /// The encoding that a name from a `.cpg` file or a command line stands for.
    pub fn from_name(name: &str) -> Option<Self> {
        let squeezed = |name: &str| -> String {
            name.chars()
                .filter(char::is_ascii_alphanumeric)
                .map(|letter| letter.to_ascii_uppercase())
                .collect()
        };
        let whole = squeezed(name);
        let prefixes = ["CP", "WINDOWS", "WIN", "ANSI", "OEM", "IBM", "DOS", "MS", "ISO"];
        let bare = prefixes.iter().find_map(|prefix| whole.strip_prefix(prefix)).unwrap_or(&whole);
        Self::find(|page| {
            let own = squeezed(page.name);
            bare.parse() == Ok(page.number)
                || [&*whole, bare].iter().any(|name| *name == own || page.aliases.contains(name))
                || own.strip_prefix("ISO") == Some(bare)
        })
    }

    /// Like [`Self::from_name`], with an error for the user.
    pub fn parse(name: &str) -> Result<Self> {
        Self::from_name(name).ok_or_else(|| {
            let hint = names::suggest(name, PAGES.iter().map(|page| page.name));
            Error::usage(format!(
                "unknown encoding '{name}'{}",
                hint.as_deref().unwrap_or("; dbtools(7) lists them")
            ))
        })
    }

    /// The encoding that byte 29 of a header stands for.
    pub fn from_language_byte(byte: u8) -> Option<Self> {
        Self::find(|page| page.language_bytes.contains(&byte))
    }

    /// The encoding with a Windows code page identifier.
    pub fn from_number(number: u16) -> Option<Self> {
        Self::find(|page| page.number == number)
    }

    /// How to read this memo of a table in this encoding.
    pub(super) fn for_memo(self, memo: &[u8]) -> Self {
        Self { wrapped: soft_breaks::are_in(memo, self), ..self }
    }

    /// Whether it is one of the East Asian pages, whose characters mostly take two bytes.
    pub fn is_double_byte(self) -> bool {
        matches!(self.code_page().mapping, Mapping::MultiByte(_))
    }

    fn code_page(self) -> &'static CodePage {
        &PAGES[usize::from(self.page)]
    }

    /// The name, as written into a `.cpg` file.
    pub fn name(self) -> &'static str {
        self.code_page().name
    }

    /// The Windows code page identifier.
    pub fn number(self) -> u16 {
        self.code_page().number
    }

    /// The usual language byte, if the encoding is stated and has one.
    pub fn language_byte(self) -> Option<u8> {
        self.code_page().language_bytes.first().copied().filter(|_| self.stated)
    }

    /// Whether the table or the user named this encoding.
    pub fn is_stated(self) -> bool {
        self.stated
    }

    /// Whether text is known to be UTF-8 as it is stored.
    #[inline]
    pub fn is_utf8(self) -> bool {
        self == Self::UTF8
    }

    /// The most bytes that `width` bytes of this encoding can take in `target`.
    pub fn widest_in(self, target: Self, width: usize) -> usize {
        let longest =
            |table: &ByteTable| table.decoded.iter().map(|c| usize::from(c.len)).max().unwrap_or(1);
        let growth = match (&self.code_page().mapping, &target.code_page().mapping) {
            _ if self == target => 1,
            (Mapping::Utf8, Mapping::Utf8) if self.stated => 1,
            (Mapping::Utf8 | Mapping::MultiByte(_), Mapping::Utf8) => 3,
            (_, Mapping::Utf8) => longest(self.byte_table()),
            (_, Mapping::MultiByte(_)) if target.name() == "GB18030" => 4,
            (_, Mapping::MultiByte(_)) => 2,
            _ => 1,
        };
        width * growth
    }

    fn byte_table(self) -> &'static ByteTable {
        static TABLES: [OnceLock<Box<ByteTable>>; PAGE_COUNT] =
            [const { OnceLock::new() }; PAGE_COUNT];
        TABLES[usize::from(self.page)].get_or_init(|| {
            let upper = upper_half(&self.code_page().mapping);
            let decoded = std::array::from_fn(|byte| {
                let character =
                    byte.checked_sub(128).map_or(char::from(byte as u8), |index| upper[index]);
                let mut bytes = [0; 4];
                let len = character.encode_utf8(&mut bytes).len() as u8;
                Utf8Char { bytes, len }
            });
            let assigned = |(character, _): &(char, u8)| *character != char::REPLACEMENT_CHARACTER;
            let mut encoded: Vec<_> = upper.into_iter().zip(0x80..=0xFF).filter(assigned).collect();
            encoded.sort_unstable();
            Box::new(ByteTable { decoded, encoded })
        })
    }

    /// Appends `bytes` to `out` as valid UTF-8.
    #[inline]
    pub fn decode_into(self, bytes: &[u8], out: &mut Vec<u8>) -> Decoded {
        if bytes.is_ascii() {
            out.extend_from_slice(bytes);
            return Decoded::Clean;
        }
        self.decode_beyond_ascii(bytes, out)
    }

    fn decode_beyond_ascii(self, bytes: &[u8], out: &mut Vec<u8>) -> Decoded {
        if self.wrapped {
            let plain = Self { wrapped: false, ..self };
            return plain.decode_into(&soft_breaks::removed(bytes, plain), out);
        }
        let intact = match self.code_page().mapping {
            Mapping::Utf8 => match std::str::from_utf8(bytes) {
                Ok(_) => {
                    out.extend_from_slice(bytes);
                    true
                }
                Err(_) if !self.stated && Self::guess([bytes]) == Self::LIKELY_CP1252 => {
                    return Self::LIKELY_CP1252.decode_beyond_ascii(bytes, out);
                }
                Err(_) => {
                    out.extend_from_slice(String::from_utf8_lossy(bytes).as_bytes());
                    false
                }
            },
            Mapping::MultiByte(encoding) => {
                let mut decoder = encoding.new_decoder_without_bom_handling();
                let start = out.len();
                out.resize(start + 3 * bytes.len() + 8, 0);
                let (_, _, written, damaged) =
                    decoder.decode_to_utf8(bytes, &mut out[start..], true);
                out.truncate(start + written);
                !damaged
            }
            _ => self.byte_table().decode_into(bytes, out),
        };
        match (intact, self.stated) {
            (false, _) => Decoded::Damaged,
            (true, false) => Decoded::Guessed(self),
            (true, true) => Decoded::Clean,
        }
    }

    /// `bytes` as a string, borrowed where they are UTF-8 already.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match std::str::from_utf8(bytes) {
            Ok(text) if self.page == UTF8 || bytes.is_ascii() => Cow::Borrowed(text),
            _ => {
                let mut decoded = Vec::with_capacity(2 * bytes.len());
                self.decode_beyond_ascii(bytes, &mut decoded);
                Cow::Owned(String::from_utf8(decoded).unwrap_or_default())
            }
        }
    }

    /// Appends `text` to `out` in this encoding, or returns the first character that it lacks.
    pub fn encode_into(self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        match self.code_page().mapping {
            _ if self.page == UTF8 || text.is_ascii() => out.extend_from_slice(text.as_bytes()),
            Mapping::MultiByte(encoding) => {
                // The encoder would turn these into look-alikes, which read back as other characters.
                let japanese = matches!(self.number(), 932 | 20932);
                if let Some(lacking) =
                    text.chars().find(|c| japanese && matches!(c, '¥' | '‾' | '−'))
                {
                    return Err(lacking);
                }
                let start = out.len();
                out.resize(start + 2 * text.len() + 8, 0);
                let (outcome, _, written) = encoding
                    .new_encoder()
                    .encode_from_utf8_without_replacement(text, &mut out[start..], true);
                out.truncate(start + written);
                if let encoding_rs::EncoderResult::Unmappable(lacking) = outcome {
                    return Err(lacking);
                }
            }
            _ => {
                let table = self.byte_table();
                for character in text.chars() {
                    out.push(table.encode(character).ok_or(character)?);
                }
            }
        }
        Ok(())
    }

    /// `text` in this encoding, if it has all the characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mut encoded = Vec::with_capacity(text.len());
        self.encode_into(text, &mut encoded).ok().map(|()| encoded)
    }
}

impl ByteTable {
    /// Returns whether every byte was a character.
    fn decode_into(&self, bytes: &[u8], out: &mut Vec<u8>) -> bool {
        let mut end = out.len();
        let mut intact = true;
        out.resize(end + 3 * bytes.len() + 1, 0);
        for &byte in bytes {
            let character = self.decoded[usize::from(byte)];
            out[end..end + 4].copy_from_slice(&character.bytes);
            end += usize::from(character.len);
            intact &= character.bytes != REPLACEMENT;
        }
        out.truncate(end);
        intact
    }

    fn encode(&self, character: char) -> Option<u8> {
        if character.is_ascii() {
            return Some(character as u8);
        }
        let found = self.encoded.binary_search_by_key(&character, |entry| entry.0);
        found.ok().map(|index| self.encoded[index].1)
    }
}

impl Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
