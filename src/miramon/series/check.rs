//! The strict checks of a multiseries, which use both fields of each combined key.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::kinship::{
    self, AGGREGATE_FILE, ENTITY, IDENTIFIER, LEVEL, LEVEL_NAME, LONGEST_IDENTIFIER, METADATA,
    PARENT,
};
use super::order::{RANGES_KEY, Ranges};
use super::tiles::TileSchema;
use super::{Key, Member, Multiseries, Rank, Series, Sheet};
use crate::miramon::metadata_of;
use crate::miramon::problem::{Check, Locus, Problem};
use crate::miramon::rel::Rel;
use crate::stream::paths;
use crate::table::excerpt;

struct Checker<'a> {
    whole: &'a Multiseries,
    problems: Vec<Problem>,
}

impl Multiseries {
    /// All that is wrong with it.
    pub fn check(&self) -> Vec<Problem> {
        let mut checker = Checker { whole: self, problems: Vec::new() };
        checker.rank(&self.rel, Rank::Multiseries);
        let series = checker.series();
        checker.groups();
        let tiles = checker.tiles();
        let sheets = checker.sheets(&tiles);
        checker.layers(&series, &sheets);
        checker.problems
    }
}

impl<'a> Checker<'a> {
    fn in_table(&mut self, check: Check, table: &Path, member: &Member, message: String) {
        self.problems.push(Problem::new(check, table, Locus::Record(member.record), message));
    }

    fn in_metadata(&mut self, check: Check, rel: &Rel, key: &str, message: String) {
        self.problems.push(Problem::new(check, rel.path(), Locus::key(METADATA, key), message));
    }

    /// Opens the REL of a member and checks its rank.
    fn open(&mut self, table: &Path, member: &Member, rank: Rank) -> Option<Rel> {
        let path = metadata_of(&member.file);
        if let Some(absent) = [&member.file, &path].into_iter().find(|file| !file.is_file()) {
            self.problems.push(Problem::missing(table, Locus::Record(member.record), absent));
            return None;
        }
        let rel = Rel::open(&path)
            .map_err(|error| self.problems.push(Problem::damaged(&path, &error)))
            .ok()?;
        self.rank(&rel, rank);
        Some(rel)
    }

    fn rank(&mut self, rel: &Rel, rank: Rank) {
        let name = rank.name();
        if !rank.has_level_in(rel) {
            self.in_metadata(
                Check::Hierarchy,
                rel,
                LEVEL,
                format!("a {name} must have {:03} here", rank.level()),
            );
        }
        if Rank::of(rel) != Some(rank) {
            self.in_metadata(
                Check::Hierarchy,
                rel,
                LEVEL_NAME,
                format!("a {name} must have {} here", rank.level_name()),
            );
        }
        let length = kinship::metadata(rel, IDENTIFIER).map_or(0, |text| text.chars().count());
        if length > LONGEST_IDENTIFIER {
            let message = format!("{length} characters are past the limit of {LONGEST_IDENTIFIER}");
            self.in_metadata(Check::Identifier, rel, IDENTIFIER, message);
        }
        let whole = self.whole.rel.path();
        let message = match (kinship::parent(rel), rank) {
            (None, Rank::Multiseries | Rank::Tile) => return,
            (Some(_), Rank::Multiseries | Rank::Tile) => {
                format!("a {name} has no parent; remove this")
            }
            (Some(parent), _) if paths::same_file(&parent, whole) => return,
            _ => format!("this must lead to {}", whole.display()),
        };
        self.in_metadata(Check::Parent, rel, PARENT, message);
    }

    /// Checks a record of the series or of the sheets, and the REL that it names.
    fn keyed(
        &mut self,
        table: &Path,
        member: &Member,
        key: &Key,
        is_first: bool,
        rank: Rank,
    ) -> Option<Rel> {
        if key.0.iter().any(String::is_empty) {
            self.in_table(Check::Key, table, member, format!("the key {key} has a blank part"));
        } else if !is_first {
            self.in_table(
                Check::Key,
                table,
                member,
                format!("the {} {key} is listed twice", rank.name()),
            );
        }
        let rel = self.open(table, member, rank)?;
        if kinship::metadata(&rel, IDENTIFIER) != Some(&key.identifier()) {
            let message = format!("this must be {}", excerpt(key.identifier()));
            self.in_metadata(Check::Identifier, &rel, IDENTIFIER, message);
        }
        Some(rel)
    }

    fn series(&mut self) -> HashMap<&'a Key, &'a Series> {
        let (table, mut by_key) = (&self.whole.series, HashMap::new());
        for series in &table.rows {
            let is_first = !by_key.contains_key(&series.key);
            by_key.entry(&series.key).or_insert(series);
            self.keyed(&table.path, &series.member, &series.key, is_first, Rank::Series);
        }
        by_key
    }

    fn groups(&mut self) {
        let (table, mut leaders) = (&self.whole.series.path, HashMap::new());
        for run in self.whole.groups().filter(|run| !run[0].group.is_empty()) {
            let name = excerpt(&run[0].group);
            if leaders.contains_key(&run[0].group) {
                let message =
                    format!("the series of the partial multiseries {name} must be together");
                self.in_table(Check::Group, table, &run[0].member, message);
            }
            let leader: &Series = leaders.entry(&run[0].group).or_insert(&run[0]);
            for series in run {
                let [own, agreed] =
                    [series, leader].map(|series| series.levels.parse::<u64>().ok());
                let fault = match own {
                    None | Some(0) => "is not a number of levels from 1 up".to_owned(),
                    _ if own != agreed => format!(
                        "differs from the {} of record {}",
                        excerpt(&leader.levels),
                        leader.member.record
                    ),
                    _ => continue,
                };
                let message =
                    format!("NIV_MS_PAR of {name} is {}, which {fault}", excerpt(&series.levels));
                self.in_table(Check::Levels, table, &series.member, message);
            }
        }
    }

