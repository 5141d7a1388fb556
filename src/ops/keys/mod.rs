//! Keys that are equal just when values are, whatever their width, decimals or encoding.
//!
//! Most values fit one word: a tag in the top byte, and below it a number's digits, a date, or up
//! to seven ASCII characters. Any other key is a string of bytes, and its word is their hash.

mod dictionary;
mod plain;
mod queue;

pub use dictionary::Dictionary;
pub use plain::plain_units;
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

/// Differs from run to run, so that no table can be made to collide.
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

#[inline(always)]
fn mix(word: u64) -> u64 {
    let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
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
                .then(|| tagged(text.bytes.len() as u8, plain::load(text.bytes) as u64));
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

/// The cell as one word, or else its value.
#[inline(always)]
fn cell_word<'r>(column: &Column, record: Record<'r>, blanks: Blanks) -> Result<u64, Value<'r>> {
    if let Some((len @ ..=LONGEST_SHORT_TEXT, text)) = plain::short_text(column, record) {
        return Ok(tagged(len as u8, text));
    }
    match plain_units(column, record).and_then(|units| number_word(units, column.decimals)) {
        Some(word) => Ok(word),
        None => {
            let value = column.value(record);
            value_word(value, blanks).ok_or(value)
        }
    }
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
        match cell_word(column, record, blanks) {
            Ok(NO_KEY) => return false,
            Ok(word) => out.extend_from_slice(&word.to_be_bytes()),
            Err(value) => write_long_part(value, out),
        }
    }
    true
}

fn write_long_part(value: Value, out: &mut Vec<u8>) {
    out.push(LONG);
    write_ordered_key(value, out);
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
        let (Self { words, ends, bytes }, seed) = (self, *SEED);
        words.resize(block.len(), NO_KEY);
        ends.resize(block.len(), 0);
        bytes.clear();
        for (record, (word, end)) in block.records().zip(words.iter_mut().zip(ends)) {
            let start = bytes.len();
            let long_word = |bytes: &[u8]| tagged(LONG, hash(&bytes[start..], seed));
            *word = match columns {
                [column] => cell_word(column, record, blanks).unwrap_or_else(|value| {
                    write_long_part(value, bytes);
                    long_word(bytes)
                }),
                _ if write_key(columns, record, blanks, bytes) => long_word(bytes),
                _ => NO_KEY,
            };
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
