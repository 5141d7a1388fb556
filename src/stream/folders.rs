//! Folders that are made for new files, and go again if the files never come.

use std::fs;
use std::path::{Path, PathBuf};

use super::paths;
use crate::table::{Context, Result};

/// The folders that have been made. Those still empty are removed when this is dropped.
#[derive(Debug, Default)]
pub struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    /// Makes those that `file` needs.
    pub fn make_for(&mut self, file: &Path) -> Result<()> {
        let folder = paths::folder_of(file);
        let missing =
            folder.ancestors().take_while(|it| !it.as_os_str().is_empty() && !it.exists());
        let missing: Vec<_> = missing.map(Path::to_owned).collect();
        self.0.extend(missing.into_iter().rev());
        fs::create_dir_all(folder).in_file(file)
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        self.0.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}
