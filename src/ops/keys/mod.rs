//! Keys that are equal just when values are, whatever their width, decimals or encoding.
//!
//! Most values fit a word. Any other key is a string of bytes, and its word is their hash.
//!
//! There are four encodings of a key, each for what it alone can do:
//!
//! | Encoding | Use | Why not the one above |
//! |---|---|---|
//! | [`Value::write_key`] | Shards; `in` lists | It orders any values of a family. It is frozen, since shards hash it |
//! | [`write_ordered_key`] | Sorting | Damaged texts must stay apart, which the frozen one cannot learn |
//! | `SortKeys` | Sorting by N fields, and with modifiers | A scaled integer is quicker to make, but compares only within one field |
//! | [`Key`], [`write_key`] | Joins and groups | Only equality counts, so most fit a word, across fields of any width |

mod dictionary;
mod fields;
mod word;

pub use dictionary::Dictionary;
pub use fields::KeyFields;

use std::sync::LazyLock;

use bstr::ByteSlice;
use word::{LONG, Word};

use crate::table::{Block, Column, Family, Record, Value};

/// The most records to take at once, so that their keys stay in a core's cache.
pub const BATCH: u64 = 4096;

/// Two to the 64th over the golden ratio.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
/// Differs from run to run, so that the keys that collide are not the same each time.
static SEED: LazyLock<u64> = LazyLock::new(|| fastrand::u64(..));

/// What a blank or invalid cell does to a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blanks {
    /// The record has no key, as in a join.
    MatchNothing,
    /// It is a value like another, as in a group.
    AreValues,
}

/// One record's key.
#[derive(Clone, Copy, Debug)]
pub struct Key<'a> {
    word: Word,
    /// Empty if the word is the whole key.
    long: &'a [u8],
}

#[inline(always)]
fn mix(word: u64) -> u64 {
    let product = u128::from(word) * u128::from(SPREAD);
    (product >> 64) as u64 ^ product as u64
}

#[inline]
fn hash(bytes: &[u8], seed: u64) -> u64 {
    let (words, _) = bytes.as_chunks();
    let packed = || bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    let last = bytes.last_chunk().map_or_else(packed, |last| u64::from_le_bytes(*last));
    mix(words.iter().fold(seed, |hash, word| mix(hash ^ u64::from_le_bytes(*word))) ^ last)
}

/// The cell as one word. If it has none, it appends its part of a long key instead.
#[inline(always)]
fn word_or_write(
    column: &Column,
    record: Record,
    blanks: Blanks,
    out: &mut Vec<u8>,
) -> Option<Word> {
    Word::of_plain_cell(column, record).or_else(|| other_word_or_write(column, record, blanks, out))
}

#[inline(never)]
fn other_word_or_write(
    column: &Column,
    record: Record,
    blanks: Blanks,
    out: &mut Vec<u8>,
) -> Option<Word> {
    let value = column.value(record);
    let word = Word::of_value(value, blanks);
    if word.is_none() {
        out.push(LONG);
        if !column.write_plain_text_key(record, out) {
            write_ordered_key(value, out);
        }
    }
    word
}

/// Like [`Value::write_key`], but texts that differ only in bytes that are no character stay apart.
#[inline]
pub fn write_ordered_key(value: Value, out: &mut Vec<u8>) {
    let start = out.len();
    value.write_key(out);
    if let Value::Text(text) | Value::Invalid(text) = value
        && !text.bytes.is_ascii()
        && out[start..].contains_str("\u{FFFD}")
    {
        Value::Binary(text.bytes).write_key(out);
    }
}

/// Appends a record's key, and says whether it has one. No key is the start of another.
#[inline]
pub fn write_key(columns: &[Column], record: Record, blanks: Blanks, out: &mut Vec<u8>) -> bool {
    for column in columns {
        match word_or_write(column, record, blanks, out) {
            Some(Word::NONE) => return false,
            Some(word) => word.write(out),
            None => {}
        }
    }
    true
}

/// The keys of a block of records.
#[derive(Debug, Default)]
pub struct Keys {
    words: Vec<Word>,
    /// Where each record's part of `bytes` ends.
    ends: Vec<usize>,
    bytes: Vec<u8>,
    /// Working space.
    units: Vec<Option<i64>>,
}

impl Keys {
    /// Replaces the keys by those that `columns` give the records of `block`.
    pub fn read(&mut self, columns: &[Column], block: Block, blanks: Blanks) {
        let seed = *SEED;
        let long_word = |key: &[u8]| Word::of_long_key(hash(key, seed));
        let [column] = columns else {
            return self.read_written(block, |record, out| write_key(columns, record, blanks, out));
        };
        let is_number = column.kind.family() == Family::Number;
        let mut units = std::mem::take(&mut self.units);
        if is_number {
            column.read_plain_units(block, &mut units);
        }
        let plain = |units: &Option<i64>| Word::of_number((*units)?, column.decimals);
        self.words.clear();
        self.words.extend(units.iter().filter(|_| is_number).map_while(plain));
        if self.words.len() < block.len() {
            self.fill(block, |record, bytes| {
                let (index, start) = ((record.number - block.first_number()) as usize, bytes.len());
                let known = units.get(index).filter(|_| is_number).and_then(plain);
                let word = known.or_else(|| word_or_write(column, record, blanks, bytes));
                word.unwrap_or_else(|| long_word(&bytes[start..]))
            });
        }
        self.units = units;
    }

    /// Replaces the keys by those that `write` appends, for the records that it says have one.
    #[inline]
    fn read_written(&mut self, block: Block, write: impl Fn(Record, &mut Vec<u8>) -> bool) {
        let seed = *SEED;
        self.fill(block, |record, bytes| {
            let start = bytes.len();
            let has_key = write(record, bytes);
            if has_key { Word::of_long_key(hash(&bytes[start..], seed)) } else { Word::NONE }
        });
    }

    /// `word_of` also appends the bytes of a long key.
    #[inline(never)]
    fn fill(&mut self, block: Block, word_of: impl Fn(Record, &mut Vec<u8>) -> Word) {
        let Self { words, ends, bytes, .. } = self;
        words.resize(block.len(), Word::NONE);
        ends.resize(block.len(), 0);
        bytes.clear();
        for (record, (word, end)) in block.records().zip(words.iter_mut().zip(ends)) {
            *word = word_of(record, bytes);
            *end = bytes.len();
        }
    }

    /// The key of the record at `index`, if it has one.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Key<'_>> {
        let word = self.words[index];
        let long = if word.is_long() {
            &self.bytes
                [index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
        } else {
            &[]
        };
        (!word.is_none()).then_some(Key { word, long })
    }
}
