//! Long arrays of numbers in flat memory.

use std::fs::File;
use std::os::unix::fs::FileExt;

use crate::stream::spill;
use crate::table::Result;

const WORD: usize = size_of::<u64>();
/// The most numbers that stay in memory, and how many of a longer array are read at once.
const MOST_IN_MEMORY: u64 = 1 << 17;
const PAGE_LEN: u64 = 256;

/// Numbers that start as zeros. A long array is kept in a temporary file.
pub struct Ledger {
    len: u64,
    file: Option<File>,
    page: Vec<u8>,
    /// The index of the page's first number.
    start: u64,
    is_changed: bool,
}

impl Ledger {
    pub fn new(len: u64) -> Result<Self> {
        let (mut file, mut page_len) = (None, len);
        if len > MOST_IN_MEMORY {
            let folder = std::env::temp_dir();
            let opened = file.insert(spill::file(&folder)?);
            let bytes = len.next_multiple_of(PAGE_LEN) * WORD as u64;
            opened.set_len(bytes).map_err(|error| spill::failure(&folder, error))?;
            page_len = PAGE_LEN;
        }
        Ok(Self { len, file, page: vec![0; page_len as usize * WORD], start: 0, is_changed: false })
    }

    fn bytes(&mut self, index: u64) -> Result<&mut [u8; WORD]> {
        let start = index - index % PAGE_LEN;
        if let Some(file) = self.file.as_ref().filter(|_| start != self.start) {
            let changed = if self.is_changed { &self.page[..] } else { &[] };
            file.write_all_at(changed, self.start * WORD as u64)
                .and_then(|()| file.read_exact_at(&mut self.page, start * WORD as u64))
                .map_err(|error| spill::failure(&std::env::temp_dir(), error))?;
            (self.start, self.is_changed) = (start, false);
        }
        Ok(&mut self.page.as_chunks_mut().0[(index - self.start) as usize])
    }

    pub fn get(&mut self, index: u64) -> Result<u64> {
        self.bytes(index).map(|bytes| u64::from_ne_bytes(*bytes))
    }

    pub fn set(&mut self, index: u64, number: u64) -> Result<()> {
        *self.bytes(index)? = number.to_ne_bytes();
        self.is_changed = true;
        Ok(())
    }
}

/// A set of hashes. Adding them in their order goes through the file once.
pub struct Hashes(Ledger);

impl Hashes {
    pub fn with_room_for(count: u64) -> Result<Self> {
        Ledger::new(2 * count + 1).map(Self)
    }

    /// Adds a hash, and says whether it is new.
    pub fn insert(&mut self, hash: u64) -> Result<bool> {
        let (hash, len) = (hash.max(1), self.0.len);
        let mut index = ((u128::from(hash) * u128::from(len)) >> 64) as u64;
        loop {
            match self.0.get(index)? {
                0 => return self.0.set(index, hash).map(|()| true),
                found if found == hash => return Ok(false),
                _ => index = (index + 1) % len,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_in_a_file_agrees_with_one_in_memory() {
        let (mut ours, mut theirs) =
            (Hashes::with_room_for(MOST_IN_MEMORY).unwrap(), std::collections::HashSet::new());
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let hash = random.u64(1..10_000).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            assert_eq!(ours.insert(hash).unwrap(), theirs.insert(hash));
        }
    }
}
