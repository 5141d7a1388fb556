//! The keys of a REL or a map that name other files.

use std::path::{Path, PathBuf};

use crate::format::ini::{Edit, Entry, Ini, after, is_url, unquoted};
use crate::stream::{paths, windows};
use crate::table::Result;

/// Palettes, symbols and their tables, which keys of many names lead to.
const SYMBOLOGY: [&str; 8] = ["pal", "p25", "p65", "dbf", "emf", "wmf", "bmp", "png"];
/// Sections of free text, in which a value may look like a file name by chance.
const PROSE: [&str; 6] =
    ["DOCUMENT", "IDENTIFICATION", "METADADES", "OVERVIEW", "TAULA_", "TEXT_PEU"];

/// A file that a key names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The file, which is missing only if the holder cannot do without it.
    pub file: PathBuf,
}

impl Reference {
    /// What `entry`, a key of the file `holder`, refers to. Lineage only tells of files.
    pub fn of(entry: Entry, holder: &Path) -> Option<Self> {
        let (key, value) = (entry.key.to_ascii_lowercase(), unquoted(entry.value));
        let is_in = |sections: &[&str]| sections.iter().any(|s| after(entry.section, s).is_some());
        let is_setting = value.starts_with('<') || value.bytes().all(|byte| byte.is_ascii_digit());
        if is_setting || is_url(value) || is_in(&["QUALITY", "WMS_"]) {
            return None;
        }
        let required = key.contains("fitxer")
            || key.ends_with("paleta")
            || ["arcsource", "odbc_file"].contains(&key.as_str());
        let is_kin = key.starts_with("ciclat") || key.contains("identifierfile");
        let is_symbology = !is_in(&PROSE)
            && SYMBOLOGY.iter().any(|extension| paths::has_extension(value.as_ref(), extension));
        if !(required || is_kin || is_symbology) {
            return None;
        }
        let file = if key == "arcsource" && !paths::has_extension(value.as_ref(), "arc") {
            windows::resolve(holder, &format!("{value}.arc"))
        } else {
            windows::resolve(holder, value)
        };
        (required || file.is_file()).then_some(Self { file })
    }
}

/// Rewrites the paths of a file that moves from `old` to `new`, to lead where they did.
pub fn move_paths(ini: &mut Ini, old: &Path, new: &Path) -> Result<()> {
    if paths::same_file(paths::folder_of(old), paths::folder_of(new)) {
        return Ok(());
    }
    ini.edit_entries(|entry| match Reference::of(entry, old) {
        Some(Reference { file }) if file.exists() || !windows::is_absolute(entry.value) => {
            windows::relative(new, &file).map(Edit::Replace)
        }
        _ => Ok(Edit::Keep),
    })
}
