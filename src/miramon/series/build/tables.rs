//! Writing the tables of a multiseries, and linking them in its REL.

use std::path::{Path, PathBuf};

use super::Builder;
use crate::miramon::companions::sibling;
use crate::miramon::listing::{Cell, Listing};
use crate::miramon::rel::{Cardinality, FILE_KEY, Link, MAIN_TABLE, Rel, Target};
use crate::miramon::series::Key;
use crate::miramon::series::fields::Concept::{
    self, Date, File, Group, Levels, Order, Sheet, Subject, Tile,
};
use crate::stream::windows;
use crate::stream::{Destination, Staging};
use crate::table::{Kind, Result};

/// What the names of the tables end in: those of layer-sheets, series, sheets and tile schemas.
pub const ENDINGS: [&str; 4] = [".dbf", "_TemaData.dbf", "_FullTall.dbf", "_Tall.dbf"];
/// The name of [`Concept::Sheet`] in the table of sheets.
const SHEET_KEY: &str = "ID_FULL";

fn cells(Key([first, second]): &Key) -> [Cell; 2] {
    [first.as_str().into(), second.as_str().into()]
}

impl Builder<'_> {
    fn file(&self, file: &Path) -> Result<Cell> {
        windows::relative(self.path, file).map(Cell::Text)
    }

    pub(super) fn stage_tables(&self, rel: &mut Rel) -> Result<Staging> {
        let [main, series, sheets, tiles] = ENDINGS.map(|ending| sibling(self.path, ending));
        let mut staging = self.layer_table()?.stage(Destination::file(&main))?;
        staging.merge(self.series_table()?.stage(Destination::file(&series))?);
        staging.merge(self.sheet_table()?.stage(Destination::file(&sheets))?);
        // A REL can only link by one field of each combined key.
        let link = |field: Concept, table: PathBuf, key: &str, cardinality, links| Link {
            field: field.name().to_owned(),
            target: Target::Table(table),
            key: key.to_owned(),
            cardinality,
            links,
        };
        let mut from_sheets = Vec::new();
        if !self.tiles.is_empty() {
            staging.merge(self.tile_table()?.stage(Destination::file(&tiles))?);
            from_sheets.push(link(Tile, tiles, Tile.name(), Cardinality::THESAURUS, Vec::new()));
        }
        let links = [
            link(Subject, series, Subject.name(), Cardinality::ANY, Vec::new()),
            link(Sheet, sheets, SHEET_KEY, Cardinality::ANY, from_sheets),
        ];
        rel.set_file(MAIN_TABLE, FILE_KEY, &main)?;
        if !rel.links().is_ok_and(|present| links.iter().all(|link| present.contains(link))) {
            rel.remove_links(Concept::is_key)?;
            links.iter().try_for_each(|link| rel.add_link(link))?;
        }
        Ok(staging)
    }

    fn layer_table(&self) -> Result<Listing<5>> {
        let rows = self.plan.layers.iter().map(|layer| {
            let ([subject, date], [sheet, tile]) =
                (cells(&layer.row.series()), cells(&layer.row.sheet()));
            Ok([self.file(&layer.file)?, subject, date, sheet, tile])
        });
        let names = [File, Subject, Date, Sheet, Tile].map(Concept::name);
        Ok(Listing::of_text(names, rows.collect::<Result<Vec<_>>>()?))
    }

    fn series_table(&self) -> Result<Listing<6>> {
        let rows =
            self.plan.series_in_order().into_iter().zip(1..).map(|(series, place): (_, u64)| {
                let ([subject, date], group) = (cells(&series.key), series.group.as_str());
                let levels = Cell::Number(self.levels.get(group).map(|&count| count as u64));
                Ok([subject, date, self.file(&series.rel)?, place.into(), group.into(), levels])
            });
        let field = |concept: Concept| {
            (
                concept.name(),
                if matches!(concept, Order | Levels) { Kind::Numeric } else { Kind::Text },
            )
        };
        Ok(Listing::new(
            [Subject, Date, File, Order, Group, Levels].map(field),
            rows.collect::<Result<Vec<_>>>()?,
        ))
    }

    fn sheet_table(&self) -> Result<Listing<3>> {
        let rows = self.plan.sheets.entries.iter().map(|planned| {
            let [sheet, tile] = cells(&planned.key);
            Ok([sheet, tile, self.file(&planned.rel)?])
        });
        Ok(Listing::of_text(
            [SHEET_KEY, Tile.name(), File.name()],
            rows.collect::<Result<Vec<_>>>()?,
        ))
    }

    fn tile_table(&self) -> Result<Listing<2>> {
        let rows = self.tiles.iter().map(|(&name, file)| Ok([name.into(), self.file(file)?]));
        Ok(Listing::of_text([Tile, File].map(Concept::name), rows.collect::<Result<Vec<_>>>()?))
    }
}
