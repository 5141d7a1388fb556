//! Records that keep their numbers through a sorter. Numbers are big-endian, so they sort as keys too.

use crate::table::Record;

/// The number at the start of `bytes`, and what follows it.
pub fn split_number(bytes: &[u8]) -> (u64, &[u8]) {
    bytes.split_first_chunk().map_or((0, bytes), |(word, rest)| (u64::from_be_bytes(*word), rest))
}

/// Two numbers, as a key that orders by the first and then the second.
pub fn number_pair(first: u64, second: u64) -> [u8; 16] {
    (u128::from(first) << 64 | u128::from(second)).to_be_bytes()
}

/// Replaces `payload` by a record and its number.
pub fn pack(record: Record, payload: &mut Vec<u8>) {
    payload.clear();
    payload.extend_from_slice(&record.number.to_be_bytes());
    payload.extend_from_slice(record.bytes);
}

/// The record that [`pack`] was given.
pub fn unpack(payload: &[u8]) -> Record<'_> {
    let (number, bytes) = split_number(payload);
    Record { bytes, number }
}
