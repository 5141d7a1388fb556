//! The journal that makes several renames one change.
//!
//! It lists the changes, then the new files get hidden names, then a mark commits it, then they are
//! renamed and it is removed. Whoever finds one that no live process has locked completes it if it
//! has the mark, and otherwise removes the hidden files. There is one for each folder and user.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use super::paths;
use crate::table::{Error, Result};

const FIRST_ENTRY: &[u8] = b"dbtools journal 1 ";
const COMMITTED: &[u8] = b"commit";

#[derive(Debug)]
pub(super) enum Change {
    Replace(PathBuf),
    Remove(PathBuf),
}

pub(super) struct Journal {
    /// Locked for as long as it is open.
    file: File,
    folder: PathBuf,
    /// Makes the hidden names unlike those of any other run.
    token: String,
    changes: Vec<Change>,
}

fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

fn journal_path(folder: &Path) -> PathBuf {
    folder.join(format!(".dbtools-journal-{}", user()))
}

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    result
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// Settles any change that a dead tool left half made in the folder of `path`, and waits for one
/// that a live tool is making. Returns whether there was either.
pub fn recover(path: &Path) -> Result<bool> {
    let target = paths::through_links(path);
    let folder = paths::folder_of(&target);
    if !fs::symlink_metadata(journal_path(folder))
        .is_ok_and(|found| found.is_file() && may_be_ours(&found, folder))
    {
        return Ok(false);
    }
    let explain = |error| {
        Error::data(format!(
            "cannot settle an interrupted change: {}",
            Error::from(error).message()
        ))
    };
    Journal::acquire(folder)
        .and_then(|journal| journal.close())
        .map_err(|error| explain(error).in_file(journal_path(folder)))?;
    Ok(true)
}

/// A journal renames files, so one that another user planted in a shared folder is not obeyed.
/// Some file systems give every file the owner of the folder.
fn may_be_ours(journal: &fs::Metadata, folder: &Path) -> bool {
    journal.uid() == user() || folder.metadata().is_ok_and(|folder| folder.uid() == journal.uid())
}

impl Journal {
    /// The folder's journal, locked and empty.
    fn acquire(folder: &Path) -> io::Result<Self> {
        let path = journal_path(folder);
        loop {
            let mut options = File::options();
            let file = options
                .read(true)
                .append(true)
                .create(true)
                .mode(0o600)
                .custom_flags(libc::O_NOFOLLOW)
                .open(&path)?;
            // A file system without locks still gets the journal.
            let _ = file.lock();
            let opened = file.metadata()?;
            if !may_be_ours(&opened, folder) {
                return Err(io::Error::other(format!(
                    "{} belongs to another user",
                    path.display()
                )));
            } else if !fs::metadata(&path).is_ok_and(|named| paths::same_inode(&named, &opened)) {
                continue;
            }
            let mut journal =
                Self { file, folder: folder.to_owned(), token: String::new(), changes: Vec::new() };
            if opened.len() == 0 {
                return Ok(journal);
            }
            if journal.load()? { journal.complete() } else { journal.abandon() }?;
        }
    }

    /// Reads what a dead process wrote, and returns whether it had committed.
    fn load(&mut self) -> io::Result<bool> {
        let mut bytes = Vec::new();
        self.file.read_to_end(&mut bytes)?;
        let mut entries =
            bytes.split_inclusive(|&byte| byte == 0).filter_map(|entry| entry.strip_suffix(&[0]));
        let token =
            entries.next().and_then(|first| first.strip_prefix(FIRST_ENTRY)).unwrap_or_default();
        self.token = token
            .iter()
            .filter(|byte| byte.is_ascii_hexdigit())
            .map(|&byte| char::from(byte))
            .collect();
        for entry in entries {
            match entry {
                [b'+', path @ ..] => {
                    self.changes.push(Change::Replace(self.folder.join(OsStr::from_bytes(path))))
                }
                [b'-', path @ ..] => {
                    self.changes.push(Change::Remove(self.folder.join(OsStr::from_bytes(path))))
                }
                _ => return Ok(entry == COMMITTED),
            }
        }
        Ok(false)
    }

    /// Lists `changes`, the replacements first, in the journal of `folder`.
    pub fn begin(folder: &Path, changes: Vec<Change>) -> io::Result<Self> {
        let token = format!("{:016x}", fastrand::u64(..));
        let mut bytes = [FIRST_ENTRY, token.as_bytes(), &[0]].concat();
        for change in &changes {
            let (sign, path) = match change {
                Change::Replace(path) => (b"+", path),
                Change::Remove(path) => (b"-", path),
            };
            // A bare name stays right if the folder is moved before the next tool comes.
            let bare = path.file_name().filter(|_| paths::folder_of(path) == folder);
            let written = bare.map_or_else(|| std::path::absolute(path), |name| Ok(name.into()))?;
            bytes.extend([sign, written.as_os_str().as_bytes(), &[0]].concat());
        }
        let mut journal = Self { token, changes, ..Self::acquire(folder)? };
        match journal.file.write_all(&bytes) {
            Ok(()) => Ok(journal),
            Err(error) => journal.abandon().and(Err(error)),
        }
    }

    /// The hidden name of the new file for the change at `index`.
    pub fn staged_name(&self, index: usize, target: &Path) -> PathBuf {
        paths::folder_of(target).join(format!(".dbtools-{}-{index}", self.token))
    }

    /// Passes the point of no return, and makes the changes.
    pub fn commit(mut self) -> io::Result<()> {
        // One rename is atomic by itself, so only several need the journal to survive a power cut.
        let durable = self.changes.len() > 1;
        let marked = self
            .file
            .write_all(&[COMMITTED, &[0]].concat())
            .and_then(|()| if durable { self.sync() } else { Ok(()) });
        match marked {
            Ok(()) => self.complete(),
            Err(error) => self.file.set_len(0).and(self.abandon()).and(Err(error)),
        }
    }

    fn sync(&self) -> io::Result<()> {
        self.file.sync_all()?;
        self.sync_folder();
        Ok(())
    }

    /// Not every file system can sync a folder, and the changes stand either way.
    fn sync_folder(&self) {
        let _ = File::open(&self.folder).and_then(|folder| folder.sync_all());
    }

    fn complete(self) -> io::Result<()> {
        for (index, change) in self.changes.iter().enumerate() {
            unless_missing(match change {
                Change::Replace(target) => fs::rename(self.staged_name(index, target), target),
                Change::Remove(path) => fs::remove_file(path),
            })?;
        }
        self.sync_folder();
        self.close()
    }

    /// Removes the hidden files and leaves the old ones as they are.
    pub fn abandon(self) -> io::Result<()> {
        for (index, change) in self.changes.iter().enumerate() {
            if let Change::Replace(target) = change {
                unless_missing(fs::remove_file(self.staged_name(index, target)))?;
            }
        }
        self.close()
    }

    fn close(self) -> io::Result<()> {
        unless_missing(fs::remove_file(journal_path(&self.folder)))
    }
}
