//! Telling UTF-8, UTF-16 and UTF-32 by how a text starts, for every reader of text.

use crate::table::{Error, Result};

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
/// How many bytes show the order of UTF-16 that has no mark.
const SAMPLE: usize = 4 << 10;

/// A form of Unicode that a text shows itself to be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unicode {
    /// `None` is UTF-8.
    pub wide: Option<Wide>,
    /// The length of its byte-order mark, if it has one.
    pub mark_len: usize,
}

impl Unicode {
    /// UTF-8 with no mark, which does not show.
    pub const PLAIN: Self = Self { wide: None, mark_len: 0 };

    /// The form of a text that begins with `start`, if that shows.
    pub fn sniff(start: &[u8]) -> Option<Self> {
        if start.starts_with(UTF8_MARK) {
            return Some(Self { wide: None, mark_len: UTF8_MARK.len() });
        }
        let marked = Wide::ALL.into_iter().find(|wide| wide.units(start).next() == Some(0xFEFF));
        let wide = marked.or_else(|| Wide::unmarked(&start[..start.len().min(SAMPLE)]))?;
        Some(Self { wide: Some(wide), mark_len: marked.map_or(0, |wide| wide.unit_len) })
    }

    /// The whole text, without its mark.
    pub fn decode(self, bytes: &[u8]) -> Result<String> {
        let (bytes, mut text) = (&bytes[self.mark_len..], Vec::new());
        match self.wide {
            None => text.extend_from_slice(bytes),
            Some(wide) if wide.decode(bytes, &mut text) == Some(bytes.len()) => {}
            wide => return Err(damaged(wide)),
        }
        String::from_utf8(text).map_err(|_| damaged(None))
    }

    /// `text` in this form, with a mark if it had one.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.mark_len > 0 { format!("\u{FEFF}{text}") } else { text.to_owned() };
        let Some(Wide { unit_len, big_endian }) = self.wide else { return text.into() };
        let units: Vec<u32> = if unit_len == 2 {
            text.encode_utf16().map(u32::from).collect()
        } else {
            text.chars().map(u32::from).collect()
        };
        let byte = |unit: u32, place| {
            (unit >> (8 * if big_endian { unit_len - 1 - place } else { place })) as u8
        };
        units
            .into_iter()
            .flat_map(|unit| (0..unit_len).map(move |place| byte(unit, place)))
            .collect()
    }
}

pub(super) fn damaged(wide: Option<Wide>) -> Error {
    let bits = 8 * wide.map_or(1, |wide| wide.unit_len);
    Error::data(format!("the text starts as UTF-{bits}, but is damaged or cut short"))
}

/// Whether it has more characters of UTF-8 beyond ASCII than bytes that are none.
pub fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii());
    valid.count() > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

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

    /// What [`Self::from_name`] knows it by.
    pub fn name(self) -> String {
        format!("utf-{}{}", 8 * self.unit_len, if self.big_endian { "be" } else { "le" })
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
        let ascii =
            |wide: &Self| wide.units(start).filter(|unit| (0x09..0x80).contains(unit)).count();
        let wide = Self::ALL[2..].iter().copied().max_by_key(ascii)?;
        let narrow_line_ends = start.iter().filter(|&&byte| byte == b'\n').count();
        let line_ends = wide.units(start).filter(|&unit| unit == 0x0A).count();
        (ascii(&wide) * 16 > start.len() && line_ends * 2 >= narrow_line_ends).then_some(wide)
    }

    /// Returns how many bytes made whole characters, or `None` for damage.
    pub(super) fn decode(self, bytes: &[u8], out: &mut Vec<u8>) -> Option<usize> {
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
