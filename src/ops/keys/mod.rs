//! Keys that are equal just when values are, whatever their width, decimals or encoding.
//!
//! Most values fit one word: a tag in the top byte, and below it a number's digits, a date, or up
//! to seven ASCII characters. Any other key is a string of bytes, and its word is their hash.

mod dictionary;
mod queue;
mod short_text;

pub use dictionary::Dictionary;
pub use queue::Queue;

use std::sync::LazyLock;

use bstr::ByteSlice;

use crate::table::calendar::Time;
use crate::table::{Block, Column, Record, Value};

/// The most records to take at once, so that their keys stay in a core's cache.
pub const BATCH: u64 = 4096;

const TAG_SHIFT: u32 = 56;
/// Tags 1 to 7 are the length of a short text.
const LONGEST_SHORT_TEXT: usize = 7;
const BLANK: u8 = 0x10;
const LOGICAL: u8 = 0x11;
const DATE: u8 = 0x12;
/// The count of decimals is added to it.
const NUMBER: u8 = 0x40;
const LONG: u8 = 0xFF;
/// The word of a record that has no key.
const NO_KEY: u64 = 0;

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
    word: u64,
    /// Empty if the word is the whole key.
    long: &'a [u8],
}

#[inline(always)]
fn tagged(tag: u8, content: u64) -> u64 {
    u64::from(tag) << TAG_SHIFT | content & ((1 << TAG_SHIFT) - 1)
}

/// Whether a word is a key by itself, rather than a hash or the lack of a key.
#[inline(always)]
fn is_whole_key(word: u64) -> bool {
    (1..LONG).contains(&((word >> TAG_SHIFT) as u8))
}

#[inline(always)]
fn mix(word: u64) -> u64 {
    let product = u128::from(word) * u128::from(SPREAD);
    (product >> 64) as u64 ^ product as u64
}

#[inline]
fn hash(bytes: &[u8], seed: u64) -> u64 {
    let (words, _) = bytes.as_chunks();
    let last = bytes.last_chunk().map_or_else(|| packed(bytes), |last| u64::from_le_bytes(*last));
    mix(words.iter().fold(seed, |hash, word| mix(hash ^ u64::from_le_bytes(*word))) ^ last)
}

#[inline(always)]
fn packed(short: &[u8]) -> u64 {
    short.iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

#[inline(always)]
fn number_word(mut units: i64, mut scale: u8) -> Option<u64> {
    while scale > 0 && units % 10 == 0 {
        (units, scale) = (units / 10, scale - 1);
    }
    (units.unsigned_abs() < 1 << (TAG_SHIFT - 1) && scale < LONG - NUMBER)
        .then(|| tagged(NUMBER + scale, units as u64))
}

#[inline(always)]
fn value_word(value: Value, blanks: Blanks) -> Option<u64> {
    let date = match value {
        Value::Text(text) if !text.bytes.is_empty() => {
            return (text.bytes.len() <= LONGEST_SHORT_TEXT && text.bytes.is_ascii())
                .then(|| tagged(text.bytes.len() as u8, short_text::load(text.bytes) as u64));
        }
        Value::Number(number) => {
            let decimal = number.to_decimal()?.trimmed();
            return number_word(decimal.units().try_into().ok()?, decimal.scale());
        }
        Value::Logical(truth) => return Some(tagged(LOGICAL, truth.into())),
        Value::Date(date) => date,
        Value::DateTime(moment) if moment.time() == Time::midnight() => moment.date(),
        Value::DateTime(_) | Value::Binary([_, ..]) => return None,
        _ if blanks == Blanks::MatchNothing => return Some(NO_KEY),
        _ => return value.is_blank().then(|| tagged(BLANK, 0)),
    };
    let [century, year] = date.year().to_be_bytes();
    Some(tagged(DATE, packed(&[century, year, date.month() as u8, date.day() as u8])))
}

/// The cell as one word. If it has none, it appends its part of a long key instead.
#[inline(always)]
fn word_or_write(
    column: &Column,
    record: Record,
    blanks: Blanks,
    out: &mut Vec<u8>,
) -> Option<u64> {
    let word = column.plain_units(record).and_then(|units| number_word(units, column.decimals));
    word.or_else(|| other_word_or_write(column, record, blanks, out))
}

#[inline(never)]
fn other_word_or_write(
    column: &Column,
    record: Record,
    blanks: Blanks,
    out: &mut Vec<u8>,
) -> Option<u64> {
    if let Some((len @ ..=LONGEST_SHORT_TEXT, text)) = short_text::read(column, record) {
        return Some(tagged(len as u8, text));
    }
    let value = column.value(record);
    let word = value_word(value, blanks);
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
            Some(NO_KEY) => return false,
            Some(word) => out.extend_from_slice(&word.to_be_bytes()),
            None => {}
        }
    }
    true
}

/// The keys of a block of records.
#[derive(Debug, Default)]
pub struct Keys {
    words: Vec<u64>,
    /// Where each record's part of `bytes` ends.
    ends: Vec<usize>,
    bytes: Vec<u8>,
}

impl Keys {
    /// Replaces the keys by those that `columns` give the records of `block`.
    pub fn read(&mut self, columns: &[Column], block: Block, blanks: Blanks) {
        let seed = *SEED;
        let long_word = |key: &[u8]| tagged(LONG, hash(key, seed));
        let [column] = columns else {
            return self.fill(block, |record, bytes| {
                let start = bytes.len();
                let has_key = write_key(columns, record, blanks, bytes);
                if has_key { long_word(&bytes[start..]) } else { NO_KEY }
            });
        };
        self.fill(block, |record, bytes| {
            let start = bytes.len();
            word_or_write(column, record, blanks, bytes)
                .unwrap_or_else(|| long_word(&bytes[start..]))
        });
    }

    /// `word_of` also appends the bytes of a long key.
    #[inline(never)]
    fn fill(&mut self, block: Block, word_of: impl Fn(Record, &mut Vec<u8>) -> u64) {
        let Self { words, ends, bytes } = self;
        words.resize(block.len(), NO_KEY);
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
        let long = if word >> TAG_SHIFT == LONG.into() {
            &self.bytes
                [index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
        } else {
            &[]
        };
        (word != NO_KEY).then_some(Key { word, long })
    }
}
