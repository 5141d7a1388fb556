//! The bytes of a file or of standard input, with a look ahead.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crate::sys::Mapping;
use crate::table::{Context, Error, Result};

/// Smaller reads go through a buffer of this size.
const BUFFER: usize = 32 << 10;

/// Makes a pipe as large as the system lets a user, which saves most switches between the tools.
pub(super) fn enlarge_pipe(pipe: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(pipe, 1 << 20);
}

/// Tells whether another program has written into a file since it was opened.
#[derive(Clone, Debug)]
pub(super) struct Watch {
    file: Arc<File>,
    name: PathBuf,
    /// `None` for a pipe.
    opened: Option<(u64, SystemTime)>,
}

impl Watch {
    fn state(file: &File) -> Option<(u64, SystemTime)> {
        let metadata = file.metadata().ok().filter(Metadata::is_file)?;
        Some((metadata.len(), metadata.modified().ok()?))
    }

    /// Fails if it has. Ask after reading bytes, and before passing them on.
    pub fn check(&self) -> Result<()> {
        if self.opened.is_none() || self.opened == Self::state(&self.file) {
            return Ok(());
        }
        let fault =
            "the file was changed while it was being read; run this again once it is at rest";
        Err(Error::data(fault).in_file(&self.name))
    }
}

/// An open input.
#[derive(Debug)]
pub struct Input {
    file: Arc<File>,
    watch: Watch,
    path: Option<PathBuf>,
    /// Where the input lies in its file, if that is a regular one.
    extent: Option<std::ops::Range<u64>>,
    /// Whether its name is only that of what was inside another file.
    is_unpacked: bool,
    ahead: Vec<u8>,
    consumed: usize,
}

impl Input {
    /// Opens a file; `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        if path != Path::new("-") {
            super::recover(path)?;
            return Self::new(File::open(path).in_file(path)?, Some(path.to_owned()));
        }
        if io::stdin().is_terminal() {
            return Err(Error::usage("no input; name a table or pipe one in"));
        }
        Self::new(io::stdin().as_fd().try_clone_to_owned()?.into(), None)
    }

    /// Reads an open file or pipe from where it stands. `path` is its name, if it has one.
    pub fn new(mut file: File, path: Option<PathBuf>) -> Result<Self> {
        let metadata = file.metadata()?;
        let extent =
            if metadata.is_file() { Some(file.stream_position()?..metadata.len()) } else { None };
        if extent.is_none() {
            enlarge_pipe(&file);
        }
        let (opened, file) = (Watch::state(&file), Arc::new(file));
        let name = path.clone().unwrap_or_else(|| "standard input".into());
        let watch = Watch { file: file.clone(), name, opened };
        Ok(Self { file, watch, path, extent, is_unpacked: false, ahead: Vec::new(), consumed: 0 })
    }

    /// Says that no file has its name, so that no companions are looked for.
    pub fn unpacked(self) -> Self {
        Self { is_unpacked: true, ..self }
    }

    /// The file's name, unless it is a pipe, standard input or unpacked.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref().filter(|_| self.extent.is_some() && !self.is_unpacked)
    }

    /// An input that has only been peeked at, as a file that can be read from its start in any
    /// order. A pipe is copied.
    pub fn into_regular_file(mut self) -> Result<File> {
        let folder = std::env::temp_dir();
        let mut file = match &self.extent {
            Some(extent) if extent.start == 0 => self.file.try_clone()?,
            _ => {
                let mut copy = super::spill::file(&folder)?;
                io::copy(&mut self, &mut copy)
                    .map_err(|error| super::spill::failure(&folder, error))?;
                copy
            }
        };
        file.rewind()?;
        Ok(file)
    }

    /// What to call it in messages.
    pub fn name(&self) -> &Path {
        &self.watch.name
    }

    pub(super) fn watch(&self) -> &Watch {
        &self.watch
    }

    /// Its length, if it is a regular file. Only then can it seek.
    pub fn size(&self) -> Option<u64> {
        self.extent.as_ref().map(|extent| extent.end.saturating_sub(extent.start))
    }

    /// The next `len` bytes, or all that are left, without consuming them.
    pub fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        if self.ahead.len() - self.consumed >= len {
            return Ok(&self.ahead[self.consumed..][..len]);
        }
        self.ahead.drain(..std::mem::take(&mut self.consumed));
        let missing = len.saturating_sub(self.ahead.len());
        self.ahead.reserve(missing);
        (&*self.file).take(missing as u64).read_to_end(&mut self.ahead)?;
        Ok(&self.ahead[..len.min(self.ahead.len())])
    }

    /// Moves to `position`, counted from the start of the input.
    pub fn seek_to(&mut self, position: u64) -> io::Result<()> {
        self.ahead.clear();
        self.consumed = 0;
        let start = self.extent.as_ref().map_or(0, |extent| extent.start);
        self.file.seek(SeekFrom::Start(start.saturating_add(position))).map(drop)
    }

    /// Reads until `buffer` is full or the input ends, and returns how much was read.
    pub fn read_fully(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(len) => filled += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// The open file, for reading at given positions.
    pub(super) fn file(&self) -> &File {
        &self.file
    }

    /// The first `len` bytes of an input that is a whole regular file and has them.
    pub(super) fn map(&self, len: u64) -> Option<Mapping> {
        self.extent.as_ref().filter(|extent| extent.start == 0 && len <= extent.end)?;
        Mapping::new(&self.file, len.try_into().ok()?)
    }

    /// Fills `bytes` from `position` of a regular file, and leaves the place of reading alone.
    pub(super) fn read_at(&self, position: u64, bytes: &mut [u8]) -> io::Result<()> {
        let start = self.extent.as_ref().map_or(0, |extent| extent.start);
        std::os::unix::fs::FileExt::read_exact_at(&*self.file, bytes, start + position)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.consumed == self.ahead.len() {
            if buffer.len() >= BUFFER {
                return self.file.read(buffer);
            }
            self.ahead.resize(BUFFER, 0);
            self.consumed = BUFFER;
            let len = self.file.read(&mut self.ahead)?;
            self.ahead.truncate(len);
            self.consumed = 0;
        }
        let len = (&self.ahead[self.consumed..]).read(buffer)?;
        self.consumed += len;
        Ok(len)
    }
}
