//! REL files: what MiraMon knows of a table or a layer beyond its cells.

mod cardinality;
mod fields;
mod linked_field;
mod links;
mod odbc;

use std::path::{Path, PathBuf};

use crate::format::ini::{self, Ini};
use crate::geom::Bounds;
use crate::geom::sorting;
use crate::miramon::references::move_paths;
use crate::stream::IniFile;
use crate::stream::windows;
use crate::stream::{Input, Staging, paths};
use crate::table::{Context, Error, Result, notice};

pub use cardinality::Cardinality;
pub use fields::FieldChanges;
pub use links::{CARDINALITY, DEEPEST_LINKS, Link, MOST_LINKS, Target};
pub use odbc::{OdbcRows, OdbcTarget, attributes, is_secret, without_secrets};

/// The section that describes the REL's own table.
pub const MAIN_TABLE: &str = "TAULA_PRINCIPAL";
/// What the name of every table's section starts with.
const TABLE_PREFIX: &str = "TAULA_";
/// The key that names the file of a table.
pub const FILE_KEY: &str = "NomFitxer";
/// The section and the key of the title.
pub const TITLE: [&str; 2] = ["IDENTIFICATION", "DatasetTitle"];
/// The section of the reference system, in a map too.
pub const SYSTEM: &str = "SPATIAL_REFERENCE_SYSTEM:HORIZONTAL";
/// The key there that names it.
pub const SYSTEM_NAME: &str = "HorizontalSystemIdentifier";
/// The section of a layer's box.
pub const EXTENT: &str = "EXTENT";
/// The keys of a box.
pub const BOX_KEYS: [&str; 4] = ["MinX", "MaxX", "MinY", "MaxY"];
const IDENTIFIER: &str = "IdGrafic";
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

/// The keys and values of a box; none if it is empty.
pub fn box_keys(bounds: Bounds) -> impl Iterator<Item = (&'static str, String)> {
    let edges = [bounds.min_x, bounds.max_x, bounds.min_y, bounds.max_y];
    BOX_KEYS.into_iter().zip(edges.map(|edge| edge.to_string())).filter(move |_| !bounds.is_empty())
}

/// The section of the table that a section is about, or about one of whose fields it is.
fn table_of(section: &str) -> &str {
    section.split_once(':').map_or(section, |(table, _)| table)
}

impl Rel {
    /// A REL that is to be written at `path` and holds only its version.
    pub fn new(path: &Path) -> Result<Self> {
        let mut ini = Ini::default();
        ini.set("VERSIO", "Vers", "4")?;
        ini.set("VERSIO", "SubVers", "3")?;
        Ok(Self { path: path.to_owned(), ini })
    }

    /// A new REL that is to hold metadata, as that of a layer or a series does.
    pub fn new_with_metadata(path: &Path) -> Result<Self> {
        let mut rel = Self::new(path)?;
        rel.ini.set("VERSIO", "VersMetaDades", "5")?;
        rel.ini.set("VERSIO", "SubVersMetaDades", "0").map(|()| rel)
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
        let Some(path) = path else { return Ok(None) };
        // Other programs use the extension too, and their files must not lock the table up.
        let ignore = |error: Error| {
            notice::warn(Error::data(format!("ignored: {}", error.message())).in_file(&path))
        };
        let rel = Ini::read(Input::open(&path)?).map_err(ignore).ok().map(|ini| Self { path, ini });
        let rel = rel.filter(|rel| {
            let named = rel.file(MAIN_TABLE, FILE_KEY).filter(|named| named.exists());
            named.is_none_or(|named| paths::same_file(&named, table))
        });
        Ok(rel.inspect(|rel| rel.ini.warn_if_garbled(&rel.path)))
    }

    /// The RELs that can be read in the folder of `file`, in order of name.
    pub fn all_beside(file: &Path) -> impl Iterator<Item = Self> {
        let entries = paths::folder_of(file).read_dir().into_iter().flatten().flatten();
        let files = entries.map(|entry| file.with_file_name(entry.file_name()));
        let mut rels: Vec<_> =
            files.filter(|path| paths::has_extension(path, "rel") && path.is_file()).collect();
        sorting::sort_by(&mut rels, PathBuf::cmp);
        rels.into_iter().filter_map(|path| Self::open(&path).ok())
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
        self.ini.value(section, key).map(|written| windows::resolve(&self.path, written))
    }

    /// Makes a key name `file`.
    pub fn set_file(&mut self, section: &str, key: &str, file: &Path) -> Result<()> {
        self.ini.set(section, key, &windows::relative(&self.path, file)?).in_file(&self.path)
    }

    /// Its title, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.ini.value(TITLE[0], TITLE[1])
    }

    /// The field that numbers the elements of its layer, if it names one.
    pub fn identifier(&self) -> Option<&str> {
        self.ini.value(MAIN_TABLE, IDENTIFIER)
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
        move_paths(&mut self.ini, &old, &self.path)?;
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
