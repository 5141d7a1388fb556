//! Reading a binary file at any offset, in bounded memory.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::{Bounds, Point};
use crate::table::{Context, Error, Result};

const PAGE: u64 = 4096;
const CACHED_PAGES: u64 = 512;

/// An open file, and the pages of it that were last used.
pub struct Pages {
    file: File,
    path: PathBuf,
    size: u64,
    /// Each holds a page and the next, so that a short read never straddles two.
    cache: Vec<(u64, Vec<u8>)>,
    long_read: Vec<u8>,
}

impl Pages {
    /// Opens a file.
    pub fn open(path: &Path) -> Result<Self> {
        crate::stream::recover(path)?;
        let file = File::open(path).in_file(path)?;
        let size = file.metadata().in_file(path)?.len();
        let cache = vec![(u64::MAX, Vec::new()); CACHED_PAGES as usize];
        Ok(Self { file, path: path.to_owned(), size, cache, long_read: Vec::new() })
    }

    /// The length of the file.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// An error about this file.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::data(message).in_file(&self.path)
    }

    /// Where `count` entries of `size` bytes end if they start at `offset`. Fails past the file's end.
    pub fn end_of(&self, offset: u64, count: u64, size: u64) -> Result<u64> {
        let end = offset.saturating_add(count.saturating_mul(size));
        if end > self.size {
            let size = self.size;
            return Err(self.error(format!(
                "data should reach byte {end}, but the file has {size}; it is damaged or cut short"
            )));
        }
        Ok(end)
    }

    /// Reads `count` entries of `size` bytes.
    pub fn read(&mut self, offset: u64, count: u64, size: u64) -> Result<Fields<'_>> {
        let len = self.end_of(offset, count, size)? - offset;
        if len > PAGE {
            self.long_read.resize(len as usize, 0);
            self.file.read_exact_at(&mut self.long_read, offset).in_file(&self.path)?;
            return Ok(Fields(&self.long_read));
        }
        let page = offset / PAGE;
        let (held, bytes) = &mut self.cache[(page % CACHED_PAGES) as usize];
        if *held != page {
            *held = u64::MAX;
            bytes.resize((self.size - page * PAGE).min(2 * PAGE) as usize, 0);
            self.file.read_exact_at(bytes, page * PAGE).in_file(&self.path)?;
            *held = page;
        }
        Ok(Fields(&bytes[(offset % PAGE) as usize..][..len as usize]))
    }

    /// Reads `count` pairs of X and Y.
    pub fn points(&mut self, offset: u64, count: u64) -> Result<Vec<Point>> {
        let mut fields = self.read(offset, count, 16)?;
        Ok((0..count).map(|_| fields.point()).collect())
    }
}

/// Bytes that are taken apart from the front, as little-endian values.
pub struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    /// The next bytes; zeros past the end.
    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        self.0.split_off(..N).and_then(|bytes| bytes.try_into().ok()).unwrap_or([0; N])
    }

    /// The next 32 bits, unsigned.
    pub fn integer(&mut self) -> u64 {
        u32::from_le_bytes(self.bytes()).into()
    }

    /// The next double.
    pub fn double(&mut self) -> f64 {
        f64::from_le_bytes(self.bytes())
    }

    /// The next X and Y.
    pub fn point(&mut self) -> Point {
        Point::new(self.double(), self.double())
    }

    /// The next box: both X limits, then both Y limits.
    pub fn bounds(&mut self) -> Bounds {
        Bounds {
            min_x: self.double(),
            max_x: self.double(),
            min_y: self.double(),
            max_y: self.double(),
        }
    }
}
