//! The metadata of a layer-sheet, completed by those of its series, sheet, tile and multiseries.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::Rank;
use super::kinship::{
    self, AGGREGATE_FILE, AGGREGATE_PREFIX, ENTITY, IDENTIFIER, LEVEL, LEVEL_NAME, PARENT,
};
use super::tiles::TileSchema;
use crate::format::ini::{self, Entry};
use crate::geom::sorting;
use crate::miramon::rel::{EXTENT, Rel, box_keys};
use crate::table::Caseless;
use crate::table::{Error, Result};

/// A key in force for a layer-sheet.
#[derive(Clone, Debug)]
pub struct Inherited {
    /// The section.
    pub section: String,
    /// The key.
    pub key: String,
    /// Its value.
    pub value: String,
    /// Who gives it.
    pub source: Rank,
    /// The file in which it stands.
    pub file: PathBuf,
}

/// Whether a key of a REL of this rank speaks of its layer-sheets too, and not only of itself.
fn is_handed_down(Entry { section, key, .. }: Entry, rank: Rank) -> bool {
    let is_in = |prefix| ini::after(section, prefix).is_some();
    let own = [IDENTIFIER, LEVEL, LEVEL_NAME, PARENT, "code", "codeSpace"];
    let is_identity = own.iter().any(|own| own.eq_ignore_ascii_case(key)) && !section.contains(':');
    // Only a series describes the tables of its layer-sheets.
    let is_own_table = is_in("TAULA_") && rank != Rank::Series;
    !(is_identity || is_own_table || is_in("VERSIO") || is_in(AGGREGATE_PREFIX))
}

#[derive(Default)]
struct Gathered {
    keys: Vec<Inherited>,
    /// By section and key in lower case.
    positions: HashMap<[String; 2], usize>,
}

impl Gathered {
    /// An empty value gives way to a later one.
    fn offer(&mut self, Entry { section, key, value }: Entry, source: Rank, file: &Path) {
        let position =
            *self.positions.entry([section, key].map(str::caseless)).or_insert(self.keys.len());
        let [section, key, value] = [section, key, value].map(str::to_owned);
        let offered = Inherited { section, key, value, source, file: file.to_owned() };
        match self.keys.get_mut(position) {
            None => self.keys.push(offered),
            Some(held) if held.value.is_empty() && !offered.value.is_empty() => *held = offered,
            Some(_) => {}
        }
    }

    fn take(&mut self, rel: &Rel, rank: Rank) {
        let entries = rel.ini.entries().filter(|&entry| is_handed_down(entry, rank));
        entries.for_each(|entry| self.offer(entry, rank, rel.path()));
    }

    /// The extent and the name of a sheet come from its polygon.
    fn take_tile(&mut self, sheet: &Rel) -> Result<()> {
        let Some(&section) = Rank::Tile.aggregates_in(sheet).first() else { return Ok(()) };
        let Some((file, entity)) =
            sheet.file(section, AGGREGATE_FILE).zip(sheet.ini.value(section, ENTITY))
        else {
            return Ok(());
        };
        let schema = TileSchema::open(&file)?;
        let outline = schema.sheet(entity)?;
        let name = Some(("GeographicIdentifierCode", outline.name.clone()));
        for (key, value) in
            box_keys(outline.bounds()).chain(name).filter(|(_, text)| !text.is_empty())
        {
            self.offer(Entry { section: EXTENT, key, value: &value }, Rank::Tile, &file);
        }
        Ok(())
    }
}

/// The keys in force for the layer-sheet with this REL, section by section. Its own come before
/// those of its series, then its sheet, the sheet's polygon and its multiseries. A sheet or a series
/// has those that lie above it.
pub fn effective_metadata(layer: &Rel) -> Result<Vec<Inherited>> {
    let open = |rank: Rank, file: Option<PathBuf>| {
        let reason =
            || format!("this names no {}, so it is no layer-sheet of a multiseries", rank.name());
        Rel::open(&file.ok_or_else(|| Error::data(reason()).in_file(layer.path()))?)
    };
    let aggregate = |rank: Rank| {
        open(
            rank,
            rank.aggregates_in(layer)
                .first()
                .and_then(|section| layer.file(section, AGGREGATE_FILE)),
        )
    };
    let multiseries = open(Rank::Multiseries, kinship::parent(layer))?;
    let mut gathered = Gathered::default();
    let rank = Rank::of(layer).filter(|rank| [Rank::Sheet, Rank::Series].contains(rank));
    layer
        .ini
        .entries()
        .for_each(|entry| gathered.offer(entry, rank.unwrap_or(Rank::Layer), layer.path()));
    match rank {
        Some(Rank::Sheet) => gathered.take_tile(layer)?,
        Some(_) => {}
        None => {
            let sheet = aggregate(Rank::Sheet)?;
            gathered.take(&aggregate(Rank::Series)?, Rank::Series);
            gathered.take(&sheet, Rank::Sheet);
            gathered.take_tile(&sheet)?;
        }
    }
    gathered.take(&multiseries, Rank::Multiseries);
    let mut seen = HashSet::new();
    let sections = gathered
        .keys
        .iter()
        .map(|key| key.section.caseless())
        .filter(|name| seen.insert(name.clone()));
    let places: HashMap<_, _> = sections.zip(0..).collect();
    sorting::sort_by_key(&mut gathered.keys, |key| places.get(&key.section.caseless()).copied());
    Ok(gathered.keys)
}
