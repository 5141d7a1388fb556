//! Putting more files in place than a process may hold open.

use super::{NewFile, Staging};
use crate::table::Result;

/// Well under the smallest usual limit on open files.
const BATCH: usize = 200;

/// Files that take their places a batch at a time. Up to one batch, that is all at once.
#[derive(Debug, Default)]
pub struct Batches {
    staging: Staging,
    waiting: usize,
}

impl Batches {
    /// Adds a finished file.
    pub fn add(&mut self, file: NewFile) -> Result<()> {
        if self.waiting == BATCH {
            std::mem::take(self).staging.commit()?;
        }
        self.staging.add(file);
        self.waiting += 1;
        Ok(())
    }

    /// The last batch, which is still to be committed.
    pub fn finish(self) -> Staging {
        self.staging
    }
}
