//! Making the tables and RELs of a multiseries. RELs that exist keep all their other keys.

mod plan;
mod tables;

use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::fields::Concept;
use super::kinship::{self, ENTITY, IDENTIFIER, METADATA, PARENT};
use super::order::{RANGES_KEY, Ranges};
use super::tiles::TileSchema;
use super::{Key, Multiseries, Rank, is_multiseries};
use crate::miramon::companions::sibling;
use crate::miramon::metadata_of;
use crate::miramon::rel::{Rel, TITLE};
use crate::stream::NewFolders;
use crate::stream::{NewFile, Reader, paths};
use crate::table::{Context, Error, Result, excerpt};
use plan::{Plan, Planned, PlannedLayer};

/// What a multiseries is to be, apart from its layer-sheets.
#[derive(Clone, Debug)]
pub struct Blueprint<'a> {
    /// Its REL.
    pub path: &'a Path,
    /// Its title, if it is to have a new one.
    pub title: Option<&'a str>,
    /// The polygon files of tile schemas, by name. One without a name serves all the others.
    pub tiles: HashMap<Option<&'a str>, &'a Path>,
}

/// A build, which writes nothing until all of it is known to be sound.
struct Builder<'a> {
    path: &'a Path,
    plan: &'a Plan,
    /// The polygon file of each tile schema; none, or one for every schema.
    tiles: BTreeMap<&'a str, PathBuf>,
    /// The number of levels of each partial multiseries.
    levels: HashMap<&'a str, usize>,
    finished: Vec<(PathBuf, Vec<u8>)>,
}

/// Builds a multiseries from a table of its layer-sheets.
pub fn build(blueprint: &Blueprint, layers: Reader) -> Result<()> {
    let path = blueprint.path;
    let mut whole = own_rel(path)?;
    let earlier = Multiseries::from_rel(whole.clone()).ok();
    let plan = Plan::read(layers, path, earlier.as_ref())?;
    let tiles = polygon_files(blueprint, &plan, earlier.as_ref())?;
    let mut builder =
        Builder { path, plan: &plan, tiles, levels: HashMap::new(), finished: Vec::new() };
    builder.members()?;
    Rank::Multiseries.assign_to(&mut whole)?;
    if let Some(title) = blueprint.title {
        whole.ini.set(TITLE[0], TITLE[1], title)?;
    }
    let mut folders = NewFolders::default();
    let mut staging = builder.stage_tables(&mut whole)?;
    whole.stage(&mut staging)?;

    for (path, contents) in &builder.finished {
        folders.make_for(path)?;
        let mut file = NewFile::create(path)?;
        file.write_all(contents).in_file(path)?;
        staging.add_one_of_many(file)?;
    }

    staging.commit()
}

/// The REL of the multiseries, so long as building it replaces nothing else.
fn own_rel(path: &Path) -> Result<Rel> {
    let rel = open_or_start(path)?;
    let tables = tables::ENDINGS.map(|ending| sibling(path, ending));
    match [path.to_owned()].into_iter().chain(tables).find(|file| file.exists()) {
        Some(other) if !is_multiseries(&rel) => {
            let reason =
                "this is not part of a multiseries, and would be replaced; choose another name";
            Err(Error::data(reason).in_file(other))
        }
        _ => Ok(rel),
    }
}

fn open_or_start(path: &Path) -> Result<Rel> {
    if path.exists() { Rel::open(path) } else { Rel::new_with_metadata(path) }
}

/// Those that the blueprint gives, or else those of an earlier build.
fn polygon_files<'a>(
    blueprint: &Blueprint,
    plan: &'a Plan,
    earlier: Option<&Multiseries>,
) -> Result<BTreeMap<&'a str, PathBuf>> {
    if blueprint.tiles.is_empty() && earlier.is_none_or(|earlier| earlier.tiles.is_none()) {
        return Ok(BTreeMap::new());
    }
    let file_of = |name: &'a str| {
        let given = blueprint.tiles.get(&Some(name)).or(blueprint.tiles.get(&None)).copied();
        let kept = || Some(&*earlier?.tile(name)?.member.file);
        let lacking = || {
            Error::usage(format!(
                "the tile schema {} has no polygons; name them with --tiles",
                excerpt(name)
            ))
        };
        Ok((name, given.or_else(kept).ok_or_else(lacking)?.to_owned()))
    };
    plan.sheets.entries.iter().map(|sheet| file_of(&sheet.key.0[1])).collect()
}

