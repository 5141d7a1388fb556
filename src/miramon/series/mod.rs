//! Multiseries: one cartographic product, cut into series by subject and date, and into sheets.
//!
//! The layer of one series on one sheet is a layer-sheet. The main table lists those; a second
//! lists the series, a third the sheets, and a fourth the polygon files of the tile schemas.

mod build;
mod check;
mod fields;
mod inherit;
mod kinship;
mod order;
mod select;
mod tiles;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::companions::sibling;
use super::rel::{Rel, Target};
use crate::stream::windows;
use crate::stream::{ReadOptions, Reader};
use crate::table::{Error, Result, excerpt};
use fields::{Concept, Row};

pub use build::{Blueprint, build};
pub use inherit::{Inherited, effective_metadata};
pub use kinship::Rank;
pub use order::Stroke;
pub use select::Selection;

/// A combined key: subject and date, or sheet and tile schema.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub [String; 2]);

impl Key {
    /// The `FileIdentifier` of the series or sheet with this key.
    fn identifier(&self) -> String {
        self.0.join("_")
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} and {}", excerpt(&self.0[0]), excerpt(&self.0[1]))
    }
}

/// A record of one of the tables, and the file that it names.
#[derive(Clone, Debug)]
pub struct Member {
    /// Its number.
    pub record: u64,
    /// The file, which may be missing.
    pub file: PathBuf,
}

/// The layer of one series on one sheet.
#[derive(Clone, Debug)]
pub struct LayerSheet {
    /// Its graphic file.
    pub member: Member,
    /// Its subject and date.
    pub series: Key,
    /// Its sheet and tile schema.
    pub sheet: Key,
}

#[derive(Clone, Debug)]
struct Series {
    member: Member,
    key: Key,
    /// The partial multiseries that it is drawn with, or nothing.
    group: String,
    /// That group's number of levels, as it is written.
    levels: String,
}

#[derive(Clone, Debug)]
struct Sheet {
    member: Member,
    key: Key,
}

#[derive(Clone, Debug)]
struct Tile {
    member: Member,
    name: String,
}

/// One of the tables, with its records.
#[derive(Clone, Debug)]
struct Table<T> {
    path: PathBuf,
    rows: Vec<T>,
}

impl<T> Table<T> {
    /// Reads a table that has the `required` fields, and whose paths start at `holder`.
    fn read(
        path: &Path,
        holder: &Path,
        required: &[Concept],
        make: impl Fn(Member, &Row) -> T,
    ) -> Result<Self> {
        let rows = fields::read(Reader::open(path, &ReadOptions::default())?, required)?;
        let rows = rows.iter().map(|row| make(row.member(holder), row)).collect();
        Ok(Self { path: path.to_owned(), rows })
    }
}

/// A multiseries, with its tables read.
#[derive(Debug)]
pub struct Multiseries {
    rel: Rel,
    layers: Table<LayerSheet>,
    /// From the top of the display down.
    series: Table<Series>,
    sheets: Table<Sheet>,
    tiles: Option<Table<Tile>>,
}

/// Whether a REL says that it is that of a multiseries.
pub fn is_multiseries(rel: &Rel) -> bool {
    Rank::of(rel) == Some(Rank::Multiseries)
}

impl Multiseries {
    /// Reads the multiseries with this REL.
    pub fn from_rel(rel: Rel) -> Result<Self> {
        use Concept::{Date, Group, Levels, Sheet as SheetId, Subject, Tile};
        let tables = Tables::find(&rel)?;
        let layers = Table::read(
            &rel.table(),
            rel.path(),
            &[Subject, Date, SheetId, Tile],
            |member, row| LayerSheet { member, series: row.series(), sheet: row.sheet() },
        )?;
        let path = tables.required(Subject, "series", "_TemaData.dbf")?;
        let mut rows =
            fields::read(Reader::open(path, &ReadOptions::default())?, &[Subject, Date])?;
        fields::put_in_order(&mut rows, path)?;
        let series = rows.iter().map(|row| Series {
            member: row.member(rel.path()),
            key: row.series(),
            group: row[Group].to_owned(),
            levels: row[Levels].to_owned(),
        });
        let series = Table { path: path.to_owned(), rows: series.collect() };
        let path = tables.required(SheetId, "sheets", "_FullTall.dbf")?;
        let sheets = Table::read(path, rel.path(), &[SheetId, Tile], |member, row| Sheet {
            member,
            key: row.sheet(),
        })?;
        // This table may serve several multiseries, so its paths start at itself.
        let tile = |member, row: &Row| self::Tile { member, name: row[Tile].to_owned() };
        let tiles = tables
            .by_key
            .get(&Tile)
            .map(|path| Table::read(path, path, &[Tile], tile))
            .transpose()?;
        Ok(Self { layers, series, sheets, tiles, rel })
    }

    /// Its title, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.rel.title()
    }

    /// Each table, with the files that it names.
    pub fn members(&self) -> Vec<(&Path, Vec<&Member>)> {
        fn of<T>(table: &Table<T>, member: fn(&T) -> &Member) -> (&Path, Vec<&Member>) {
            (&table.path, table.rows.iter().map(member).collect())
        }
        let mut all = vec![
            of(&self.layers, |row| &row.member),
            of(&self.series, |row| &row.member),
            of(&self.sheets, |row| &row.member),
        ];
        all.extend(self.tiles.iter().map(|tiles| of(tiles, |row| &row.member)));
        all
    }

    fn tile(&self, name: &str) -> Option<&Tile> {
        self.tiles.as_ref()?.rows.iter().find(|tile| tile.name == name)
    }
}

/// The tables beside the main one: those that the REL links to, or else those with the usual names.
struct Tables<'a> {
    rel: &'a Rel,
    /// By the first of subject, sheet and tile that they have a field for.
    by_key: HashMap<Concept, PathBuf>,
}

impl<'a> Tables<'a> {
    fn find(rel: &'a Rel) -> Result<Self> {
        let mut candidates = Vec::new();
        let mut links = rel.links()?;
        while let Some(link) = links.pop() {
            if let (Target::Table(table), true) = (link.target, Concept::is_key(&link.key)) {
                candidates.push(table);
            }
            links.extend(link.links);
        }
        let endings = ["_TemaData", "_SubjectData", "_ThemeDate", "_FullTall", "_Tall"];
        let usual = endings.iter().map(|ending| sibling(rel.path(), &format!("{ending}.dbf")));
        candidates.extend(
            usual.chain([windows::resolve(rel.path(), "Tall.dbf")]).filter(|table| table.is_file()),
        );
        let mut by_key = HashMap::new();
        for table in candidates {
            let reader = Reader::open(&table, &ReadOptions::default())?;
            let mut keys = [Concept::Subject, Concept::Sheet, Concept::Tile].into_iter();
            let has = |concept: &Concept| concept.column(reader.schema()).is_some();
            if let Some(key) = keys.find(has).filter(|_| has(&Concept::File)) {
                by_key.entry(key).or_insert(table);
            }
        }
        Ok(Self { rel, by_key })
    }

    fn required(&self, key: Concept, what: &str, ending: &str) -> Result<&Path> {
        self.by_key.get(&key).map(PathBuf::as_path).ok_or_else(|| {
            let usual = sibling(self.rel.path(), ending);
            let reason = format!(
                "this is no multiseries: it links to no table of {what}, and {} is missing",
                usual.display()
            );
            Error::data(reason).in_file(self.rel.path())
        })
    }
}
