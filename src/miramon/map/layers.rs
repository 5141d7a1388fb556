//! The layers of a map, and the order in which they are drawn.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::format::ini::{self, Ini};
use crate::geom::sorting;
use crate::stream::IniFile;
use crate::stream::windows;
use crate::table::Caseless;
use crate::table::{Error, Result};

pub(super) const VIEW: &str = "VISTA";
/// The key of [`VIEW`] that orders the layers: as MiraMon writes it, then as it is translated.
pub(super) const ORDER_KEYS: [&str; 3] = ["Ordre", "Orden", "Order"];
pub(super) const FILE: &str = "Fitxer";
pub(super) const BANDS: [&str; 3] = ["FitxerR", "FitxerG", "FitxerB"];

/// A kind of layer. Each is numbered by itself, and they lie in this order from the bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stack {
    /// Three rasters as red, green and blue.
    Rgb,
    /// One raster.
    Raster,
    /// A layer from a web map server.
    Wms,
    /// Points, nodes, lines or polygons.
    Vector,
}

impl Stack {
    const ALL: [Self; 4] = [Self::Rgb, Self::Raster, Self::Wms, Self::Vector];

    /// What the names of its sections start with.
    pub(super) fn prefix(self) -> &'static str {
        match self {
            Self::Rgb => "RASTER_RGB_",
            Self::Raster => "RASTER_",
            Self::Wms => "WMS_",
            Self::Vector => "VECTOR_",
        }
    }

    /// The kind of layer that a section describes, and its number or alias.
    pub(super) fn of_section(section: &str) -> Option<(Self, &str)> {
        let split = |stack: Self| Some((stack, ini::after(section, stack.prefix())?.trim()));
        Self::ALL.into_iter().find_map(split).filter(|_| !section.contains(':'))
    }

    /// The keys that say where its data are.
    pub(super) fn file_keys(self) -> &'static [&'static str] {
        if self == Self::Rgb { &BANDS } else { &[FILE] }
    }

    /// Its name in a listing.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// Where the data of a layer are. A path is empty if the map does not give it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// In a vector or raster file.
    File(PathBuf),
    /// In a file for each of red, green and blue.
    Bands([PathBuf; 3]),
    /// On a server.
    Service {
        /// Its address.
        url: String,
        /// The layer's name there.
        name: String,
    },
}

impl Content {
    /// Its files on this machine.
    pub fn files(&self) -> &[PathBuf] {
        match self {
            Self::File(file) => std::slice::from_ref(file),
            Self::Bands(files) => files,
            Self::Service { .. } => &[],
        }
    }
}

/// A layer of a map.
#[derive(Clone, Debug)]
pub struct MapLayer<'a> {
    /// Its section, such as `VECTOR_2` or `VECTOR_RIVERS`.
    pub section: &'a str,
    /// Its kind.
    pub stack: Stack,
    /// Its data.
    pub content: Content,
    /// Whether it is shown when the map opens.
    pub visible: bool,
}

/// The names that a numbering reaches from 1, in order, and those that lie past its first gap.
pub(super) struct Numbering<'a> {
    pub reached: Vec<&'a str>,
    pub cut_off: Vec<&'a str>,
}

impl<'a> Numbering<'a> {
    /// Of the `names` that are `prefix` and a number.
    pub fn of(names: impl IntoIterator<Item = &'a str>, prefix: &str) -> Self {
        let number = |name: &'a str| Some((ini::after(name, prefix)?.trim().parse().ok()?, name));
        let mut numbered: Vec<(u64, _)> = names.into_iter().filter_map(number).collect();
        sorting::sort_by_key(&mut numbered, |(number, _)| *number);
        let mut numbering = Self { reached: Vec::new(), cut_off: Vec::new() };
        for (number, name) in numbered {
            let is_next = number == numbering.reached.len() as u64 + 1;
            if is_next { &mut numbering.reached } else { &mut numbering.cut_off }.push(name);
        }
        numbering
    }
}

/// A map or a print template.
#[derive(Clone, Debug)]
pub struct Map {
    /// Where it lies.
    pub path: PathBuf,
    /// Its keys.
    pub ini: Ini,
}

impl Map {
    /// Reads a map.
    pub fn open(path: &Path) -> Result<Self> {
        let map = Self { path: path.to_owned(), ini: Ini::open(path)? };
        let is_known = |section: &str| {
            Stack::of_section(section).is_some()
                || super::template::is_print_section(section)
                || ["DOCUMENT", VIEW].iter().any(|known| known.eq_ignore_ascii_case(section))
        };
        if !map.ini.sections().any(is_known) {
            let reason = "this is no map, since it has no [DOCUMENT], layer or print section";
            return Err(Error::data(reason).in_file(path));
        }
        Ok(map)
    }

    /// Its title, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.ini.value("DOCUMENT", "Titol")
    }

    pub(super) fn numberings(&self) -> impl Iterator<Item = (Stack, Numbering<'_>)> {
        let numbering = |stack: Stack| (stack, Numbering::of(self.ini.sections(), stack.prefix()));
        Stack::ALL.into_iter().map(numbering)
    }

    /// The order key as it is spelled here, and the sections that it lists.
    pub(super) fn stated_order(&self) -> Option<(&'static str, impl Iterator<Item = &str>)> {
        let (key, list) =
            ORDER_KEYS.iter().find_map(|key| Some((*key, self.ini.value(VIEW, key)?)))?;
        Some((key, ini::items(list).map(|item| item.trim_matches(['[', ']']))))
    }

    /// The layers from the bottom up: those that the order key lists, then the rest by kind.
    pub fn layers(&self) -> Vec<MapLayer<'_>> {
        let mut layers = Vec::new();
        for (stack, numbering) in self.numberings() {
            let is_alias = |section: &&str| {
                Stack::of_section(section)
                    .is_some_and(|(own, alias)| own == stack && alias.parse::<u64>().is_err())
            };
            let sections =
                numbering.reached.into_iter().chain(self.ini.sections().filter(is_alias));
            layers.extend(sections.map(|section| self.layer(section, stack)));
        }
        let listed = self.stated_order().into_iter().flat_map(|(_, sections)| sections);
        let mut ranks = HashMap::new();
        for (rank, section) in listed.enumerate() {
            ranks.entry(section.caseless()).or_insert(rank);
        }
        sorting::sort_by_key(&mut layers, |layer| {
            *ranks.get(&layer.section.caseless()).unwrap_or(&usize::MAX)
        });
        layers
    }

    /// The sections, in lower case, of layers that are never drawn because of a gap.
    pub fn ignored_sections(&self) -> HashSet<String> {
        self.numberings().flat_map(|(_, numbering)| numbering.cut_off).map(str::caseless).collect()
    }

    pub(super) fn layer<'a>(&'a self, section: &'a str, stack: Stack) -> MapLayer<'a> {
        let value = |key: &str| self.ini.value(section, key);
        let file =
            |key| value(key).map(|name| windows::resolve(&self.path, name)).unwrap_or_default();
        let content = match stack {
            Stack::Rgb => Content::Bands(BANDS.map(file)),
            Stack::Wms => Content::Service {
                url: value(FILE).unwrap_or("").to_owned(),
                name: value("Name").or(value("Nom")).unwrap_or("").to_owned(),
            },
            Stack::Raster | Stack::Vector => Content::File(file(FILE)),
        };
        let flag = |key| self.ini.flag(section, key);
        let visible = flag("Visualitzable").or(flag("Visualizable")).unwrap_or(true);
        MapLayer { section, stack, content, visible }
    }
}
