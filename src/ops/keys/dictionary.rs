//! A hash table from keys to small numbers.

use super::{Key, Keys, SEED, SPREAD, Word};
use crate::simd::prefetch;
use crate::sys::prefer_huge_pages;

/// How many keys ahead a slot is asked for, so that it is in the cache when its turn comes.
const LOOK_AHEAD: usize = 32;
/// Numbers and offsets take 32 bits. The margin is for the batch that crosses the limit.
const CAPACITY: usize = 1 << 30;

/// A word and its number, in 16 bytes.
#[derive(Clone, Copy, Default)]
struct Slot {
    main: u64,
    /// The rest of the word. A long key has none, so this says where it starts, in units of eight bytes.
    more: u32,
    number: u32,
}

impl Slot {
    #[inline(always)]
    fn word(self) -> Word {
        let word = Word { main: self.main, more: self.more };
        if word.is_long() { Word { more: 0, ..word } } else { word }
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.word().is_none()
    }

    #[inline(always)]
    fn start(self) -> usize {
        self.more as usize * 8
    }
}

/// Open addressing with linear probing, at most half full.
pub struct Dictionary {
    slots: Vec<Slot>,
    long_keys: Vec<u8>,
    len: usize,
    seed: u64,
}

impl Default for Dictionary {
    fn default() -> Self {
        Self { slots: vec![Slot::default(); 64], long_keys: Vec::new(), len: 0, seed: *SEED | 1 }
    }
}

impl Dictionary {
    /// Stands for the number of a key that has none.
    pub const ABSENT: u32 = u32::MAX;

    /// The memory that it takes, its next growth included; more than any budget if it is full.
    pub fn footprint(&self) -> usize {
        if self.len.max(self.long_keys.len() / 8) >= CAPACITY {
            return usize::MAX;
        }
        3 * size_of_val(&self.slots[..]) + self.long_keys.len()
    }

    /// Keys often count up. The top bits of this product keep those apart, as a random hash would not.
    #[inline(always)]
    fn home(&self, word: Word) -> usize {
        let unused_bits = (self.slots.len() as u64 - 1).leading_zeros();
        let more = u64::from(word.more).wrapping_mul(self.seed);
        ((word.main ^ self.seed).wrapping_add(more).wrapping_mul(SPREAD) >> unused_bits) as usize
    }

    /// The place of the key's slot, or of the empty one where it belongs.
    #[inline(always)]
    fn place(&self, key: Key) -> usize {
        let mut place = self.home(key.word);
        loop {
            let slot = self.slots[place];
            let spelled_alike =
                || key.long.is_empty() || self.long_keys[slot.start()..].starts_with(key.long);
            if slot.word() == key.word && spelled_alike() || slot.is_empty() {
                return place;
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
    }

    /// The number of the key at `index`. Keys are best looked up in order.
    #[inline(always)]
    pub fn find(&self, keys: &Keys, index: usize) -> Option<u32> {
        if let Some(&later) = keys.words.get(index + LOOK_AHEAD) {
            prefetch(&self.slots[self.home(later)]);
        }
        let slot = self.slots[self.place(keys.get(index)?)];
        (!slot.is_empty()).then_some(slot.number)
    }

    /// Replaces `numbers` by those of all the keys, or [`Self::ABSENT`].
    #[inline(never)]
    pub fn find_all(&self, keys: &Keys, numbers: &mut Vec<u32>) {
        numbers.resize(keys.words.len(), Self::ABSENT);
        for (index, (&word, number)) in keys.words.iter().zip(numbers).enumerate() {
            if let Some(&later) = keys.words.get(index + LOOK_AHEAD) {
                prefetch(&self.slots[self.home(later)]);
            }
            *number = match self.slots[self.home(word)] {
                slot if (slot.main, slot.more) == (word.main, word.more) && word.is_whole() => {
                    slot.number
                }
                _ => self.find_elsewhere(keys, index),
            };
        }
    }

    #[inline(never)]
    fn find_elsewhere(&self, keys: &Keys, index: usize) -> u32 {
        let has_long_keys = !keys.bytes.is_empty();
        // The slot of a key half as far ahead has arrived, and tells where it is spelled out.
        if has_long_keys && let Some(&word) = keys.words.get(index + LOOK_AHEAD / 2) {
            let slot = self.slots[self.place(Key { word, long: &[] })];
            self.long_keys.get(slot.start()).inspect(|byte| prefetch(*byte));
        }
        self.find(keys, index).unwrap_or(Self::ABSENT)
    }

    /// Gives a number to a key that has none.
    pub fn insert(&mut self, key: Key, number: u32) {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        let (place, start) = (self.place(key), self.long_keys.len() / 8);
        let more = if key.word.is_long() { start as u32 } else { key.word.more };
        self.slots[place] = Slot { main: key.word.main, more, number };
        self.long_keys.extend_from_slice(key.long);
        self.long_keys.resize(self.long_keys.len().next_multiple_of(8), 0);
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let len = 2 * self.slots.len();
        let mut slots = Vec::with_capacity(len);
        prefer_huge_pages(&mut slots);
        slots.resize(len, Slot::default());
        for slot in std::mem::replace(&mut self.slots, slots) {
            if !slot.is_empty() {
                let mut place = self.home(slot.word());
                while !self.slots[place].is_empty() {
                    place = (place + 1) & (len - 1);
                }
                self.slots[place] = slot;
            }
        }
    }
}
