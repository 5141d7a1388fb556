//! A private temporary folder.

use std::fs;
use std::path::PathBuf;

use crate::stream::spill;
use crate::table::Result;

/// Removed when it is dropped.
pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn new() -> Result<Self> {
        use std::os::unix::fs::DirBuilderExt;
        let parent = spill::Budget::default().folder;
        let name = format!(".dbmap-{:016x}", fastrand::u64(..));
        let made = parent.canonicalize().map(|parent| parent.join(name)).and_then(|folder| {
            fs::DirBuilder::new().mode(0o700).create(&folder).map(|()| Self(folder))
        });
        made.map_err(|error| spill::failure(&parent, error))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
