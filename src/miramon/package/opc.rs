//! The parts that the Open Packaging Conventions (ECMA-376 part 2) add to a ZIP.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use bstr::ByteSlice;

use crate::table::Encoding;

pub const CONTENT_TYPES: &str = "[Content_Types].xml";
pub const CORE_PROPERTIES: &str = "docProps/core.xml";
pub const THUMBNAIL: &str = "docProps/thumbnail.png";

const OWN_RELATION: &str = "urn:x-dbtools:mmzx:";
/// The packages of version 1 have no such mark, and their names are not encoded.
const VERSION_2: &str = "<cp:version>2</cp:version>";
const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SCHEMAS: &str = "http://schemas.openxmlformats.org/package/2006";
const OWN_TYPES: &str = "application/vnd.openxmlformats-package";

/// How one part leads to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    /// From the package to a file that was named to be packed.
    Entry,
    /// From a file to one that it names.
    Reference,
    /// From a file to one that goes with it by its name.
    Companion,
    CoreProperties,
    Thumbnail,
}

impl Relation {
    /// MiraMon's own types are not public, so all but the last two are ours.
    fn uri(self) -> String {
        match self {
            Self::Entry => format!("{OWN_RELATION}entry"),
            Self::Reference => format!("{OWN_RELATION}reference"),
            Self::Companion => format!("{OWN_RELATION}companion"),
            Self::CoreProperties => format!("{SCHEMAS}/relationships/metadata/core-properties"),
            Self::Thumbnail => format!("{SCHEMAS}/relationships/metadata/thumbnail"),
        }
    }
}

pub fn is_bookkeeping(name: &str) -> bool {
    let is_relationships = name.ends_with(".rels") && name.rsplit('/').nth(1) == Some("_rels");
    is_relationships
        || [CONTENT_TYPES, CORE_PROPERTIES, THUMBNAIL]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name))
}

/// The part that lists the relationships of `source`, or of the package if that is empty.
pub fn relationships_name(source: &str) -> String {
    let (folder, file) = source.split_at(source.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{file}.rels")
}

/// A name as part of a URI, which leaves nothing for XML to escape.
pub fn percent_encoded(name: &str) -> String {
    name.bytes().fold(String::new(), |mut uri, byte| {
        if byte.is_ascii_alphanumeric() || b"/-._~!$()+,;=@".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
        uri
    })
}

/// The reverse. A percent sign that starts no escape stands for itself.
pub fn percent_decoded(name: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), name.as_bytes());
    while let [byte, tail @ ..] = rest {
        let digit = |place: usize| char::from(*tail.get(place)?).to_digit(16);
        let escaped = digit(0).zip(digit(1)).filter(|_| *byte == b'%');
        bytes.push(escaped.map_or(*byte, |(high, low)| (high * 16 + low) as u8));
        rest = if escaped.is_some() { &tail[2..] } else { tail };
    }
    Encoding::UNSTATED.decode(&bytes).into_owned()
}

/// Whether the ZIP whose parts `read` gives has percent-encoded names. A plain one has not.
pub fn has_encoded_names(mut read: impl FnMut(&str) -> Option<Vec<u8>>) -> bool {
    let mut has = |part: &str, text: &str| read(part).is_some_and(|bytes| bytes.contains_str(text));
    has(CONTENT_TYPES, "")
        && (!has(&relationships_name(""), OWN_RELATION) || has(CORE_PROPERTIES, VERSION_2))
}

fn content_type(extension: &str) -> String {
    match extension {
        "mmm" | "pnt" | "arc" | "nod" | "pol" | "rel" | "dbf" | "img" | "vec" => {
            format!("application/x-{extension}")
        }
        "rels" => format!("{OWN_TYPES}.relationships+xml"),
        "jpg" | "jpeg" => "image/jpeg".into(),
        "tif" | "tiff" => "image/tiff".into(),
        "png" | "bmp" | "gif" | "jp2" | "emf" | "wmf" => format!("image/{extension}"),
        "xml" | "pdf" => format!("application/{extension}"),
        "txt" | "cpg" | "prj" => "text/plain".into(),
        _ => "application/octet-stream".into(),
    }
}

/// The text of [`CONTENT_TYPES`] for a package with these files.
pub fn content_types<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut extensions = BTreeSet::from(["rels".to_owned()]);
    let mut overrides = vec![(CORE_PROPERTIES, format!("{OWN_TYPES}.core-properties+xml"))];
    for name in names {
        match Path::new(name).extension().filter(|extension| !extension.is_empty()) {
            Some(extension) => {
                extensions.extend([extension.to_string_lossy().to_ascii_lowercase()])
            }
            None => overrides.push((name, content_type(""))),
        }
    }
    let mut xml = format!("{DECLARATION}<Types xmlns=\"{SCHEMAS}/content-types\">\n");
    for extension in extensions {
        let (kind, extension) = (content_type(&extension), percent_encoded(&extension));
        let _ = writeln!(xml, "<Default Extension=\"{extension}\" ContentType=\"{kind}\"/>");
    }
    for (name, kind) in overrides {
        let name = percent_encoded(name);
        let _ = writeln!(xml, "<Override PartName=\"/{name}\" ContentType=\"{kind}\"/>");
    }
    xml + "</Types>\n"
}

/// The text of a list of relationships to the named parts.
pub fn relationships(targets: &BTreeSet<(Relation, &str)>) -> String {
    let mut xml = format!("{DECLARATION}<Relationships xmlns=\"{SCHEMAS}/relationships\">\n");
    for ((relation, name), id) in targets.iter().zip(1..) {
        let (kind, name) = (relation.uri(), percent_encoded(name));
        let _ = writeln!(xml, "<Relationship Id=\"r{id}\" Type=\"{kind}\" Target=\"/{name}\"/>");
    }
    xml + "</Relationships>\n"
}

/// The text of [`CORE_PROPERTIES`]. It has no date, so that equal files give an equal package.
pub fn core_properties(title: &str) -> String {
    let is_xml = |c: &char| !c.is_control() && !matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let title: String = title.chars().filter(is_xml).collect();
    let title = title.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(
        "{DECLARATION}<cp:coreProperties xmlns:cp=\"{SCHEMAS}/metadata/core-properties\" \
         xmlns:dc=\"http://purl.org/dc/elements/1.1/\">\n<dc:title>{title}</dc:title>\n{VERSION_2}\n\
         </cp:coreProperties>\n"
    )
}
