//! INI files by name.

use std::path::Path;

use super::{Input, Staging};
use crate::format::ini::Ini;
use crate::table::{Context, Result};

/// Opening and storing an [`Ini`], which itself knows only bytes.
pub trait IniFile: Sized {
    /// Reads a file.
    fn open(path: &Path) -> Result<Self>;
    /// Adds it to `staging` as the file `path`.
    fn stage(&self, path: &Path, staging: &mut Staging) -> Result<()>;
}

impl IniFile for Ini {
    fn open(path: &Path) -> Result<Self> {
        Self::read(Input::open(path)?).in_file(path).inspect(|ini| ini.warn_if_garbled(path))
    }

    fn stage(&self, path: &Path, staging: &mut Staging) -> Result<()> {
        staging.write(path, &self.to_bytes().in_file(path)?)
    }
}
