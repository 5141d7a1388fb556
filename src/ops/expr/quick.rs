//! Shortcuts for the commonest test, a field against a constant, on the stored bytes.
//!
//! Numbers without a sign that are right-aligned with the same decimals order as their bytes do, and
//! so do dates. The constant is therefore stored once as a cell, and any cell of that plain form is
//! compared with it. Other cells take the long way.

use std::ops::Range;

use super::node::{Relation, unpadded};
use crate::table::{Column, Kind, Record, Value, calendar};

/// A byte in each place of a word.
const fn each(byte: u8) -> u128 {
    u128::from_ne_bytes([byte; 16])
}

#[derive(Clone, Debug)]
pub struct QuickTest {
    cell: Range<usize>,
    relation: Relation,
    constant: Constant,
}

#[derive(Clone, Debug)]
enum Constant {
    Number(PlainNumber),
    Date([u8; 8]),
    /// Printable ASCII, padded to the field's width.
    Text(Vec<u8>),
}

/// A number cell as a big-endian word, its last byte lowest.
#[derive(Clone, Debug)]
struct PlainNumber {
    word: u128,
    /// The bytes that belong to the cell.
    inside: u128,
    /// The byte that holds the decimal point, if there is one.
    point: u128,
    /// The lowest bit of each byte from the units on, which must not be a space.
    required: u128,
}

impl QuickTest {
    /// The shortcut for `column relation constant`, if there is one.
    pub fn new(column: &Column, relation: Relation, constant: Value) -> Option<Self> {
        let constant = match (column.kind, unpadded(constant)) {
            _ if !column.is_self_contained() => return None,
            (Kind::Numeric | Kind::Float, value) => {
                Constant::Number(PlainNumber::new(column, value)?)
            }
            (Kind::Date, Value::Date(date)) if date.year() >= 0 => {
                Constant::Date(calendar::date_digits(date))
            }
            (Kind::Text, Value::Text(text))
                if text.bytes.len() <= column.width && text.bytes.iter().all(is_printable) =>
            {
                let mut padded = text.bytes.to_vec();
                padded.resize(column.width, b' ');
                Constant::Text(padded)
            }
            _ => return None,
        };
        Some(Self { cell: column.range(), relation, constant })
    }

    /// The outcome, or `None` if the cell is not in its plain form.
    #[inline]
    pub fn decide(&self, record: Record) -> Option<bool> {
        let cell = &record.bytes[self.cell.clone()];
        let order = match &self.constant {
            Constant::Number(number) => {
                number.plain(last_word(&record.bytes[..self.cell.end]))?.cmp(&number.word)
            }
            Constant::Date(digits) => calendar::parse_date(cell).map(|_| cell.cmp(digits))?,
            Constant::Text(text) => {
                match cell.iter().zip(text).find(|(ours, theirs)| ours != theirs) {
                    // Against padding, a control byte may be padding too or else sort the other way.
                    Some((ours, theirs)) => is_printable(ours).then(|| ours.cmp(theirs))?,
                    None => std::cmp::Ordering::Equal,
                }
            }
        };
        Some(self.relation.accepts(order))
    }
}

#[inline]
fn is_printable(byte: &u8) -> bool {
    (b' '..=b'~').contains(byte)
}

#[inline]
fn last_word(bytes: &[u8]) -> u128 {
    match bytes.last_chunk() {
        Some(last) => u128::from_be_bytes(*last),
        None => bytes.iter().fold(0, |word, &byte| word << 8 | u128::from(byte)),
    }
}

impl PlainNumber {
    fn new(column: &Column, constant: Value) -> Option<Self> {
        let Value::Number(number) = constant else { return None };
        let (width, decimals) = (column.width, usize::from(column.decimals));
        let mut digits = Vec::new();
        number.write_fixed(decimals, &mut digits);
        if width > 16 || digits.len() > width || number.decimals_needed() > decimals {
            return None;
        }
        let last_bytes = |count: usize| u128::MAX >> (128 - 8 * count);
        let mut form = Self {
            word: 0,
            inside: last_bytes(width),
            point: if decimals == 0 { 0 } else { 0xFF << (8 * decimals) },
            required: each(1) & last_bytes(if decimals == 0 { 1 } else { decimals + 2 }),
        };
        form.word = form.plain(last_word(&[&[b' '; 16], &*digits].concat()))?;
        Some(form)
    }

    /// The digits of a cell, one to a byte, if it is spaces, then digits, with the point in place.
    #[inline]
    fn plain(&self, word: u128) -> Option<u128> {
        let word = word & self.inside;
        // With the point read as a zero, and 0x20 taken off, a space is 0 and a digit 0x10 to 0x19.
        let bytes = word ^ (each(b' ') & self.inside) ^ (self.point & each(b'.' ^ b'0'));
        let (digits, present) = (bytes & each(0x0F), bytes >> 4 & each(1));
        let faults = (word ^ each(b'.')) & self.point
            | bytes & each(0xE0)
            | (digits + each(6)) & each(0x10)
            | digits & !(present * 0x0F)
            | (present >> 8 | self.required) & !present;
        (faults == 0).then_some(digits)
    }
}
