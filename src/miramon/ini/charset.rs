//! The encoding of an INI file: Windows-1252 from MiraMon, or whatever an editor saved it in.

use crate::table::{Encoding, Error, Result, notice};

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// Nothing binds it yet: Windows-1252 if that holds what is added, and else UTF-8.
    Ascii,
    Windows,
    Utf8 {
        marked: bool,
    },
    Utf16 {
        big_endian: bool,
        marked: bool,
    },
}

impl Charset {
    pub const NEW: Self = Self::Ascii;

    pub fn decode(bytes: &[u8]) -> Result<(String, Self)> {
        let utf16 = |units: &[u8], big_endian, marked| {
            Ok((from_utf16(units, big_endian)?, Self::Utf16 { big_endian, marked }))
        };
        match bytes {
            [0xFF, 0xFE, rest @ ..] => utf16(rest, false, true),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, true, true),
            [b'\t'..=b'~', 0, _, 0, ..] => utf16(bytes, false, false),
            [0, b'\t'..=b'~', 0, _, ..] => utf16(bytes, true, false),
            _ => {
                let unmarked = bytes.strip_prefix(UTF8_MARK);
                match (std::str::from_utf8(unmarked.unwrap_or(bytes)), unmarked.is_some()) {
                    (Ok(text), false) if text.is_ascii() => Ok((text.into(), Self::Ascii)),
                    (Ok(text), marked) => Ok((text.into(), Self::Utf8 { marked })),
                    (Err(_), false) => Ok((from_windows(bytes), Self::Windows)),
                    (Err(_), true) => Err(damaged("UTF-8")),
                }
            }
        }
    }

    pub fn encode(self, text: &str) -> Result<Vec<u8>> {
        match self {
            Self::Ascii => Ok(to_windows(text).unwrap_or_else(|lacking| {
                notice::warn(Error::data(format!(
                    "Windows-1252 has no '{lacking}', so the REL or map is written in UTF-8, which MiraMon may misread"
                )));
                text.into()
            })),
            Self::Windows => to_windows(text).map_err(|lacking| {
                Error::data(format!(
                    "this file is in Windows-1252, which has no '{lacking}'; spell it another way"
                ))
            }),
            Self::Utf8 { marked } => {
                Ok([if marked { UTF8_MARK } else { b"" }, text.as_bytes()].concat())
            }
            Self::Utf16 { big_endian, marked } => {
                let units = marked.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
                let order = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Ok(units.flat_map(order).collect())
            }
        }
    }
}

fn damaged(encoding: &str) -> Error {
    Error::data(format!("this starts as {encoding} text but does not go on so; save it again"))
}

fn from_utf16(bytes: &[u8], big_endian: bool) -> Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let order = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let text = char::decode_utf16(pairs.iter().copied().map(order)).collect::<Result<_, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| damaged("UTF-16"))
}

fn from_windows(bytes: &[u8]) -> String {
    Encoding::CP1252.decode(bytes).into_owned()
}

fn to_windows(text: &str) -> Result<Vec<u8>, char> {
    let mut bytes = Vec::with_capacity(text.len());
    Encoding::CP1252.encode_into(text, &mut bytes).map(|()| bytes)
}
