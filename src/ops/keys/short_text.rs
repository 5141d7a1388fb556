//! Reading a short text as one word, with no branch that depends on its length.

use crate::table::{Column, Kind, Record};

/// The byte 1, eight times.
const ONES: u64 = u64::MAX / 0xFF;

/// Up to 16 bytes as a big-endian number, each with the bit of a space flipped: a space becomes 0.
#[inline(always)]
pub(super) fn load(cell: &[u8]) -> u128 {
    let len = cell.len();
    if let (Some(head), Some(tail)) = (cell.first_chunk(), cell.last_chunk()) {
        let word = |bytes| u128::from(u64::from_be_bytes(bytes) ^ u64::from_be_bytes([b' '; 8]));
        word(*head) << (8 * (len - 8)) | word(*tail)
    } else {
        cell.iter().fold(0, |word, byte| word << 8 | u64::from(byte ^ b' ')).into()
    }
}

/// The length of the text in a C cell of up to 16 bytes, and the text as [`load`] gives it, if that
/// is ASCII, not empty, and fits a word.
#[inline(always)]
pub(super) fn read(column: &Column, record: Record) -> Option<(usize, u64)> {
    if column.kind != Kind::Text || column.width > 16 || column.is_null(record) {
        return None;
    }
    let cell = load(column.stored(record));
    let padding = (cell & !u128::from_be_bytes([b' '; 16])).trailing_zeros() / 8;
    let text = u64::try_from(cell.checked_shr(8 * padding)?).ok()?;
    (text & (ONES * 0x80) == 0).then_some((column.width - padding as usize, text))
}
