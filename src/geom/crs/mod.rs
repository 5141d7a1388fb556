//! Reference systems.
//!
//! Every tool knows the commonest ones, in `prj`, and MiraMon's names. For the rest of the EPSG
//! register, and to transform coordinates, `lookup` runs `dbconv`, which alone links `register`.

mod definition;
mod doubts;
mod lookup;
mod miramon;
mod prj;
#[cfg(feature = "convert")]
pub mod register;
mod text;

use std::fmt::{self, Display};
use std::path::Path;

use super::Point;
use crate::table::{Context, Error, Field, Result, excerpt};
use text::Node;

pub use definition::{Definition, Ellipsoid, Method, Projection};
pub use doubts::refuse_mixing;

/// The note on a geometry field that names its system: `EPSG:n` or a MiraMon name.
pub const NAME_NOTE: &str = "crs";
/// The note that holds a `.prj` file, with a character for each byte.
const PRJ_NOTE: &str = "prj";
const LARGEST_PRJ: u64 = 1 << 20;
/// What stands for longitude and latitude on the datum of the source, as the target of `dbconv`.
const OWN_DEGREES: &str = "degrees";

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
        let code = code_of(&String::from_utf8_lossy(&text));
        Self { prj: Some(text), ..code.map(Self::from_epsg).unwrap_or_default() }
    }

    /// The same system, with an EPSG code if it has only a text and the register has its like.
    pub fn identified(&self) -> Self {
        let search = || {
            let text = String::from_utf8_lossy(self.prj.as_ref()?);
            Definition::parse(&text)?;
            Self::from_epsg(Node::parse(&lookup::registered(&text)?)?.code()?).name
        };
        Self { name: self.name.clone().or_else(search), prj: self.prj.clone() }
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
        self.prj.clone().or_else(|| text_of(self.epsg()?).map(String::into_bytes))
    }

    /// Its parameters, if they are known.
    pub fn definition(&self) -> Option<Definition> {
        let own = || Definition::parse(&String::from_utf8_lossy(self.prj.as_ref()?));
        own().or_else(|| Definition::parse(&text_of(self.epsg()?)?))
    }

    /// Whether coordinates in the two may be mixed: they are one system, or one is not stated.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let is_same = |one: &Self, other: &Self| {
            one.name.is_some() && one.name == other.name
                || one.epsg().is_some() && one.epsg() == other.epsg()
                || one
                    .definition()
                    .zip(other.definition())
                    .is_some_and(|(one, other)| one.is_same_as(&other))
        };
        // Programs spell the names of datums in their own ways, and the register in one.
        let registered =
            |crs: &Self| crs.identified().epsg().map(Self::from_epsg).unwrap_or_default();
        !self.is_stated()
            || !other.is_stated()
            || self == other
            || is_same(self, other)
            || is_same(&registered(self), &registered(other))
    }

    /// Brings vertices into `target`, or else to degrees on their own datum. Those that have no
    /// place there become NaN.
    pub fn transform<'a>(
        &self,
        target: Option<&Self>,
        vertices: impl Iterator<Item = &'a mut Point>,
    ) -> Result<()> {
        if target.is_some_and(|target| self.agrees_with(target)) {
            return Ok(());
        }
        let target = target.map(Self::code_or_text).transpose()?;
        lookup::transform(&self.code_or_text()?, target.as_deref(), &mut Vec::from_iter(vertices))
    }

    fn code_or_text(&self) -> Result<String> {
        // The first two codes of web maps have been withdrawn.
        let code =
            self.epsg().map(|code| if [3785, 900_913].contains(&code) { 3857 } else { code });
        let text = || Some(String::from_utf8_lossy(self.prj.as_ref()?).into_owned());
        code.map(|code| code.to_string()).or_else(text).ok_or_else(|| {
            Error::data(format!(
                "the parameters of {self} are not known; give an EPSG code or a .prj file"
            ))
        })
    }
}

fn text_of(code: u32) -> Option<String> {
    prj::describe(code).or_else(|| lookup::registered(&code.to_string()))
}

/// The code that a text states, unless its parameters belie that, or else that of a common system
/// with its parameters.
fn code_of(text: &str) -> Option<u32> {
    let own = Definition::parse(text);
    let is_belied = |code| {
        let known = text_of(code).and_then(|text| Definition::parse(&text));
        own.as_ref().zip(known).is_some_and(|(own, known)| !own.has_parameters_of(&known))
    };
    Node::parse(text)?
        .code()
        .filter(|&code| !is_belied(code))
        .or_else(|| prj::identify(own.as_ref()?))
}

impl Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.prj.as_deref().map(String::from_utf8_lossy);
        match (&self.name, text.as_deref().map(Node::parse)) {
            (Some(name), _) => f.pad(name),
            (None, Some(Some(text))) => write!(f, "{} of a .prj file", excerpt(text.value(0))),
            (None, Some(None)) => f.pad("that of a .prj file"),
            (None, None) => f.pad("unknown"),
        }
    }
}

fn epsg_in(name: &str) -> Option<u32> {
    match name.split_once(':') {
        Some((authority, code)) if authority.eq_ignore_ascii_case("EPSG") => code.parse().ok(),
        _ => name.parse().ok(),
    }
}
