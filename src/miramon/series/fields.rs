//! The fields of the tables of a multiseries, under their English and Catalan names.

use std::ops::Index;
use std::path::Path;

use super::{Key, Member};
use crate::geom::sorting;
use crate::stream::Reader;
use crate::stream::windows;
use crate::table::{Column, Error, Result, Schema, excerpt, notice};

/// What a field stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Concept {
    File,
    Subject,
    Date,
    Sheet,
    Tile,
    /// The place of a series in the display.
    Order,
    /// The name of a partial multiseries.
    Group,
    /// How many levels that has.
    Levels,
    /// The elements of a layer-sheet at each level. Only the input of a build has it.
    Ranges,
}

use Concept::*;

const ALL: [Concept; 9] = [File, Subject, Date, Sheet, Tile, Order, Group, Levels, Ranges];

impl Concept {
    fn spellings(self) -> &'static [&'static str] {
        match self {
            File => &["FILE", "FITXER"],
            Subject => &["ID_SUBJECT", "ID_TEMA"],
            Date => &["ID_DATA", "ID_DATE"],
            Sheet => &["ID_SHEET", "ID_FULL"],
            Tile => &["ID_TILE", "ID_TALL"],
            Order => &["ORDERSERIE", "ORDRESERIE", "ORDRESERIES"],
            Group => &["MS_PARCIAL"],
            Levels => &["NIV_MS_PAR"],
            Ranges => &["RANGES"],
        }
    }

    /// The name of the field in what we write.
    pub fn name(self) -> &'static str {
        self.spellings()[0]
    }

    pub fn column(self, schema: &Schema) -> Option<&Column> {
        self.spellings().iter().find_map(|name| schema.find(name))
    }

    /// Whether a field is part of one of the combined keys.
    pub fn is_key(field: &str) -> bool {
        let mut names = [Subject, Date, Sheet, Tile].into_iter().flat_map(Self::spellings);
        names.any(|name| name.eq_ignore_ascii_case(field))
    }
}

/// A record as text. A field that the table lacks is empty.
#[derive(Clone, Debug)]
pub struct Row {
    pub number: u64,
    cells: [String; ALL.len()],
}

impl Index<Concept> for Row {
    type Output = str;

    fn index(&self, concept: Concept) -> &str {
        self.cells[concept as usize].trim()
    }
}

impl Row {
    pub fn series(&self) -> Key {
        Key([self[Subject].to_owned(), self[Date].to_owned()])
    }

    pub fn sheet(&self) -> Key {
        Key([self[Sheet].to_owned(), self[Tile].to_owned()])
    }

    /// The record with its file, whose path starts at `holder`.
    pub fn member(&self, holder: &Path) -> Member {
        Member { record: self.number, file: windows::resolve(holder, &self[File]) }
    }
}

/// The records of a table that must have a file and the `required` fields.
pub fn read(mut reader: Reader, required: &[Concept]) -> Result<Vec<Row>> {
    let columns = ALL.map(|concept| concept.column(reader.schema()).cloned());
    if let Some(lacking) = [File].iter().chain(required).find(|&&at| columns[at as usize].is_none())
    {
        let reason =
            format!("a multiseries needs a field {} here", lacking.spellings().join(" or "));
        return Err(Error::data(reason).in_file(reader.name()));
    }
    let mut rows = Vec::new();
    reader.for_each(|record| {
        if record.is_deleted() {
            notice::deleted_records("used", record.number);
        }
        let cell = |column: &Option<Column>| {
            column.as_ref().map(|column| column.value(record).to_string()).unwrap_or_default()
        };
        rows.push(Row { number: record.number, cells: columns.each_ref().map(cell) });
        Ok(())
    })?;
    Ok(rows)
}

/// Sorts the records of `table` by their order field. Those that leave it blank stay last.
pub fn put_in_order(rows: &mut [Row], table: &Path) -> Result<()> {
    let place =
        |row: &Row| if row[Order].is_empty() { Ok(f64::INFINITY) } else { row[Order].parse() };
    if let Some(row) = rows.iter().find(|row| place(row).is_err()) {
        let error = Error::data(format!("{} is not a number", excerpt(&row[Order])));
        return Err(error.in_field(Order.name()).at_record(row.number).in_file(table));
    }
    sorting::sort_by(rows, |left, right| {
        place(left).unwrap_or(0.0).total_cmp(&place(right).unwrap_or(0.0))
    });
    Ok(())
}
