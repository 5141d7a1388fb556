//! The parts that the Open Packaging Conventions (ECMA-376 part 2) add to a ZIP.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

pub const CONTENT_TYPES: &str = "[Content_Types].xml";
pub const CORE_PROPERTIES: &str = "docProps/core.xml";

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
}

impl Relation {
    /// MiraMon's own types are not public, so all but the last are ours.
    fn uri(self) -> String {
        match self {
            Self::Entry => "urn:x-dbtools:mmzx:entry".into(),
            Self::Reference => "urn:x-dbtools:mmzx:reference".into(),
            Self::Companion => "urn:x-dbtools:mmzx:companion".into(),
            Self::CoreProperties => format!("{SCHEMAS}/relationships/metadata/core-properties"),
        }
    }
}

pub fn is_bookkeeping(name: &str) -> bool {
    let is_relationships = name.ends_with(".rels") && name.rsplit('/').nth(1) == Some("_rels");
    is_relationships
        || [CONTENT_TYPES, CORE_PROPERTIES].iter().any(|own| own.eq_ignore_ascii_case(name))
}

/// The part that lists the relationships of `source`, or of the package if that is empty.
pub fn relationships_name(source: &str) -> String {
    let (folder, file) = source.split_at(source.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{file}.rels")
}

/// A name as part of a URI, which leaves nothing for XML to escape.
fn percent_encoded(name: &str) -> String {
    name.bytes().fold(String::new(), |mut uri, byte| {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
        uri
    })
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
         xmlns:dc=\"http://purl.org/dc/elements/1.1/\">\n<dc:title>{title}</dc:title>\n\
         </cp:coreProperties>\n"
    )
}
