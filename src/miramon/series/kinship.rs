//! The keys by which the RELs of a multiseries say what they are and lead to each other.

use std::path::{Path, PathBuf};

use crate::format::ini;
use crate::miramon::rel::Rel;
use crate::stream::windows;
use crate::table::Result;

pub const METADATA: &str = "METADADES";
pub const IDENTIFIER: &str = "FileIdentifier";
/// The most characters in an [`IDENTIFIER`].
pub const LONGEST_IDENTIFIER: usize = 253;
pub const LEVEL: &str = "hierarchyLevel";
pub const LEVEL_NAME: &str = "hierarchyLevelName";
pub const PARENT: &str = "parentIdentifierFile1";
pub const AGGREGATE_PREFIX: &str = "IDENTIFICATION:AGGREGATION_INFO";
pub const AGGREGATE_FILE: &str = "aggregateDatasetIdentifierFile";
/// The sheet's polygon in the tile schema.
pub const ENTITY: &str = "aggregateDataSetIdEntitat";

const ASSOCIATION: [&str; 2] = ["associationType", "associacionType"];
const LARGER_WORK: u32 = 2;
const SEAMLESS_DATABASE: u32 = 3;
/// The codes of ISO 19115 for a data set and for a series.
const LAYER_LEVEL: u32 = 5;
const SERIES_LEVEL: u32 = 6;

/// What a REL describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// A layer-sheet.
    Layer,
    /// A subject at a date.
    Series,
    /// A sheet of a tile schema.
    Sheet,
    /// The polygons of a tile schema.
    Tile,
    /// The whole.
    Multiseries,
}

/// The value of a key in [`METADATA`], which the English manual also calls METADATA.
pub fn metadata<'a>(rel: &'a Rel, key: &str) -> Option<&'a str> {
    rel.ini.value(METADATA, key).or_else(|| rel.ini.value("METADATA", key))
}

/// The REL of the multiseries, if `rel` names one.
pub fn parent(rel: &Rel) -> Option<PathBuf> {
    metadata(rel, PARENT).map(|written| windows::resolve(rel.path(), written))
}

impl Rank {
    /// Its name for people.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn level(self) -> u32 {
        if matches!(self, Self::Layer | Self::Tile) { LAYER_LEVEL } else { SERIES_LEVEL }
    }

    pub(super) fn level_name(self) -> &'static str {
        match self {
            Self::Layer => "##CapaFull##",
            Self::Series => "##Serie##",
            Self::Sheet => "##Full##",
            Self::Tile => "##Tall##",
            Self::Multiseries => "##Multiserie##",
        }
    }

    /// The rank that the level name of `rel` gives it.
    pub(super) fn of(rel: &Rel) -> Option<Self> {
        let name = metadata(rel, LEVEL_NAME).unwrap_or(Self::Layer.level_name());
        let mut ranks =
            [Self::Layer, Self::Series, Self::Sheet, Self::Tile, Self::Multiseries].into_iter();
        ranks.find(|rank| rank.level_name().eq_ignore_ascii_case(name))
    }

    pub(super) fn has_level_in(self, rel: &Rel) -> bool {
        metadata(rel, LEVEL).map_or(Ok(LAYER_LEVEL), str::parse) == Ok(self.level())
    }

    pub(super) fn assign_to(self, rel: &mut Rel) -> Result<()> {
        rel.ini.set(METADATA, LEVEL, &format!("{:03}", self.level()))?;
        rel.ini.set(METADATA, LEVEL_NAME, self.level_name())
    }

    /// The flag and the association types of an aggregate that leads to this rank. The manual's
    /// text and its example give a tile different ones.
    fn marks(self) -> (&'static str, &'static [u32]) {
        match self {
            Self::Tile => ("EsRelDeTall", &[SEAMLESS_DATABASE, LARGER_WORK]),
            Self::Sheet => ("EsRelDeSerie", &[LARGER_WORK]),
            _ => ("EsRelDeSerie", &[SEAMLESS_DATABASE]),
        }
    }

    /// The sections of `rel` that are marked as leading to this rank. There should be one.
    pub(super) fn aggregates_in(self, rel: &Rel) -> Vec<&str> {
        let (flag, types) = self.marks();
        let leads_here = |section: &&str| {
            let code = ASSOCIATION.iter().find_map(|key| rel.ini.value(section, key)?.parse().ok());
            rel.ini.flag(section, flag) == Some(true)
                && code.is_some_and(|code| types.contains(&code))
        };
        let aggregates =
            rel.ini.sections().filter(|name| ini::after(name, AGGREGATE_PREFIX).is_some());
        aggregates.filter(leads_here).collect()
    }

    /// Makes `rel` lead to `file` as its aggregate of this rank, and returns the section.
    pub(super) fn link_from(self, rel: &mut Rel, file: &Path) -> Result<String> {
        if let Some(section) = self.aggregates_in(rel).first().map(|&section| section.to_owned()) {
            return rel.set_file(&section, AGGREGATE_FILE, file).map(|()| section);
        }
        let mut sections = (1..).map(|number| format!("{AGGREGATE_PREFIX}{number}"));
        let section = sections.find(|section| !rel.ini.has_section(section)).unwrap_or_default();
        let (flag, types) = self.marks();
        rel.set_file(&section, AGGREGATE_FILE, file)?;
        rel.ini.set(&section, ASSOCIATION[0], &format!("{:03}", types[0]))?;
        rel.ini.set(&section, flag, "1").map(|()| section)
    }
}