    /// The polygons of the tile schemas in use, if they can be read. A shared table may list others.
    fn tiles(&mut self) -> HashMap<&'a str, Option<TileSchema>> {
        let mut schemas = HashMap::new();
        let Some(table) = &self.whole.tiles else { return schemas };
        let used: HashSet<_> = self.whole.sheets.rows.iter().map(|sheet| &sheet.key.0[1]).collect();
        for tile in table.rows.iter().filter(|tile| used.contains(&tile.name)) {
            if schemas.contains_key(&*tile.name) {
                let message = format!("the tile schema {} is listed twice", excerpt(&tile.name));
                self.in_table(Check::Key, &table.path, &tile.member, message);
                continue;
            }
            let file = &tile.member.file;
            let schema = self.open(&table.path, &tile.member, Rank::Tile).and_then(|_| {
                TileSchema::open(file)
                    .map_err(|error| self.problems.push(Problem::damaged(file, &error)))
                    .ok()
            });
            schemas.insert(&*tile.name, schema);
        }
        schemas
    }

    fn sheets(
        &mut self,
        schemas: &HashMap<&str, Option<TileSchema>>,
    ) -> HashMap<&'a Key, &'a Sheet> {
        let (table, mut by_key) = (&self.whole.sheets, HashMap::new());
        for sheet in &table.rows {
            let is_first = !by_key.contains_key(&sheet.key);
            by_key.entry(&sheet.key).or_insert(sheet);
            let rel = self.keyed(&table.path, &sheet.member, &sheet.key, is_first, Rank::Sheet);
            let Some(tiles) = &self.whole.tiles else { continue };
            let Key([entity, tile]) = &sheet.key;
            let Some((tile, schema)) = self.whole.tile(tile).zip(schemas.get(&**tile)) else {
                let message =
                    format!("{} has no tile schema {}", tiles.path.display(), excerpt(tile));
                self.in_table(Check::Key, &table.path, &sheet.member, message);
                continue;
            };
            if let Some(Err(error)) = schema.as_ref().map(|schema| schema.sheet(entity)) {
                self.in_table(Check::Key, &table.path, &sheet.member, error.to_string());
            }
            rel.inspect(|rel| self.polygon_link(rel, &tile.member.file, entity));
        }
        by_key
    }

    fn polygon_link(&mut self, sheet: &Rel, polygons: &Path, entity: &str) {
        if let Some(section) = self.aggregate(sheet, Rank::Tile, polygons)
            && sheet.ini.value(section, ENTITY) != Some(entity)
        {
            let message = format!("this must be {}", excerpt(entity));
            self.problems.push(Problem::new(
                Check::Aggregate,
                sheet.path(),
                Locus::key(section, ENTITY),
                message,
            ));
        }
    }

    /// Checks that one aggregate of `rel` is marked for `rank` and leads to `file`, and returns it.
    fn aggregate<'r>(&mut self, rel: &'r Rel, rank: Rank, file: &Path) -> Option<&'r str> {
        let leads_there = |named: std::path::PathBuf| {
            named == file || paths::same_file(&metadata_of(&named), &metadata_of(file))
        };
        let (name, shown) = (rank.name(), file.display());
        let (place, message) = match rank.aggregates_in(rel)[..] {
            [section] if rel.file(section, AGGREGATE_FILE).is_some_and(leads_there) => {
                return Some(section);
            }
            [section] => (
                Locus::key(section, AGGREGATE_FILE),
                format!("this must lead to the {name}, {shown}"),
            ),
            [] => (Locus::Whole, format!("no aggregate is marked as its {name}, {shown}")),
            [_, second, ..] => {
                (Locus::section(second), format!("only one aggregate may be marked as the {name}"))
            }
        };
        self.problems.push(Problem::new(Check::Aggregate, rel.path(), place, message));
        None
    }

    fn layers(&mut self, all_series: &HashMap<&Key, &Series>, sheets: &HashMap<&Key, &Sheet>) {
        let (whole, mut seen) = (self.whole, HashSet::new());
        for layer in &whole.layers.rows {
            let (series, sheet) = (all_series.get(&layer.series), sheets.get(&layer.sheet));
            let faults = [
                series.is_none().then(|| {
                    format!("{} has no series {}", whole.series.path.display(), layer.series)
                }),
                sheet.is_none().then(|| {
                    format!("{} has no sheet {}", whole.sheets.path.display(), layer.sheet)
                }),
                (!seen.insert((&layer.series, &layer.sheet))).then(|| {
                    format!(
                        "the series {} has two layers on the sheet {}",
                        layer.series, layer.sheet
                    )
                }),
            ];
            for message in faults.into_iter().flatten() {
                self.in_table(Check::Key, &whole.layers.path, &layer.member, message);
            }
            let Some(rel) = self.open(&whole.layers.path, &layer.member, Rank::Layer) else {
                continue;
            };
            if let Some(sheet) = sheet {
                self.aggregate(&rel, Rank::Sheet, &sheet.member.file);
            }
            let Some(series) = series else { continue };
            self.aggregate(&rel, Rank::Series, &series.member.file);
            if !series.group.is_empty()
                && let Err(error) = Ranges::of_member(&rel, series)
            {
                self.in_metadata(Check::Levels, &rel, RANGES_KEY, error.message().to_owned());
            }
        }
    }
}