impl<'a> Builder<'a> {
    fn members(&mut self) -> Result<()> {
        let plan = self.plan;
        self.tile_schemas()?;
        for series in &plan.series.entries {
            self.finish(self.keyed(series, Rank::Series)?)?;
        }
        for sheet in &plan.sheets.entries {
            let (mut rel, Key([entity, tile])) = (self.keyed(sheet, Rank::Sheet)?, &sheet.key);
            if let Some(polygons) = self.tiles.get(&**tile) {
                let section = Rank::Tile.link_from(&mut rel, polygons)?;
                rel.ini.set(&section, ENTITY, entity)?;
            }
            self.finish(rel)?;
        }
        for layer in &plan.layers {
            self.layer(layer)
                .map_err(|error| error.while_reading(&plan.input, layer.row.number))?;
        }
        Ok(())
    }

    fn finish(&mut self, rel: Rel) -> Result<()> {
        let contents = rel.ini.to_bytes().in_file(rel.path())?;
        if std::fs::read(rel.path()).ok().as_ref() != Some(&contents) {
            self.finished.push((rel.path().to_owned(), contents));
        }
        Ok(())
    }

    fn tile_schemas(&mut self) -> Result<()> {
        for (name, file) in self.tiles.clone() {
            let schema = TileSchema::open(&file)?;
            for Key([entity, _]) in self
                .plan
                .sheets
                .entries
                .iter()
                .map(|sheet| &sheet.key)
                .filter(|key| key.0[1] == name)
            {
                schema.sheet(entity)?;
            }
            let mut rel = Rel::open(&metadata_of(&file))?;
            let is_layer_sheet =
                self.plan.layers.iter().any(|layer| paths::same_file(&layer.file, &file));
            if is_layer_sheet || kinship::parent(&rel).is_some() {
                return Err(Error::data("a layer-sheet cannot be a tile schema too; use a copy")
                    .in_file(file));
            }
            Rank::Tile.assign_to(&mut rel)?;
            self.finish(rel)?;
        }
        Ok(())
    }

    fn child(&self, path: &Path, rank: Rank) -> Result<Rel> {
        let mut rel = open_or_start(path)?;
        rank.assign_to(&mut rel)?;
        rel.set_file(METADATA, PARENT, self.path)?;
        Ok(rel)
    }

    fn keyed(&self, planned: &Planned, rank: Rank) -> Result<Rel> {
        let mut rel = self.child(&planned.rel, rank)?;
        rel.ini.set(METADATA, IDENTIFIER, &planned.key.identifier())?;
        Ok(rel)
    }

    fn layer(&mut self, layer: &'a PlannedLayer) -> Result<()> {
        let mut rel = self.child(&metadata_of(&layer.file), Rank::Layer)?;
        Rank::Sheet.link_from(&mut rel, &self.plan.sheets.entries[layer.sheet].rel)?;
        Rank::Series.link_from(&mut rel, &self.plan.series.entries[layer.series].rel)?;
        let (group, ranges, stated) =
            (&layer.row[Concept::Group], &layer.row[Concept::Ranges], &layer.row[Concept::Levels]);
        if !ranges.is_empty() {
            rel.ini.set(METADATA, RANGES_KEY, ranges)?;
        }
        if !group.is_empty() {
            let count = Ranges::of(&rel)?.0.len();
            let agreed = *self.levels.entry(group).or_insert(count);
            let wanted = if stated.is_empty() || agreed != count {
                agreed.to_string()
            } else {
                stated.to_owned()
            };
            if wanted.parse() != Ok(count) {
                return Err(Error::data(format!(
                    "the ranges have {count} levels, but {} has {wanted}",
                    excerpt(group)
                )));
            }
        }
        self.finish(rel)
    }
}
