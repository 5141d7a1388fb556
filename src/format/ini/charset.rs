//! The encoding of an INI file: Windows-1252 from MiraMon, or whatever an editor saved it in.

use crate::format::unicode::Unicode;
use crate::table::{Encoding, Error, Result, notice};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// Nothing binds it yet: Windows-1252 if that holds what is added, and else UTF-8.
    Ascii,
    Windows,
    Unicode(Unicode),
}

impl Charset {
    pub const NEW: Self = Self::Ascii;

    pub fn decode(bytes: &[u8]) -> Result<(String, Self)> {
        Ok(match (Unicode::sniff(bytes), std::str::from_utf8(bytes)) {
            (Some(unicode), _) => (unicode.decode(bytes)?, Self::Unicode(unicode)),
            (None, Ok(text)) if text.is_ascii() => (text.into(), Self::Ascii),
            (None, Ok(text)) => (text.into(), Self::Unicode(Unicode::PLAIN)),
            (None, Err(_)) => (Encoding::CP1252.decode(bytes).into_owned(), Self::Windows),
        })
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
            Self::Unicode(unicode) => Ok(unicode.encode(text)),
}
    }
}

fn to_windows(text: &str) -> Result<Vec<u8>, char> {
    let mut bytes = Vec::with_capacity(text.len());
    Encoding::CP1252.encode_into(text, &mut bytes).map(|()| bytes)
}
