//! Reading ordinary cells sixteen bytes at a time, with no branch that depends on their length.

use crate::table::{Column, Kind, Record};

/// The byte 1, sixteen times.
const ONES: u128 = u128::MAX / 0xFF;
const POINT: u8 = b'.' ^ b' ';
const MINUS: u8 = b'-' ^ b' ';

/// Up to 16 bytes as a big-endian number, each with the bit of a space flipped: a space becomes 0,
/// and a digit 0x10 plus its value.
#[inline(always)]
fn load(cell: &[u8]) -> u128 {
    let len = cell.len();
    if let (Some(head), Some(tail)) = (cell.first_chunk(), cell.last_chunk()) {
        let word = |bytes| u128::from(u64::from_be_bytes(bytes) ^ u64::from_be_bytes([b' '; 8]));
        word(*head) << (8 * (len - 8)) | word(*tail)
    } else {
        cell.iter().fold(0, |word, byte| word << 8 | u64::from(byte ^ b' ')).into()
    }
}

/// The number whose decimal digits are the bytes of `digits`.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    const BYTES: u64 = 0x00FF_00FF_00FF_00FF;
    const PAIRS: u64 = 0x0000_FFFF_0000_FFFF;
    let pairs = (digits & BYTES) + (digits >> 8 & BYTES) * 10;
    let fours = (pairs & PAIRS) + (pairs >> 16 & PAIRS) * 100;
    (fours & 0xFFFF_FFFF) + (fours >> 32) * 10_000
}

#[inline(always)]
fn units(cell: &[u8], decimals: u8) -> Option<i64> {
    let (margin, cell) = cell.split_at(cell.len().saturating_sub(16));
    if decimals > 14 || margin.iter().any(|&byte| byte != b' ') {
        return None;
    }
    let (mut text, fraction) = (load(cell), 8 * u32::from(decimals));
    if decimals > 0 {
        if (text >> fraction) as u8 != POINT {
            return None;
        }
        let below = (1 << fraction) - 1;
        text = text >> 8 & !below | text & below;
    }
    let marks = text & (ONES * 0x10);
    let places = (marks << 4).wrapping_sub(marks >> 4);
    let (digits, sign, sign_place) =
        (text & places ^ marks, text & !places, places.wrapping_add(1));
    let unbroken = (places & sign_place == 0) & (places >> fraction != 0);
    let decimal = (digits | digits.wrapping_add(ONES * 6)) & (ONES * 0xF0) == 0;
    let signed = (sign == 0) | (sign == sign_place.wrapping_mul(MINUS.into()));
    (unbroken & decimal & signed).then(|| {
        let size = eight_digits((digits >> 64) as u64) * 100_000_000 + eight_digits(digits as u64);
        if sign == 0 { size as i64 } else { -(size as i64) }
    })
}

/// The digits of an N or F cell, without the point, if it is written the ordinary way: to the
/// right, with the field's decimals, in at most 16 characters. Any other needs [`Column::value`].
#[inline(always)]
pub fn plain_units(column: &Column, record: Record) -> Option<i64> {
    if !matches!(column.kind, Kind::Numeric | Kind::Float) || column.is_null(record) {
        return None;
    }
    units(column.stored(record), column.decimals)
}

#[cfg(test)]
mod tests {
    use super::units;

    #[test]
    fn ordinary_numbers_are_read() {
        assert_eq!(units(b"    -12.50", 2), Some(-1250));
        assert_eq!(units(b"7", 0), Some(7));
        assert_eq!(units(b"    9999999999999999", 0), Some(9_999_999_999_999_999));
        assert_eq!(units(b"-999999999999999", 0), Some(-999_999_999_999_999));
    }

    #[test]
    fn whatever_is_read_agrees_with_the_standard_parser() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut read = 0;
        for _ in 0..100_000 {
            let (decimals, size) = (random.usize(..4), 10f64.powi(random.i32(..).rem_euclid(18)));
            let (width, number) = (random.usize(1..20), (random.f64() - 0.5) * size);
            let mut cell = format!("{number:width$.decimals$}").into_bytes();
            let place = random.usize(..cell.len());
            cell[place] = [cell[place], random.u8(..), b' ', b'-', b'.'][random.usize(..5)];
            if let Some(units) = units(&cell, decimals as u8) {
                let text = String::from_utf8(cell).unwrap();
                let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
                let digits = format!("{}{fraction}", whole.trim_start_matches(' '));
                assert_eq!((digits.parse(), fraction.len()), (Ok(units), decimals), "{text}");
                read += 1;
            }
        }
        assert!(read > 10_000);
    }
}
