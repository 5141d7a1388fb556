//! The characters of a document, whatever its encoding.

use bstr::ByteSlice;

use crate::table::{Decoded, Encoding, Error, Result, excerpt};

/// The text of a document, with line feeds for line ends.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let marked = encoding_rs::Encoding::for_bom(bytes).or(match bytes {
        [b'<', 0, ..] => Some((encoding_rs::UTF_16LE, 0)),
        [0, b'<', ..] => Some((encoding_rs::UTF_16BE, 0)),
        _ => None,
    });
    let damaged = |name: &str| {
        Error::data(format!("the text is not valid {name}; correct its XML declaration"))
    };
    let text = match marked {
        Some((encoding, mark_len)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark_len..])
            .ok_or_else(|| damaged(encoding.name()))?
            .into_owned(),
        None => {
            let (encoding, mut text) = (declared(bytes)?, Vec::new());
            if encoding.decode_into(bytes, &mut text) == Decoded::Damaged {
                return Err(damaged(encoding.name()));
            }
            String::from_utf8(text).map_err(|_| damaged(encoding.name()))?
        }
    };
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn declared(bytes: &[u8]) -> Result<Encoding> {
    let name = || {
        let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split_once_str("?>")?.0;
        let value = declaration.split_once_str("encoding")?.1;
        value.split(|byte| b"\"'".contains(byte)).nth(1)?.to_str().ok()
    };
    let Some(name) = name() else { return Ok(Encoding::UTF8) };
    // The web's list of labels has some that a .cpg file would not hold.
    let by_label = || {
        Encoding::from_name(
            encoding_rs::Encoding::for_label(name.as_bytes())?.output_encoding().name(),
        )
    };
    Encoding::from_name(name).or_else(by_label).ok_or_else(|| {
        Error::data(format!("unknown encoding {}; convert the document to UTF-8", excerpt(name)))
    })
}
