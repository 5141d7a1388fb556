//! Choosing layer-sheets.

use std::collections::HashSet;

use super::tiles::TileSchema;
use super::{Key, LayerSheet, Multiseries};
use crate::geom::Bounds;
use crate::geom::sorting;
use crate::table::{Error, Result, excerpt, names};

/// What a layer-sheet must be: one of each list that is not empty, in any letter case.
#[derive(Clone, Debug, Default)]
pub struct Selection<'a> {
    /// Subjects.
    pub subjects: Vec<&'a str>,
    /// Dates or versions.
    pub dates: Vec<&'a str>,
    /// Sheets.
    pub sheets: Vec<&'a str>,
    /// Tile schemas.
    pub tiles: Vec<&'a str>,
    /// A box that the polygon of its sheet must meet.
    pub area: Option<Bounds>,
}

impl Multiseries {
    /// The layer-sheets of a selection, in the order of the main table.
    pub fn select(&self, selection: &Selection) -> Result<Vec<&LayerSheet>> {
        let mut chosen: Vec<_> = self.layers.rows.iter().collect();
        self.narrow(&mut chosen, "subject", &selection.subjects, |layer| &layer.series.0[0])?;
        self.narrow(&mut chosen, "date", &selection.dates, |layer| &layer.series.0[1])?;
        self.narrow(&mut chosen, "sheet", &selection.sheets, |layer| &layer.sheet.0[0])?;
        self.narrow(&mut chosen, "tile schema", &selection.tiles, |layer| &layer.sheet.0[1])?;
        if let Some(area) = selection.area {
            let met =
                self.sheets_that_meet(area, chosen.iter().map(|layer| &layer.sheet).collect())?;
            chosen.retain(|layer| met.contains(&layer.sheet));
        }
        Ok(chosen)
    }

    /// A value that no layer-sheet has at all is taken for a slip.
    fn narrow(
        &self,
        chosen: &mut Vec<&LayerSheet>,
        what: &str,
        wanted: &[&str],
        value: fn(&LayerSheet) -> &str,
    ) -> Result<()> {
        let known = || self.layers.rows.iter().map(value);
        if let Some(unknown) = wanted.iter().find(|name| !known().any(|own| names::same(own, name)))
        {
            let hint = names::suggest(unknown, known()).unwrap_or_default();
            let reason = format!("no layer-sheet has the {what} {}{hint}", excerpt(unknown));
            return Err(Error::data(reason).in_file(&self.layers.path));
        }
        chosen.retain(|layer| {
            wanted.is_empty() || wanted.iter().any(|name| names::same(value(layer), name))
        });
        Ok(())
    }

    fn sheets_that_meet<'a>(
        &self,
        area: Bounds,
        mut sheets: Vec<&'a Key>,
    ) -> Result<HashSet<&'a Key>> {
        sorting::sort_by_key(&mut sheets, |&Key([sheet, tile])| (tile, sheet));
        sheets.dedup();
        let mut met = HashSet::new();
        for sheets in sheets.chunk_by(|left, right| left.0[1] == right.0[1]) {
            let name = &sheets[0].0[1];
            let tile = self.tile(name).ok_or_else(|| {
                let reason =
                    format!("no table gives the polygons of the tile schema {}", excerpt(name));
                Error::data(reason).in_file(self.rel.path())
            })?;
            let schema = TileSchema::open(&tile.member.file)?;
            for &sheet in sheets {
                if schema.sheet(&sheet.0[0])?.meets(area) {
                    met.insert(sheet);
                }
            }
        }
        Ok(met)
    }
}
