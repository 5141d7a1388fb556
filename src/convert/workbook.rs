//! Reading xlsx, xls and ods.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use calamine::{Data, DataRef, Ods, Reader as _, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};

use super::archive::Archive;
use super::compression::Allowance;
use super::sheet::Sheet;
use super::{damaged, pick};
use crate::stream::{ReadOptions, Reader};
use crate::table::{Error, Result, excerpt, notice};

/// The error for a sheet with no cells.
pub const EMPTY_SHEET: &str = "the sheet is empty";

pub(super) struct Workbook {
    book: Sheets<BufReader<File>>,
    allowance: Allowance,
}

impl Workbook {
    pub fn xls(file: File) -> Result<Self> {
        let allowance = Allowance::new(file.metadata()?.len());
        Ok(Self { book: Sheets::Xls(Xls::new(BufReader::new(file)).map_err(damaged)?), allowance })
    }

    /// The workbook that an archive is, if it is one.
    pub fn in_archive(archive: &Archive) -> Result<Option<Self>> {
        let file = || archive.checked_file().map(BufReader::new);
        let book = if archive.has("xl/workbook.bin") {
            Sheets::Xlsb(Xlsb::new(file()?).map_err(damaged)?)
        } else if archive.has("xl/workbook.xml") {
            Sheets::Xlsx(Xlsx::new(file()?).map_err(damaged)?)
        } else if archive.has("mimetype") && archive.has("content.xml") {
            Sheets::Ods(Ods::new(file()?).map_err(damaged)?)
        } else {
            return Ok(None);
        };
        Ok(Some(Self { book, allowance: Allowance::new(archive.size()?) }))
    }

    fn worksheets(&self) -> impl Iterator<Item = &calamine::Sheet> {
        self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet)
    }

    pub fn sheets(&self) -> Vec<String> {
        self.worksheets().map(|sheet| sheet.name.clone()).collect()
    }

    /// Opens the sheet that `--sheet` picks, or else the first that is visible and not empty.
    pub fn read(mut self, file: &Path, options: &ReadOptions) -> Result<Reader> {
        let mut names = self.sheets();
        let count = names.len();
        if options.sheet.is_some() {
            names = vec![names.swap_remove(pick(&names, options.sheet.as_deref())?)];
        } else {
            let hidden = self.worksheets().filter(|sheet| sheet.visible != SheetVisible::Visible);
            let hidden: Vec<_> = hidden.map(|sheet| &sheet.name).collect();
            names.sort_by_key(|name| hidden.contains(&name));
        }
        for name in &names {
            let sheet = self.load(name, file)?;
            if sheet.is_empty() {
                continue;
            } else if count > 1 && options.sheet.is_none() {
                let note = format!(
                    "it has {count} sheets, and {} is read; --sheet picks another",
                    excerpt(name)
                );
                notice::warn(Error::data(note).in_file(file));
            }
            return sheet.into_reader(file, options);
        }
        Err(Error::data(if names.len() == 1 { EMPTY_SHEET } else { "its sheets are all empty" }))
    }

    fn load(&mut self, name: &str, file: &Path) -> Result<Sheet> {
        static UNCALCULATED: notice::Once = notice::Once::new();
        let mut sheet = Sheet::new(self.allowance);
        if let Sheets::Xlsx(book) = &mut self.book {
            let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                if cell.formula.is_some() && cell.value == DataRef::Empty {
                    let note = "formulas with no stored value are read as blanks; save the workbook from a spreadsheet program first";
                    UNCALCULATED.warn(|| Error::data(note).in_file(file));
                }
                sheet.push(cell.pos.0, cell.pos.1, &cell.value)?;
            }
            return Ok(sheet);
        }
        for (row, column, cell) in self.book.worksheet_range(name).map_err(damaged)?.used_cells() {
            sheet.push(row as u32, column as u32, &borrowed(cell))?;
        }
        Ok(sheet)
    }
}

fn borrowed(cell: &Data) -> DataRef<'_> {
    match cell {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) => DataRef::SharedString(text),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::DateTimeIso(moment) => DataRef::DateTimeIso(moment.clone()),
        Data::DurationIso(span) => DataRef::DurationIso(span.clone()),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}
