//! The records of a file, at hand in any order without being copied first.

use super::input::Watch;
use crate::sys::Mapping;
use crate::table::Result;

/// Records of one length, where they lie in their file. Their flags are as the file has them.
#[derive(Debug)]
pub struct MappedRecords {
    pub(super) mapping: Mapping,
    pub(super) watch: Watch,
    pub(super) start: usize,
    pub(super) record_len: usize,
}

impl MappedRecords {
    /// The bytes of each.
    pub fn record_len(&self) -> usize {
        self.record_len
    }

    /// Fails if the file has changed. Ask after copying records, and before passing them on.
    pub fn check_unchanged(&self) -> Result<()> {
        self.watch.check()
    }

    /// The record at `position`, from 0.
    #[inline]
    pub fn get(&self, position: usize) -> &[u8] {
        &self.mapping.bytes()[self.start + position * self.record_len..][..self.record_len]
    }
}
