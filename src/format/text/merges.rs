//! Noticing that two spellings, such as 1.1 and 1.10, have become one number.

use std::hash::{DefaultHasher, Hasher};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::table::notice::Once;
use crate::table::{Error, excerpt};

/// How many numbers of a column are remembered. Versions and codes, where it matters, are few.
const MOST_NUMBERS: usize = 8192;
/// How many slots are tried for each.
const PROBES: usize = 8;

/// The first numbers of a column, shared by the threads that store it.
#[derive(Debug, Default)]
pub(super) struct Merges {
    /// The hash of a number, with the decimals that it was written with in the last byte; or 0.
    slots: Vec<AtomicU64>,
    pub said: Once,
}

impl Merges {
    /// For a column of so many records.
    pub fn new(records: u64) -> Self {
        let slots = 2 * records.min(MOST_NUMBERS as u64) as usize + PROBES;
        Self { slots: (0..slots).map(|_| AtomicU64::new(0)).collect(), said: Once::new() }
    }

    /// Takes in the cell `word`, which is `stored` so. Returns a note if it merges with another.
    pub fn see(&self, word: &[u8], stored: &[u8], field: &str) -> Option<Error> {
        let mark = word.iter().rposition(|byte| !byte.is_ascii_digit());
        let decimals = mark.filter(|&at| b".,".contains(&word[at])).map(|at| word.len() - at - 1);
        let mut hasher = DefaultHasher::new();
        hasher.write(stored);
        let entry = hasher.finish() << 8 | 1 << 63 | decimals.unwrap_or(0).min(255) as u64;
        let start = (entry >> 8) as usize % (self.slots.len() - PROBES + 1);
        for slot in &self.slots[start..start + PROBES] {
            let known = match slot.load(Relaxed) {
                0 => slot.compare_exchange(0, entry, Relaxed, Relaxed).err()?,
                known => known,
            };
            if known >> 8 == entry >> 8 {
                return (known != entry).then(|| note(word, stored, known as u8, field));
            }
        }
        None
    }
}

#[cold]
fn note(word: &[u8], stored: &[u8], other_decimals: u8, field: &str) -> Error {
    let stored = stored.trim_ascii();
    let point = stored.iter().position(|&byte| byte == b'.').unwrap_or(stored.len());
    let len = point + usize::from(other_decimals > 0) + usize::from(other_decimals);
    let (one, other) = (excerpt(&stored[..len.min(stored.len())]), excerpt(word));
    Error::data(format!("{one} and {other} are one number; --type {field}:C keeps them apart"))
        .in_field(field)
}
