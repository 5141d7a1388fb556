//! Files that are written aside and then take their places together, or not at all.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileExt, MetadataExt, fchown};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, AtFlags, CWD};

use super::helper_output::Compression;
use super::journal::{Change, Journal};
use super::layer_table::StaleRel;
use super::{census, paths, spill};
use crate::table::{Context, Error, Result, notice};

/// A file that no one can see until it is committed. Dropped, it leaves nothing.
#[derive(Debug)]
pub struct NewFile {
    file: File,
    /// The name that it will take, symbolic links followed.
    target: PathBuf,
    /// Its name meanwhile, where the system has no unnamed files.
    temporary: Option<Hidden>,
}

/// The hidden name of a file, which is removed unless it has been renamed.
#[derive(Debug)]
struct Hidden(PathBuf);

/// A finished file that has been closed, and so needs a name.
#[derive(Debug)]
struct Closed {
    target: PathBuf,
    name: Hidden,
}

/// The files that a staging holds open: well under the smallest usual limit.
const MOST_OPEN: usize = 200;

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

impl NewFile {
    /// Starts the file that will replace `path`, with the mode and owner of any that is there.
    pub fn create(path: &Path) -> Result<Self> {
        if paths::descriptor_number(path).is_some() {
            return Err(Error::usage("this output needs a file's name").in_file(path));
        }
        census::guard_uncounted(path)?;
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
                .map(|(file, name)| (file, Some(Hidden(name))))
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

    fn close(mut self) -> Result<Closed> {
        self.file.sync_all().in_file(&self.target)?;
        let name = Hidden(spill::hidden_name(paths::folder_of(&self.target)));
        self.name_as(&name.0).in_file(&self.target)?;
        Ok(Closed { target: self.target, name })
    }

    fn name_as(&mut self, name: &Path) -> io::Result<()> {
        match &self.temporary {
            Some(temporary) => fs::rename(&temporary.0, name),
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

impl Drop for Hidden {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

/// Changes to a set of files that happen together.
#[derive(Debug, Default)]
#[must_use = "nothing changes until the staging is committed"]
pub struct Staging {
    files: Vec<NewFile>,
    closed: Vec<Closed>,
    /// Reported at the commit, unless that REL is among the files or has been looked after.
    pub stale: Option<StaleRel>,
    /// Files that are still to be compressed.
    pub(super) compressions: Vec<Compression>,
    removals: Vec<PathBuf>,
    /// Locks on tables being edited, which must outlast the commit.
    locks: Vec<File>,
}

impl Staging {
    /// Adds a finished file.
    pub fn add(&mut self, file: NewFile) {
        self.files.push(file);
    }

    /// Adds one of more files than a process may hold open.
    pub fn add_one_of_many(&mut self, file: NewFile) -> Result<()> {
        if self.files.len() < MOST_OPEN {
            self.files.push(file)
        } else {
            self.closed.push(file.close()?)
        }
        Ok(())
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
        self.closed.extend(other.closed);
        self.stale = self.stale.take().or(other.stale);
        self.compressions.extend(other.compressions);
        self.removals.extend(other.removals);
        self.locks.extend(other.locks);
    }

    pub(super) fn hold(&mut self, lock: File) {
        self.locks.push(lock);
    }

    /// Keeps each file that is about to get other contents as `NAME~`, and says so. An earlier
    /// `NAME~` moves on to a numbered name.
    pub fn keep_replaced(&mut self) -> Result<()> {
        self.compress()?;
        let mut copies = Self::default();
        for NewFile { file, target, .. } in &self.files {
            if !target.exists() || is_copy_of(file, target)? {
                continue;
            }
            let named = |suffix: &str| {
                PathBuf::from([target.as_os_str(), suffix.as_ref()].join(OsStr::new("")))
            };
            let kept = named("~");
            if kept.exists() && !is_copy_of(&File::open(&kept).in_file(&kept)?, target)? {
                let mut numbered = (1..).map(|number| named(&format!(".~{number}~")));
                copies.copy(&kept, &numbered.find(|name| !name.exists()).unwrap_or_default())?;
            }
            copies.copy(target, &kept)?;
            let note = format!("taken for the output; what it held is kept as {}", kept.display());
            notice::warn(Error::data(note).in_file(target));
        }
        self.merge(copies);
        Ok(())
    }

    fn compress(&mut self) -> Result<()> {
        for compression in std::mem::take(&mut self.compressions) {
            self.add(compression.finish()?);
        }
        Ok(())
    }

    fn copy(&mut self, from: &Path, to: &Path) -> Result<()> {
        let (mut old, mut new) = (File::open(from).in_file(from)?, NewFile::create(to)?);
        io::copy(&mut old, &mut new.file).in_file(to)?;
        // Some file systems have no modes.
        let _ = new.file.set_permissions(old.metadata()?.permissions());
        self.add(new);
        Ok(())
    }

    /// Makes all the changes. If the process dies meanwhile, the next tool to open a file in their
    /// folder completes or undoes them. A journal has no say outside its folder, so changes in
    /// folders that lie apart are made one folder after another.
    pub fn commit(mut self) -> Result<()> {
        self.compress()?;
        for new in &self.files {
            new.file.sync_all().in_file(&new.target)?;
        }
        let stale = self
            .stale
            .take()
            .filter(|rel| !self.files.iter().any(|new| paths::same_file(&new.target, &rel.path)));
        while let Some(first) = self.outermost() {
            let is_here = |path: &Path| {
                path == first || paths::within(paths::folder_of(&first), path).is_some()
            };
            let here = Self {
                files: self.files.extract_if(.., |new| is_here(&new.target)).collect(),
                closed: self.closed.extract_if(.., |new| is_here(&new.target)).collect(),
                removals: self.removals.extract_if(.., |path| is_here(path)).collect(),
                ..Self::default()
            };
            here.commit_in(paths::folder_of(&first)).in_file(&first)?;
        }
        stale.into_iter().for_each(|rel| notice::warn(rel.warning));
        Ok(())
    }

    fn targets(&self) -> impl Iterator<Item = &PathBuf> {
        self.closed.iter().map(|new| &new.target).chain(self.files.iter().map(|new| &new.target))
    }

    /// A file whose folder holds as many of the others as any does.
    fn outermost(&self) -> Option<PathBuf> {
        self.targets()
            .min_by_key(|path| path.components().count())
            .or(self.removals.first())
            .cloned()
    }

    fn commit_in(mut self, folder: &Path) -> Result<()> {
        let replacements = self.targets().cloned().map(Change::Replace);
        let changes =
            replacements.chain(self.removals.iter().cloned().map(Change::Remove)).collect();
        let journal = Journal::begin(folder, changes)?;
        let renamed = self.closed.iter().enumerate().map(|(index, new)| {
            fs::rename(&new.name.0, journal.staged_name(index, &new.target)).in_file(&new.target)
        });
        let named = self.files.iter_mut().zip(self.closed.len()..).map(|(new, index)| {
            new.name_as(&journal.staged_name(index, &new.target)).in_file(&new.target)
        });
        match renamed.chain(named).collect() {
            Ok(()) => Ok(journal.commit()?),
            Err(error) => journal.abandon().map_err(Error::from).and(Err(error)),
        }
    }
}

/// Whether `file` holds just what the one at `path` does.
fn is_copy_of(file: &File, path: &Path) -> Result<bool> {
    const STEP: u64 = 64 << 10;
    let other = File::open(path).in_file(path)?;
    let len = file.metadata()?.len();
    if len != other.metadata()?.len() {
        return Ok(false);
    }
    for start in (0..len).step_by(STEP as usize) {
        let read = |file: &File| {
            let mut bytes = vec![0; STEP.min(len - start) as usize];
            file.read_exact_at(&mut bytes, start).map(|()| bytes).in_file(path)
        };
        if read(file)? != read(&other)? {
            return Ok(false);
        }
    }
    Ok(true)
}
