//! Writing a map.

use std::path::Path;

use crate::miramon::ini::{self, Ini};
use crate::stream::Staging;
use crate::table::Result;

/// A map that is being put together, from the bottom layer up.
#[derive(Debug)]
pub struct NewMap<'a> {
    path: &'a Path,
    ini: Ini,
    vectors: usize,
}

impl<'a> NewMap<'a> {
    /// A map without layers that is to be written at `path`.
    pub fn new(path: &'a Path, title: &str) -> Result<Self> {
        let mut ini = Ini::default();
        for (key, value) in [("Vers", "2"), ("SubVers", "0"), ("variant", "b")] {
            ini.set("VERSIO", key, value)?;
        }
        ini.set("DOCUMENT", "Titol", title)?;
        Ok(Self { path, ini, vectors: 0 })
    }

    /// Adds a layer on top. Its file need not exist yet.
    pub fn add_layer(&mut self, file: &Path) -> Result<()> {
        self.vectors += 1;
        let section = format!("VECTOR_{}", self.vectors);
        self.ini.set(&section, "Fitxer", &ini::path::relative(self.path, file)?)
    }

    /// Adds the map to `staging`.
    pub fn stage(self, staging: &mut Staging) -> Result<()> {
        self.ini.stage(self.path, staging)
    }
}
