//! The journal that makes several renames one change.
//!
//! It lists the changes, then the new files get hidden names, then a mark commits it, then they are
//! renamed and it is removed. Whoever finds one that no live process has locked completes it if it
//! has the mark, and otherwise removes the hidden files. There is one for each folder and user.
//!
//! A journal may have come with a download, so what it lists proves nothing. Recovery replaces a
//! file only if that lies within the journal's folder and its hidden successor is there. It removes
//! only companions of such files, which is why removals come before the renames.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use super::paths;
use crate::table::{Error, Result, notice};

const ANY_VERSION: &[u8] = b"dbtools journal ";
const FIRST_ENTRY: &[u8] = b"dbtools journal 1 ";
const COMMITTED: &[u8] = b"commit";
const LONGEST: u64 = 64 << 20;

#[derive(Debug)]
pub(super) enum Change {
    Replace(PathBuf),
    Remove(PathBuf),
}

impl Change {
    pub fn path(&self) -> &Path {
        let (Self::Replace(path) | Self::Remove(path)) = self;
        path
    }
}

pub(super) struct Journal {
    /// Locked for as long as it is open.
    file: File,
    folder: PathBuf,
    /// Makes the hidden names unlike those of any other run.
    token: String,
    /// Each with its number in the list, which is part of its hidden name.
    changes: Vec<(usize, Change)>,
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
            journal.load().and_then(|committed| journal.settle(committed))?;
        }
    }

    /// Reads what a dead process wrote, and returns whether it had committed.
    fn load(&mut self) -> io::Result<bool> {
        let mut bytes = Vec::new();
        (&self.file).take(LONGEST).read_to_end(&mut bytes)?;
        let mut entries =
            bytes.split_inclusive(|&byte| byte == 0).filter_map(|entry| entry.strip_suffix(&[0]));
        let first = entries.next().unwrap_or_default();
        let token = match first.strip_prefix(FIRST_ENTRY) {
            Some(token) if token.iter().all(u8::is_ascii_hexdigit) => token,
            None if first.starts_with(ANY_VERSION) => {
                return Err(io::Error::other("a later release began it; use that one"));
            }
            _ => return Ok(false),
        };
        self.token = String::from_utf8_lossy(token).into_owned();
        for (index, entry) in entries.enumerate() {
            let place = |path| self.folder.join(OsStr::from_bytes(path));
            let change = match entry {
                [b'+', path @ ..] => Change::Replace(place(path)),
                [b'-', path @ ..] => Change::Remove(place(path)),
                _ => return Ok(entry == COMMITTED),
            };
            self.changes.push((index, change));
        }
        Ok(false)
    }

    /// Completes or undoes as much of a dead process's change as can be proved, and says what.
    fn settle(mut self, committed: bool) -> io::Result<()> {
        let listed = std::mem::take(&mut self.changes);
        let is_inside = |path: &Path| paths::within(&self.folder, path).is_some();
        let is_staged = |(index, change): &(usize, Change)| {
            matches!(change, Change::Replace(target)
                if fs::symlink_metadata(self.staged_name(*index, target)).is_ok_and(|it| it.is_file()))
        };
        let (staged, rest): (Vec<_>, Vec<_>) = listed.into_iter().partition(is_staged);
        let (mut proved, mut refused): (Vec<_>, Vec<_>) =
            staged.into_iter().partition(|(_, change)| is_inside(change.path()));
        let pending = rest.into_iter().filter(|(_, change)| {
            committed && matches!(change, Change::Remove(path) if path.symlink_metadata().is_ok())
        });
        let (removals, unproved): (Vec<_>, Vec<_>) = pending.partition(|(_, old)| {
            proved.iter().any(|(_, new)| paths::is_companion(old.path(), new.path()))
        });
        proved.extend(removals);
        refused.extend(unproved);

        let names = |changes: &[(usize, Change)]| {
            let name = |(_, change): &(usize, Change)| {
                let verb = if matches!(change, Change::Replace(_)) { "replace" } else { "remove" };
                let path = change.path();
                format!("{verb} {}", path.strip_prefix(&self.folder).unwrap_or(path).display())
            };
            changes.iter().map(name).collect::<Vec<_>>().join(", ")
        };
        let mut report = match (proved.is_empty(), committed) {
            (true, _) => "the journal of an interrupted change is removed".to_owned(),
            (false, true) => format!("an interrupted change is completed: {}", names(&proved)),
            (false, false) => format!("an interrupted change is called off: {}", names(&proved)),
        };
        if !refused.is_empty() {
            report += "; left undone, since this folder does not show that it was begun: ";
            report += &names(&refused);
        }
        let report = Error::data(report).in_file(journal_path(&self.folder));
        self.changes = proved;
        if committed { self.complete() } else { self.abandon() }?;
        notice::warn(report);
        Ok(())
    }

    /// Lists `changes`, which lie within `folder`, in the journal there.
    pub fn begin(folder: &Path, changes: Vec<Change>) -> io::Result<Self> {
        let token = format!("{:016x}", fastrand::u64(..));
        let mut bytes = [FIRST_ENTRY, token.as_bytes(), &[0]].concat();
        for change in &changes {
            let sign = if matches!(change, Change::Replace(_)) { b"+" } else { b"-" };
            // A relative name stays right if the folder is moved before the next tool comes.
            let name = paths::within(folder, change.path()).ok_or(io::ErrorKind::NotFound)?;
            bytes.extend([sign, name.as_os_str().as_bytes(), &[0]].concat());
        }
        let changes = changes.into_iter().enumerate().collect();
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

    /// The hidden name and the final one of each new file.
    fn renames(&self) -> impl Iterator<Item = (PathBuf, &Path)> {
        self.changes.iter().filter_map(|(index, change)| match change {
            Change::Replace(target) => Some((self.staged_name(*index, target), &**target)),
            Change::Remove(_) => None,
        })
    }

    fn complete(self) -> io::Result<()> {
        for (_, change) in &self.changes {
            if let Change::Remove(path) = change {
                unless_missing(fs::remove_file(path))?;
            }
        }
        self.renames().try_for_each(|(hidden, target)| fs::rename(hidden, target))?;
        self.sync_folder();
        self.close()
    }

    /// Removes the hidden files and leaves the old ones as they are.
    pub fn abandon(self) -> io::Result<()> {
        self.renames().try_for_each(|(hidden, _)| unless_missing(fs::remove_file(hidden)))?;
        self.close()
    }

    fn close(self) -> io::Result<()> {
        unless_missing(fs::remove_file(journal_path(&self.folder)))
    }
}
