//! Some of the records: the last ones, or any at random.

use std::path::Path;

use crate::stream::{Reader, Source};
use crate::table::{BlockBuf, Result, notice};

/// The last `wanted` records. A stream that does not state its count is spooled to `folder`.
pub fn tail(reader: Reader, wanted: u64, folder: &Path) -> Result<Reader> {
    let (mut reader, _) = reader.counted(folder)?;
    let end = reader.remaining().end;
    reader.restrict(end.saturating_sub(wanted)..end);
    Ok(reader)
}

/// `wanted` records in their order, any set of them as likely as another. Which they are depends
/// only on `seed` and on how many there are.
pub fn sample(reader: Reader, wanted: u64, seed: Option<u64>, folder: &Path) -> Result<Reader> {
    let (reader, left) = reader.counted(folder)?;
    let (schema, name) = (reader.schema().clone(), reader.name().to_owned());
    let (wanted, provenance) = (wanted.min(left), reader.provenance().clone());
    let random = seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
    let source =
        Sample { input: BlockBuf::new(&schema), looked_at: 0, reader, random, wanted, left };
    Ok(Reader::new(schema, Some(wanted), provenance, Box::new(source)).named(name))
}

/// Takes each record with the chance of those still wanted among those still left.
struct Sample {
    reader: Reader,
    input: BlockBuf,
    /// How many records of `input` have had their chance.
    looked_at: usize,
    random: fastrand::Rng,
    wanted: u64,
    left: u64,
}

impl Source for Sample {
    fn fill(&mut self, block: &mut BlockBuf, _next: u64, limit: u64) -> Result<()> {
        let mut taken = 0;
        while taken == 0 && self.wanted > 0 {
            if self.looked_at == self.input.len() {
                self.looked_at = 0;
                if !self.reader.read_into(&mut self.input)? {
                    break;
                }
            }
            let (input, len) = (self.input.block(), self.input.len());
            while self.looked_at < len && taken < limit && self.wanted > 0 {
                if self.random.u64(..self.left) < self.wanted {
                    let record = input.get(self.looked_at);
                    if record.is_deleted() {
                        notice::deleted_records("candidates", record.number);
                    }
                    block.push(record.bytes);
                    (taken, self.wanted) = (taken + 1, self.wanted - 1);
                }
                (self.looked_at, self.left) = (self.looked_at + 1, self.left - 1);
            }
        }
        Ok(())
    }
}
