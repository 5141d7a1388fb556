//! Reading ordinary cells sixteen bytes at a time, with no branch that depends on their length.

use crate::table::{Column, Kind, Record};

/// The byte 1, eight times.
const ONES: u64 = u64::MAX / 0xFF;
const POINT: u8 = b'.' ^ b' ';
const MINUS: u8 = b'-' ^ b' ';
const DIGIT_MARK: u8 = b'0' ^ b' ';

/// Up to 16 bytes as a big-endian number, each with the bit of a space flipped: a space becomes 0,
/// and a digit 0x10 plus its value.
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

/// The number whose decimal digits are the bytes of `digits`.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    const BYTES: u64 = 0x00FF_00FF_00FF_00FF;
    const PAIRS: u64 = 0x0000_FFFF_0000_FFFF;
    let pairs = (digits & BYTES) + (digits >> 8 & BYTES) * 10;
    let fours = (pairs & PAIRS) + (pairs >> 16 & PAIRS) * 100;
    (fours & 0xFFFF_FFFF) + (fours >> 32) * 10_000
}

/// Eight characters that end in digits, if in anything.
struct Digits {
    size: u64,
    negative: bool,
    /// Whether all eight are digits.
    full: bool,
}

/// Reads spaces, perhaps a minus sign, and digits.
#[inline(always)]
fn digits(text: u64) -> Option<Digits> {
    let marks = text & (ONES * u64::from(DIGIT_MARK));
    let places = (marks << 4).wrapping_sub(marks >> 4);
    let (values, sign, sign_place) =
        (text & places ^ marks, text & !places, places.wrapping_add(1));
    let unbroken = places & sign_place == 0;
    let decimal = (values | values.wrapping_add(ONES * 6)) & (ONES * 0xF0) == 0;
    let signed = (sign == 0) | (sign == sign_place.wrapping_mul(MINUS.into()));
    (unbroken & decimal & signed).then(|| Digits {
        size: eight_digits(values),
        negative: sign != 0,
        full: sign_place == 0,
    })
}

#[inline(always)]
fn units(cell: &[u8], decimals: u8) -> Option<i64> {
    let (margin, cell) = cell.split_at(cell.len().saturating_sub(16));
    if decimals > 14 || margin.iter().any(|&byte| byte != b' ') {
        return None;
    }
    let (mut text, place) = (load(cell), |byte: u8| u128::from(byte) << (8 * decimals));
    if decimals > 0 {
        if text & place(0xFF) != place(POINT) {
            return None;
        }
        text = text >> 8 & !(place(1) - 1) | text & (place(1) - 1);
    }
    let mut number = digits(text as u64).filter(|_| text & place(DIGIT_MARK) != 0)?;
    if text >> 64 != 0 {
        let high = digits((text >> 64) as u64).filter(|_| number.full)?;
        number = Digits { size: high.size * 100_000_000 + number.size, ..high };
    }
    Some(if number.negative { -(number.size as i64) } else { number.size as i64 })
}

/// The length of the text in a C cell of up to 16 bytes, and the text as [`load`] gives it, if that
/// is ASCII, not empty, and fits a word.
#[inline(always)]
pub(super) fn short_text(column: &Column, record: Record) -> Option<(usize, u64)> {
    if column.kind != Kind::Text || column.width > 16 || column.is_null(record) {
        return None;
    }
    let cell = load(column.stored(record));
    let padding = (cell & !u128::from_be_bytes([b' '; 16])).trailing_zeros() / 8;
    let text = u64::try_from(cell.checked_shr(8 * padding)?).ok()?;
    (text & (ONES * 0x80) == 0).then_some((column.width - padding as usize, text))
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
