//! Every file that a map, a layer or a multiseries leads to.

mod check;
mod makefile;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::companions::companions;
use super::map::Map;
use super::problem::{Locus, Problem};
use super::rel::{MAIN_TABLE, Rel};
use super::series::{self, Multiseries};
use crate::format::ini::{self, Ini};
use crate::miramon::references::Reference;
use crate::stream::windows;
use crate::stream::{ReadOptions, Reader, paths};
use crate::table::Caseless;
use crate::table::{Column, Context, Error, Family, Result, names, notice};

/// A link from one file to another.
#[derive(Clone, Debug)]
pub struct Need {
    target: usize,
    /// The key or record that names it; the whole file for a companion.
    pub place: Locus,
}

/// The cells of a field that name one file by its absolute path.
#[derive(Clone, Debug)]
pub struct AbsoluteLink {
    /// The position of the field.
    pub field: usize,
    /// What the cells hold.
    pub written: String,
    /// Where it leads.
    pub need: Need,
}

/// A file that is needed.
#[derive(Clone, Debug)]
pub struct Dependency {
    /// Its path, by the way that first led to it.
    pub path: PathBuf,
    /// Its path from the root.
    pub absolute: PathBuf,
    /// Its bytes, unless it is missing.
    pub size: Option<u64>,
    /// Whether the search started at it.
    pub is_entry: bool,
    /// The files that it needs in turn.
    pub needs: Vec<Need>,
    /// Those of them that its cells name by absolute path.
    pub absolute_links: Vec<AbsoluteLink>,
    /// Why its links could not all be read.
    fault: Option<Error>,
}

impl Dependency {
    /// Whether it is a REL or a map.
    pub fn has_keys(&self) -> bool {
        ["rel", "mmm"].iter().any(|extension| paths::has_extension(&self.path, extension))
    }
}

/// Files and their links, the entries first.
#[derive(Debug, Default)]
pub struct Dependencies {
    files: Vec<Dependency>,
    by_path: HashMap<PathBuf, usize>,
    /// Tables whose cells have been searched for symbols.
    symbol_tables: HashSet<usize>,
    follows_absolute_cells: bool,
}

impl Dependencies {
    /// Follows every link from `entries`, which must exist.
    pub fn of(entries: &[&Path]) -> Result<Self> {
        Self::following(entries, false)
    }

    /// The same, with a say on the absolute paths in cells, which may lead to any file at all.
    pub fn following(entries: &[&Path], follows_absolute_cells: bool) -> Result<Self> {
        let mut all = Self { follows_absolute_cells, ..Self::default() };
        for entry in entries {
            if !entry.metadata().in_file(entry)?.is_file() {
                return Err(Error::data("this is not a regular file").in_file(entry));
            }
            let index = all.intern(entry)?;
            all.files[index].is_entry = true;
        }
        let mut next = 0;
        while let Some(file) = all.files.get(next) {
            if file.size.is_some() {
                all.files[next].fault = all.visit(next).err();
            }
            next += 1;
        }
        Ok(all)
    }

    /// The files.
    pub fn iter(&self) -> impl Iterator<Item = &Dependency> {
        self.files.iter()
    }

    /// The file at the far end of a link.
    pub fn target(&self, need: &Need) -> &Dependency {
        &self.files[need.target]
    }

    /// Each link that leads to no file.
    pub fn missing(&self) -> impl Iterator<Item = Problem> {
        self.iter().flat_map(|file| {
            let broken = file.needs.iter().filter(|need| self.target(need).size.is_none());
            broken.map(|need| {
                Problem::missing(&file.path, need.place.clone(), &self.target(need).path)
            })
        })
    }

    /// Fails if some file could not be read, so that its links are not known.
    pub fn complete(self) -> Result<Self> {
        match self.files.iter().find_map(|file| file.fault.clone()) {
            Some(fault) => Err(fault),
            None => Ok(self),
        }
    }

    fn intern(&mut self, path: &Path) -> Result<usize> {
        let absolute = windows::absolute(path)?;
        Ok(*self.by_path.entry(absolute.clone()).or_insert_with(|| {
            let size =
                path.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
            let (path, needs) = (path.to_owned(), Vec::new());
            self.files.push(Dependency {
                path,
                absolute,
                size,
                is_entry: false,
                needs,
                absolute_links: Vec::new(),
                fault: None,
            });
            self.files.len() - 1
        }))
    }

