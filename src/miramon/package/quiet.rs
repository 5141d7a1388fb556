//! A file for `ZipWriter`, which prints any failure that it meets while it is being dropped.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

/// Keeps its first failure for [`QuietFile::settle`], and writes nothing after it.
pub struct QuietFile<'a> {
    file: BufWriter<&'a File>,
    position: u64,
    end: u64,
    outcome: io::Result<()>,
}

impl<'a> QuietFile<'a> {
    pub fn new(file: &'a File) -> Self {
        Self {
            file: BufWriter::with_capacity(256 << 10, file),
            position: 0,
            end: 0,
            outcome: Ok(()),
        }
    }

    pub fn settle(mut self) -> io::Result<()> {
        self.outcome?;
        self.file.flush()
    }
}

impl Write for QuietFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.outcome.is_ok() {
            self.outcome = self.file.write_all(bytes);
        }
        self.position += bytes.len() as u64;
        self.end = self.end.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for QuietFile<'_> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.position = match to {
            io::SeekFrom::Start(position) => position,
            io::SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            io::SeekFrom::End(offset) => self.end.saturating_add_signed(offset),
        };
        if self.outcome.is_ok() {
            self.outcome = self.file.seek(io::SeekFrom::Start(self.position)).map(drop);
        }
        Ok(self.position)
    }
}
