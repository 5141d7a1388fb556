//! Where records go, when the work need not know whether that is the output or a temporary file.

use super::Writer;
use super::spill::Spool;
use crate::table::{Block, Result};

/// Takes records in order.
pub trait Sink: Send {
    /// Takes the next records.
    fn take(&mut self, block: Block) -> Result<()>;
}

impl Sink for Writer {
    fn take(&mut self, block: Block) -> Result<()> {
        self.write_block(block)
    }
}

impl Sink for Spool {
    fn take(&mut self, block: Block) -> Result<()> {
        self.write_block(block)
    }
}
