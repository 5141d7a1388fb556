//! Reference systems. They are named and passed on; coordinates are never transformed.

mod miramon;
mod prj;

use std::fmt::{self, Display};
use std::path::Path;

use crate::table::{Context, Error, Field, Result};

/// The note on a geometry field that names its system: `EPSG:n` or a MiraMon name.
pub const NAME_NOTE: &str = "crs";
/// The note that holds a `.prj` file, with a character for each byte.
const PRJ_NOTE: &str = "prj";
const LARGEST_PRJ: u64 = 1 << 20;

/// What is known of a reference system. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Crs {
    name: Option<String>,
    prj: Option<Vec<u8>>,
}

impl Crs {
    /// The system with an EPSG code.
    pub fn from_epsg(code: u32) -> Self {
        Self { name: Some(format!("EPSG:{code}")), prj: None }
    }

    /// The system called `EPSG:n`, `n` or by a MiraMon name. MiraMon's `plane` is no system.
    pub fn from_name(name: &str) -> Self {
        match name.trim() {
            name if name.is_empty() || name.eq_ignore_ascii_case("plane") => Self::default(),
            name => epsg_in(name)
                .map_or_else(|| Self { name: Some(name.to_owned()), prj: None }, Self::from_epsg),
        }
    }

    /// Like [`Self::from_name`] for what a user typed, which must not be a botched code.
    pub fn parse(name: &str) -> Result<Self> {
        if name.to_ascii_uppercase().starts_with("EPSG") && epsg_in(name.trim()).is_none() {
            return Err(Error::usage(format!("'{name}' is not a code such as EPSG:4326")));
        }
        Ok(Self::from_name(name))
    }

    /// The system in a `.prj` file.
    pub fn from_file(path: &Path) -> Result<Self> {
        if path.metadata().in_file(path)?.len() > LARGEST_PRJ {
            return Err(Error::data("this is too long for a .prj file").in_file(path));
        }
        std::fs::read(path).map(Self::from_prj).in_file(path)
    }

    /// The system that a `.prj` file describes. The text is kept as it is.
    pub fn from_prj(text: Vec<u8>) -> Self {
        let code = prj::identify(&String::from_utf8_lossy(&text));
        Self { prj: Some(text), ..code.map(Self::from_epsg).unwrap_or_default() }
    }

    /// The system that the notes of a field give.
    pub fn of_field(field: &Field) -> Self {
        let prj = field.notes.get(PRJ_NOTE).map(|text| text.chars().map(|c| c as u8).collect());
        Self { prj, ..Self::from_name(field.notes.get(NAME_NOTE).map_or("", String::as_str)) }
    }

    /// Notes the system on a field, so that it follows the field down a pipe.
    pub fn note_on(&self, field: &mut Field) {
        let prj = self.prj.as_ref().map(|text| text.iter().copied().map(char::from).collect());
        field.notes.extend(self.name.clone().map(|name| (NAME_NOTE.to_owned(), name)));
        field.notes.extend(prj.map(|text| (PRJ_NOTE.to_owned(), text)));
    }

    /// Whether anything at all is known.
    pub fn is_stated(&self) -> bool {
        self.name.is_some() || self.prj.is_some()
    }

    /// The EPSG code, if it was given or follows from the name.
    pub fn epsg(&self) -> Option<u32> {
        self.name.as_deref().and_then(|name| epsg_in(name).or_else(|| miramon::code_of(name)))
    }

    /// The identifier for a REL file: MiraMon's name where we know it, or else the name as it came.
    pub fn miramon_name(&self) -> Option<String> {
        let name = self.name.as_deref()?;
        Some(epsg_in(name).and_then(miramon::name_of).unwrap_or_else(|| name.to_owned()))
    }

    /// Whether both its EPSG code and its MiraMon name are known.
    pub fn is_in_miramon_table(&self) -> bool {
        self.epsg().and_then(miramon::name_of).is_some()
    }

    /// The text of a `.prj` file, if one came with the system or can be made for it.
    pub fn prj(&self) -> Option<Vec<u8>> {
        self.prj.clone().or_else(|| prj::describe(self.epsg()?).map(String::into_bytes))
    }
}

impl Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unnamed = if self.prj.is_some() { "that of the .prj file" } else { "unknown" };
        f.pad(self.name.as_deref().unwrap_or(unnamed))
    }
}

fn epsg_in(name: &str) -> Option<u32> {
    match name.split_once(':') {
        Some((authority, code)) if authority.eq_ignore_ascii_case("EPSG") => code.parse().ok(),
        _ => name.parse().ok(),
    }
}