    fn link(&mut self, holder: usize, place: Locus, file: &Path) -> Result<usize> {
        let target = self.intern(file)?;
        self.files[holder].needs.push(Need { target, place });
        Ok(target)
    }

    fn visit(&mut self, index: usize) -> Result<()> {
        let path = self.files[index].path.clone();
        for companion in companions(&path) {
            self.link(index, Locus::Whole, &companion)?;
        }
        if paths::has_extension(&path, "mmm") {
            let map = Map::open(&path)?;
            self.follow_keys(index, &map.ini, &map.ignored_sections())?;
        } else if paths::has_extension(&path, "rel") {
            let rel = Rel::open(&path)?;
            self.follow_keys(index, &rel.ini, &HashSet::new())?;
            self.follow_hyperlinks(&rel)?;
            // One sheet leads to its multiseries, but does not need all the others.
            if self.files[index].is_entry && series::is_multiseries(&rel) {
                self.follow_multiseries(index, &Multiseries::from_rel(rel)?)?;
            }
        }
        Ok(())
    }

    fn follow_keys(&mut self, holder: usize, keys: &Ini, ignored: &HashSet<String>) -> Result<()> {
        let path = self.files[holder].path.clone();
        for entry in keys.entries().filter(|entry| !ignored.contains(&entry.section.caseless())) {
            let Some(Reference { file }) = Reference::of(entry, &path) else { continue };
            let target = self.link(holder, Locus::key(entry.section, entry.key), &file)?;
            let names_symbols = entry.key.caseless().contains("simb");
            if names_symbols
                && paths::has_extension(&file, "dbf")
                && self.symbol_tables.insert(target)
            {
                self.follow_cells(&file, |column| column.kind.family() == Family::Text)?;
            }
        }
        Ok(())
    }

    fn follow_hyperlinks(&mut self, rel: &Rel) -> Result<()> {
        let flagged =
            rel.ini.sections().filter(|name| rel.ini.flag(name, "EsHipervincle") == Some(true));
        let fields: Vec<_> =
            flagged.filter_map(|name| ini::after(name, MAIN_TABLE)?.strip_prefix(':')).collect();
        if fields.is_empty() {
            return Ok(());
        }
        self.follow_cells(&rel.table(), |column| {
            fields.iter().any(|field| names::same(field, &column.name))
        })
    }

    /// Links a table to the files that some of its fields name. Other values are only text.
    fn follow_cells(&mut self, table: &Path, wanted: impl Fn(&Column) -> bool) -> Result<()> {
        if !table.is_file() {
            return Ok(());
        }
        let holder = self.intern(table)?;
        let mut reader = Reader::open(table, &ReadOptions::default())?;
        let columns: Vec<_> =
            reader.schema().columns().iter().filter(|c| wanted(c)).cloned().collect();
        let mut seen = HashSet::new();
        reader.for_each(|record| {
            for column in &columns {
                let name = column.value(record).to_string();
                if ini::is_url(&name) || !name.contains('.') || !seen.insert((column.index(), name.clone())) {
                    continue;
                }
                let file = windows::resolve(table, name.trim());
                if windows::is_absolute(name.trim()) && self.follows_absolute_cells {
let need = Need { target: self.link(holder, Locus::Record(record.number), &file)?, place: Locus::Record(record.number) };
let link = file.is_file().then_some(AbsoluteLink { field: column.index(), written: name, need });
self.files[holder].absolute_links.extend(link);
} else if windows::is_absolute(name.trim()) {
                    static SAID: notice::Once = notice::Once::new();
                    let reason = "an absolute path in a cell is not followed; make it relative, or pack with --absolute-links";
                    SAID.warn(|| column.error(record, reason).in_file(table));
                } else if file.is_file() {
                    self.link(holder, Locus::Record(record.number), &file)?;
                }
            }
            Ok(())
        })
    }

    fn follow_multiseries(&mut self, holder: usize, multiseries: &Multiseries) -> Result<()> {
        for (table, members) in multiseries.members() {
            let table = self.link(holder, Locus::Whole, table)?;
            for member in members {
                self.link(table, Locus::Record(member.record), &member.file)?;
            }
        }
        Ok(())
    }
}
