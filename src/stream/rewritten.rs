//! A reader whose records are made from those of another.

use super::{Reader, Source};
use crate::table::{BlockBuf, Record, Result, Schema};

struct Rewritten<F> {
    reader: Reader,
    block: BlockBuf,
    rewrite: F,
}

impl<F: FnMut(Record, &mut BlockBuf) -> Result<()> + Send> Source for Rewritten<F> {
    fn fill(&mut self, out: &mut BlockBuf, _next: u64, limit: u64) -> Result<()> {
        while out.is_empty() && self.reader.read_at_most(&mut self.block, limit)? {
            for record in self.block.block().records() {
                (self.rewrite)(record, out).map_err(|error| error.at_record(record.number))?;
            }
        }
        Ok(())
    }
}

impl Reader {
    /// A reader of records of `schema`, `count` of them if that is known. `rewrite` adds one or none
    /// for each record of this one.
    pub fn rewritten(
        self,
        schema: Schema,
        count: Option<u64>,
        rewrite: impl FnMut(Record, &mut BlockBuf) -> Result<()> + Send + 'static,
    ) -> Self {
        let (name, provenance) = (self.name().to_owned(), self.provenance().clone());
        let source = Rewritten { block: BlockBuf::new(self.schema()), reader: self, rewrite };
        Self::new(schema, count, provenance, Box::new(source)).named(name)
    }
}
