//! Files that are written aside and then take their places together, or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, AtFlags, CWD};

use super::journal::{Change, Journal};
use super::{paths, spill};
use crate::table::{Context, Error, Result};

/// A file that no one can see until it is committed. Dropped, it leaves nothing.
#[derive(Debug)]
pub struct NewFile {
    file: File,
    /// The name that it will take, symbolic links followed.
    target: PathBuf,
    /// Its name meanwhile, where the system has no unnamed files.
    temporary: Option<PathBuf>,
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

impl NewFile {
    /// Starts the file that will replace `path`, with the mode and owner of any that is there.
    pub fn create(path: &Path) -> Result<Self> {
        let target = paths::through_links(path);
        let old = fs::metadata(&target).ok();
        match &old {
            Some(old) if !old.is_file() => {
                return Err(Error::data("this is not a regular file").in_file(path));
            }
            // A rename would get round the file's protection.
            Some(_) => rustix::fs::access(&target, Access::WRITE_OK)
                .map_err(io::Error::from)
                .in_file(path)?,
            None => {}
        }
        let (folder, mode) = (paths::folder_of(&target), if old.is_some() { 0o600 } else { 0o666 });
        let (file, temporary) = match spill::unnamed_file(folder, mode) {
            Ok(file) if descriptor_path(&file).exists() => (file, None),
            _ => spill::hidden_file(folder, mode)
                .map(|(file, name)| (file, Some(name)))
                .in_file(path)?,
        };
        let new = Self { file, target, temporary };
        if let Some(old) = old {
            // Only root may give a file away, and some file systems have no modes at all.
            let _ = fchown(&new.file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&new.file, None, Some(old.gid())));
            let _ = new.file.set_permissions(old.permissions());
        }
        Ok(new)
    }

    /// The name that it will take.
    pub fn path(&self) -> &Path {
        &self.target
    }

    /// The open file.
    pub fn file(&self) -> &File {
        &self.file
    }

    fn name_as(&mut self, name: &Path) -> io::Result<()> {
        match &self.temporary {
            Some(temporary) => fs::rename(temporary, name),
            None => Ok(rustix::fs::linkat(
                CWD,
                descriptor_path(&self.file),
                CWD,
                name,
                AtFlags::SYMLINK_FOLLOW,
            )?),
        }
    }
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for NewFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

impl Drop for NewFile {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            let _ = fs::remove_file(temporary);
        }
    }
}

/// Changes to a set of files that happen together.
#[derive(Debug, Default)]
#[must_use = "nothing changes until the staging is committed"]
pub struct Staging {
    files: Vec<NewFile>,
    removals: Vec<PathBuf>,
    /// Locks on tables being edited, which must outlast the commit.
    locks: Vec<File>,
}

impl Staging {
    /// Adds a finished file.
    pub fn add(&mut self, file: NewFile) {
        self.files.push(file);
    }

    /// Adds a file with these contents.
    pub fn write(&mut self, path: &Path, contents: &[u8]) -> Result<()> {
        let mut file = NewFile::create(path)?;
        file.write_all(contents).in_file(path)?;
        self.add(file);
        Ok(())
    }

    /// Has a file removed.
    pub fn remove(&mut self, path: PathBuf) {
        self.removals.push(path);
    }

    /// Adds all the changes of `other`.
    pub fn merge(&mut self, other: Self) {
        self.files.extend(other.files);
        self.removals.extend(other.removals);
        self.locks.extend(other.locks);
    }

    pub(super) fn hold(&mut self, lock: File) {
        self.locks.push(lock);
    }

    /// Makes all the changes. If the process dies meanwhile, the next tool to open a file in the
    /// folder of the first one completes or undoes them.
    pub fn commit(mut self) -> Result<()> {
        let Some(first) =
            self.files.first().map(|file| &file.target).or(self.removals.first()).cloned()
        else {
            return Ok(());
        };
        for new in &self.files {
            new.file.sync_all().in_file(&new.target)?;
        }
        let replacements = self.files.iter().map(|new| Change::Replace(new.target.clone()));
        let changes =
            replacements.chain(self.removals.iter().cloned().map(Change::Remove)).collect();
        let journal = Journal::begin(paths::folder_of(&first), changes).in_file(&first)?;
        let mut staged = self.files.iter_mut().enumerate();
        match staged.try_for_each(|(index, new)| {
            new.name_as(&journal.staged_name(index, &new.target)).in_file(&new.target)
        }) {
            Ok(()) => journal.commit().in_file(&first),
            Err(error) => journal.abandon().in_file(&first).and(Err(error)),
        }
    }
}
