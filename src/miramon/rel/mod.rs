//! REL files: what MiraMon knows of a table or a layer beyond its cells.

mod cardinality;
mod fields;
mod links;
mod odbc;

use std::path::{Path, PathBuf};

use super::ini::{self, Edit, Entry, Ini};
use crate::stream::{Staging, paths};
use crate::table::{Context, Result};

pub use cardinality::Cardinality;
pub use fields::FieldChanges;
pub use links::{DEEPEST_LINKS, Link, MOST_LINKS, Target};
pub use odbc::{OdbcRows, OdbcTarget, attributes, without_secrets};

/// The section that describes the REL's own table.
pub const MAIN_TABLE: &str = "TAULA_PRINCIPAL";
/// What the name of every table's section starts with.
const TABLE_PREFIX: &str = "TAULA_";
const FILE_KEY: &str = "NomFitxer";
const DESCRIPTOR: &str = "descriptor";

/// A REL, and the place from which its paths start.
#[derive(Clone, Debug)]
pub struct Rel {
    path: PathBuf,
    /// Its keys.
    pub ini: Ini,
}

/// The section that describes a field of the main table.
pub fn field_section(field: &str) -> String {
    format!("{MAIN_TABLE}:{}", field.trim())
}

impl Rel {
    /// A REL that is to be written at `path` and holds only its version.
    pub fn new(path: &Path) -> Result<Self> {
        let mut ini = Ini::default();
        ini.set("VERSIO", "Vers", "4")?;
        ini.set("VERSIO", "SubVers", "3")?;
        Ok(Self { path: path.to_owned(), ini })
    }

    /// A new REL for a table that belongs to no layer, and so must be named in it.
    pub fn new_for_table(table: &Path) -> Result<Self> {
        let mut rel = Self::new(&paths::companion_to_write(table, "rel"))?;
        rel.set_file(MAIN_TABLE, FILE_KEY, table)?;
        Ok(rel)
    }

    /// Reads a REL.
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), ini: Ini::open(path)? })
    }

    /// Reads the REL beside a table, unless there is none or it describes another table.
    pub fn of_table(table: &Path) -> Result<Option<Self>> {
        let path = paths::companion(table, "rel").filter(|_| !paths::has_extension(table, "rel"));
        let rel = path.map(|path| Self::open(&path)).transpose()?;
        Ok(rel.filter(|rel| {
            let named = rel.file(MAIN_TABLE, FILE_KEY).filter(|named| named.exists());
            named.is_none_or(|named| paths::same_file(&named, table))
        }))
    }

    /// Where it lies.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its table: the one that it names, or else the one beside it. That may be missing.
    pub fn table(&self) -> PathBuf {
        self.file(MAIN_TABLE, FILE_KEY)
            .or_else(|| paths::companion(&self.path, "dbf"))
            .unwrap_or_else(|| self.path.with_extension("dbf"))
    }

    /// The file that a key names. That may be missing.
    pub fn file(&self, section: &str, key: &str) -> Option<PathBuf> {
        self.ini.value(section, key).map(|written| ini::path::resolve(&self.path, written))
    }

    /// Makes a key name `file`.
    pub fn set_file(&mut self, section: &str, key: &str, file: &Path) -> Result<()> {
        self.ini.set(section, key, &ini::path::relative(&self.path, file)?).in_file(&self.path)
    }

    /// The label of a field of its table, in the REL's first language or else in any.
    pub fn descriptor(&self, field: &str) -> Option<&str> {
        let section = field_section(field);
        let languages = ini::items(self.ini.get("METADADES", "MDIdiom").unwrap_or(""));
        let translated = languages.chain(["cat", "spa", "eng"]);
        let keys = translated.map(|language| format!("{DESCRIPTOR}_{language}"));
        std::iter::once(DESCRIPTOR.to_owned())
            .chain(keys)
            .find_map(|key| self.ini.get(&section, &key).filter(|label| !label.is_empty()))
    }

    /// Labels a field of its table. An empty label removes the one that it has.
    pub fn set_descriptor(&mut self, field: &str, label: &str) -> Result<()> {
        if label.is_empty() {
            self.ini.remove(&field_section(field), DESCRIPTOR);
            return Ok(());
        }
        self.ini.set(&field_section(field), DESCRIPTOR, label).in_field(field).in_file(&self.path)
    }

    /// Makes it the REL of `copy`, a copy of its table. Its other paths still lead where they did.
    fn move_to(&mut self, copy: &Path) -> Result<()> {
        let old = std::mem::replace(&mut self.path, paths::companion_to_write(copy, "rel"));
        if !paths::same_file(paths::folder_of(&old), paths::folder_of(&self.path)) {
            self.ini.edit_entries(|entry| {
                if !names_file(entry) {
                    return Ok(Edit::Keep);
                }
                let file = ini::path::resolve(&old, entry.value);
                ini::path::relative(&self.path, &file).map(Edit::Replace)
            })?;
        }
        match self.ini.value(MAIN_TABLE, FILE_KEY) {
            Some(_) => self.set_file(MAIN_TABLE, FILE_KEY, copy),
            None => Ok(()),
        }
    }

    /// Adds it to `staging`.
    pub fn stage(&self, staging: &mut Staging) -> Result<()> {
        self.ini.stage(&self.path, staging)
    }
}

/// Whether a key names a file that the REL needs. Its lineage only tells of files.
fn names_file(Entry { section, key, value }: Entry) -> bool {
    let key = key.to_ascii_lowercase();
    let is_file_key = key == "arcsource"
        || key.starts_with("ciclat")
        || key.contains("fitxer")
        || key.ends_with("paleta")
        || key.eq_ignore_ascii_case(odbc::FILE);
    is_file_key
        && !value.is_empty()
        && !value.starts_with('<')
        && ini::after(section, "QUALITY").is_none()
}
