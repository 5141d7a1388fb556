//! Moving cells from the records of one schema into those of another.

use std::ops::Range;

use super::{Block, BlockBuf, Column, Draft, Family, Record, Result, Schema};

/// Bytes that are copied as they are.
#[derive(Clone, Debug)]
struct Run {
    from: Range<usize>,
    to: usize,
}

/// A plan, made once, for filling some cells of a record from a record of another schema.
#[derive(Clone, Debug, Default)]
pub struct Projection {
    runs: Vec<Run>,
    /// Cells that need more than a copy: source, then target.
    conversions: Vec<(Column, Column)>,
}

/// Whether the bytes of one cell are all that the other needs.
fn have_one_size(from: &Column, to: &Column) -> bool {
    (from.kind, from.width, from.decimals) == (to.kind, to.width, to.decimals)
        && from.is_self_contained()
        && to.is_self_contained()
}

impl Projection {
    /// A plan for pairs of source and target. It leaves the deleted flag alone.
    pub fn new<'a>(pairs: impl IntoIterator<Item = (&'a Column, &'a Column)>) -> Self {
        Self::default().with_pairs(pairs)
    }

    /// A plan that also carries the deleted flag over.
    pub fn with_flag<'a>(pairs: impl IntoIterator<Item = (&'a Column, &'a Column)>) -> Self {
        Self { runs: vec![Run { from: 0..1, to: 0 }], conversions: Vec::new() }.with_pairs(pairs)
    }

    fn with_pairs<'a>(mut self, pairs: impl IntoIterator<Item = (&'a Column, &'a Column)>) -> Self {
        let mut spellings = Vec::new();
        for (from, to) in pairs {
            let hidden = from.spelling.as_deref().zip(to.spelling.as_deref());
            let spelled_alike =
                to.spelling.is_none() || hidden.is_some_and(|(from, to)| have_one_size(from, to));
            let encoded_alike = from.encoding == to.encoding || from.kind.family() != Family::Text;
            if have_one_size(from, to) && encoded_alike && spelled_alike {
                self.add_run(from, to);
                spellings.extend(hidden);
            } else {
                self.conversions.push((from.clone(), to.clone()));
            }
        }
        spellings.into_iter().for_each(|(from, to)| self.add_run(from, to));
        self
    }

    fn add_run(&mut self, from: &Column, to: &Column) {
        match self.runs.last_mut() {
            Some(run) if run.from.end == from.offset && run.to + run.from.len() == to.offset => {
                run.from.end += from.width
            }
            _ => self.runs.push(Run { from: from.range(), to: to.offset }),
        }
    }

    /// Whether it only copies bytes, so that [`Self::copy_bytes`] does the whole job.
    pub fn is_plain_copy(&self) -> bool {
        self.conversions.is_empty()
    }

    /// Copies the cells that are stored alike on both sides.
    #[inline]
    pub fn copy_bytes(&self, source: &[u8], target: &mut [u8]) {
        for run in &self.runs {
            target[run.to..run.to + run.from.len()].copy_from_slice(&source[run.from.clone()]);
        }
    }

    /// Fills the target cells of `draft` from `record`.
    #[inline]
    pub fn apply(&self, record: Record, draft: &mut Draft) -> Result<()> {
        self.copy_bytes(record.bytes, draft.bytes_mut());
        self.conversions.iter().try_for_each(|(from, to)| draft.copy(to, from, record))
    }

    /// Adds to `out`, a block of `target`, a record for each one of `block`. Cells outside the plan
    /// are as `draft` has them.
    pub fn apply_to_block(
        &self,
        block: Block,
        target: &Schema,
        draft: &mut Draft,
        out: &mut BlockBuf,
    ) -> Result<()> {
        let copied: usize = self.runs.iter().map(|run| run.from.len()).sum();
        if self.is_plain_copy() && copied == target.record_len() {
            let targets = out.push_unfilled(block.len()).chunks_exact_mut(copied);
            block
                .records()
                .zip(targets)
                .for_each(|(record, target)| self.copy_bytes(record.bytes, target));
            return Ok(());
        }
        for record in block.records() {
            self.apply(record, draft)?;
            out.push(draft.bytes());
        }
        Ok(())
    }
}
