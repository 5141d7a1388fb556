//! From the bytes of an XML file to a tree, whatever its encoding and within limits.

use bstr::ByteSlice;
use roxmltree::{Document, ParsingOptions};

use crate::format::unicode::Unicode;
use crate::table::{Decoded, Encoding, Error, Result, excerpt};

/// The parser recurses for each level.
const DEEPEST: usize = 1000;
/// It takes time by the square of this number.
const MOST_ATTRIBUTES: usize = 2000;
/// It lets one reference lead to this many others, but does not limit the references themselves.
const MOST_NESTED_ENTITIES: usize = 256;
const MOST_EXPANSION: usize = 256 << 20;

pub fn decode(bytes: &[u8]) -> Result<String> {
    let text = match Unicode::sniff(bytes) {
        Some(unicode) => unicode.decode(bytes)?,
        None => {
            let (encoding, mut text) = (declared(bytes)?, Vec::new());
            if encoding.decode_into(bytes, &mut text) == Decoded::Damaged {
                return Err(Error::data(format!(
                    "the text is not valid {encoding}; correct its XML declaration"
                )));
            }
            text.to_str_lossy().into_owned()
        }
    };
    // Editors leave blank lines above the declaration, which has done its job by now.
    let declaration = text.trim_start().starts_with("<?xml ").then(|| text.find("?>")).flatten();
    let (head, body) = text.split_at(declaration.map_or(0, |end| end + 2));
    Ok(head.matches('\n').chain([body]).collect())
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

pub fn parse(text: &str) -> Result<Document<'_>> {
    check_limits(text).map_err(Error::data)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let fault = match &error {
            roxmltree::Error::UnknownEntityReference(name, _) => {
                format!(
                    "the entity {} is not defined in the document, and no other file is read",
                    excerpt(name)
                )
            }
            roxmltree::Error::EntityReferenceLoop(_) => "an entity expands too far".into(),
            other => format!("this is not well-formed XML: {other}"),
        };
        Error::data(format!("line {}: {fault}", error.pos().row))
    })
}

fn check_limits(text: &str) -> Result<(), String> {
    let (mut rest, mut depth, mut largest_entity) = (text, 0usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        let opaque = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|it| tag.starts_with(it.0));
        let (mut quote, mut values) = (None, 0);
        let is_end = |character: char| {
            match quote {
                None if "'\"".contains(character) => {
                    (quote, values) = (Some(character), values + 1)
                }
                Some(open) if open == character => quote = None,
                _ => {}
            }
            quote.is_none() && ">[".contains(character)
        };
        let end = opaque.map_or_else(|| tag.find(is_end), |(_, end)| tag.find(end));
        let inside;
        (inside, rest) = tag.split_at(end.unwrap_or(tag.len()));
        match inside.as_bytes() {
            _ if inside.starts_with("!ENTITY") => {
                let nested = if inside.contains('&') { MOST_NESTED_ENTITIES } else { 1 };
                largest_entity = largest_entity.max(inside.len() * nested);
                // Its elements may come to lie inside any others.
                depth += inside.matches('<').count();
            }
            [b'!' | b'?', ..] | [.., b'/'] => {}
            [b'/', ..] => depth = depth.saturating_sub(1),
            _ => depth += 1,
        }
        if depth > DEEPEST {
            return Err(format!("elements nest more than {DEEPEST} deep"));
        } else if values > MOST_ATTRIBUTES {
            return Err(format!("an element has more than {MOST_ATTRIBUTES} attributes"));
        }
    }
    let is_own = |rest: &&str| {
        !["#", "amp;", "lt;", "gt;", "quot;", "apos;"].iter().any(|it| rest.starts_with(it))
    };
    match text.split('&').skip(1).filter(is_own).count().saturating_mul(largest_entity) {
        ..=MOST_EXPANSION => Ok(()),
        _ => Err("an entity expands too far".into()),
    }
}
