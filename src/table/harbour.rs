//! The field types that Harbour and other libraries add to the older dialects, and their cells.

use super::calendar::{self, Date};
use super::cell::{trim, trim_end};
use super::{Class, Decimal, Encoding, LongSlot, Text, Value};

/// The bytes of `HHHH:MM:SS.mmm`. Thirty-two bits of milliseconds reach four digits of hours.
const TIME_WIDTH: usize = 14;

/// An added type: the letter that its table gives it, and what its bytes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Added {
    /// The letter in the descriptor.
    pub letter: u8,
    /// The layout of a cell.
    pub form: Form,
}

/// The layouts of added types. Numbers are little-endian, and a parameter is a width in bytes.
///
/// The last four are *respelled*: a record in memory has them as UTF-8, so that no tool meets text
/// in which ASCII is not itself. `format::dbf` converts them on the way in and out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A whole number of up to 32 bits.
    Integer(u8),
    /// A count of units of the field's last decimal, or a whole number of 64 bits.
    Scaled(u8),
    /// A double.
    Double,
    /// A Julian day, then milliseconds since midnight.
    Timestamp,
    /// A Julian day.
    JulianDate(u8),
    /// Year, month and day in 15, 4 and 5 bits, big-endian, as SIx has them.
    PackedDate,
    /// `YYYYMMDD` and padding.
    PaddedDate(u8),
    /// Milliseconds since midnight.
    Time,
    /// UTF-16 and padding.
    Utf16Text,
    /// UTF-16, with the number of units in the last two bytes.
    Utf16Varchar,
    /// UTF-16 in the memo file.
    Utf16Memo,
}

impl Added {
    /// The type that a descriptor declares, if it is one of these.
    pub fn of(letter: u8, width: usize, decimals: u8) -> Option<Self> {
        let (bytes, is_even) = (width as u8, width.is_multiple_of(2));
        let form = match (letter, width) {
            (b'I' | b'+', 1..=4) if decimals == 0 => Form::Integer(bytes),
            (b'2', 2) | (b'4' | b'V', 4) => Form::Integer(bytes),
            (b'I' | b'Y' | b'+', 1..=4 | 8) | (b'^', 8) => Form::Scaled(bytes),
            (b'8' | b'Z', 8) => Form::Double,
            (b'@' | b'=', 8) => Form::Timestamp,
            (b'D', 3 | 4) => Form::JulianDate(bytes),
            (b'V', 3) => Form::PackedDate,
            (b'D', 9..=255) => Form::PaddedDate(bytes),
            (b'T', 4) => Form::Time,
            (0x1A | b'W', 2..) if is_even => Form::Utf16Text,
            (0x1B, 4..) if is_even => Form::Utf16Varchar,
            (0x1C, 4 | 10 | LongSlot::WIDTH) => Form::Utf16Memo,
            _ => return None,
        };
        let has_too_many_decimals = matches!(form, Form::Scaled(_)) && decimals > 18;
        (!has_too_many_decimals).then_some(Self { letter, form })
    }

    /// The letter to show, since some are control characters.
    pub(super) fn shown_letter(self) -> u8 {
        match self.letter {
            0x1A => b'C',
            0x1B => b'V',
            0x1C => b'M',
            letter => letter,
        }
    }
}

impl Form {
    pub(super) fn class(self) -> Class {
        match self {
            Self::Integer(_) => Class::Integer,
            Self::Scaled(_) => Class::Currency,
            Self::Double => Class::Double,
            Self::Timestamp => Class::Timestamp,
            Self::JulianDate(_) | Self::PackedDate | Self::PaddedDate(_) => Class::Date,
            Self::Time | Self::Utf16Text => Class::Text,
            Self::Utf16Varchar => Class::Varchar,
            Self::Utf16Memo => Class::Memo,
        }
    }

    /// Its bytes in memory, or 0 if they follow from the declaration.
    pub(super) fn width(self) -> usize {
        match self {
            Self::Integer(width)
            | Self::Scaled(width)
            | Self::JulianDate(width)
            | Self::PaddedDate(width) => width.into(),
            Self::Double | Self::Timestamp => 8,
            Self::PackedDate => 3,
            Self::Time => TIME_WIDTH,
            Self::Utf16Text | Self::Utf16Varchar => 0,
            Self::Utf16Memo => LongSlot::WIDTH,
        }
    }

    /// Whether a file has it as UTF-16.
    pub fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16Text | Self::Utf16Varchar | Self::Utf16Memo)
    }

    /// Whether it takes other bytes in a file's record than in memory, memo pointers apart.
    pub fn is_respelled(self) -> bool {
        matches!(self, Self::Time | Self::Utf16Text | Self::Utf16Varchar)
    }

    /// The bytes in memory for `stored` in a file. A unit of UTF-16 takes up to three of UTF-8.
    pub fn width_in_memory(self, stored: usize) -> usize {
        match self {
            Self::Utf16Text => stored / 2 * 3,
            Self::Utf16Varchar => (stored / 2 - 1) * 3,
            _ => self.width(),
        }
    }

    /// The bytes in a file for `width` in memory.
    pub(super) fn stored_width(self, width: usize) -> usize {
        match self {
            Self::Utf16Text => (width / 3).max(1) * 2,
            Self::Utf16Varchar => (width / 3).max(1) * 2 + 2,
            Self::Time => 4,
            _ => width,
        }
    }

    /// The value of a cell that is not long. `encoding` is that of its field.
    pub(super) fn read(self, cell: &[u8], decimals: u8, encoding: Encoding) -> Value<'_> {
        let text = |bytes| Text { bytes, encoding };
        let date = |date: Option<Date>| date.map_or(Value::Invalid(text(trim(cell))), Value::Date);
        match self {
            Self::Integer(_) => Value::decimal(signed(cell)),
            Self::Scaled(_) => Value::decimal(Decimal::new(signed(cell).into(), decimals)),
            Self::Double => Value::double(f64::from_bits(signed(cell) as u64)),
            Self::Utf16Varchar | Self::Utf16Memo => Value::Text(text(without_nuls(cell))),
            Self::Time | Self::Utf16Text => Value::Text(text(trim_end(cell))),
            _ if cell.iter().all(|&byte| byte == 0) || cell.iter().all(|&byte| byte == b' ') => {
                Value::Blank
            }
            Self::Timestamp => calendar::from_foxpro(signed(cell).to_le_bytes())
                .map_or(Value::Invalid(text(cell)), Value::DateTime),
            Self::JulianDate(_) => date(calendar::from_julian_day(signed(cell))),
            Self::PackedDate => {
                let bits = u32::from_be_bytes([0, cell[0], cell[1], cell[2]]);
                date(Date::new((bits >> 9) as i16, (bits >> 5 & 15) as i8, (bits & 31) as i8).ok())
            }
            Self::PaddedDate(_) if trim(cell).iter().all(|&byte| byte == b'0') => Value::Blank,
            Self::PaddedDate(_) => date(calendar::parse_date(trim(cell))),
        }
    }

    /// Appends the cell of a date form.
    pub(super) fn write_date(self, date: Date, cell: &mut Vec<u8>) {
        match self {
            Self::JulianDate(width) => {
                cell.extend_from_slice(&calendar::to_foxpro(date.into())[..width.into()])
            }
            Self::PackedDate => {
                let bits =
                    (date.year() as u32) << 9 | (date.month() as u32) << 5 | date.day() as u32;
                cell.extend_from_slice(&bits.to_be_bytes()[1..]);
            }
            _ => cell.extend_from_slice(&calendar::date_digits(date)),
        }
    }
}

/// Respelled text in memory is padded with NULs, so that the spaces that it had are kept.
pub fn without_nuls(cell: &[u8]) -> &[u8] {
    &cell[..cell.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

/// The signed integer in from one to eight bytes.
fn signed(cell: &[u8]) -> i64 {
    let mut bytes = [0; 8];
    bytes[8 - cell.len()..].copy_from_slice(cell);
    i64::from_le_bytes(bytes) >> (64 - 8 * cell.len())
}

/// Appends `units` in `width` bytes, if it fits them.
pub(super) fn write_signed(units: i128, width: u8, cell: &mut Vec<u8>) -> Option<()> {
    let bytes = &units.to_le_bytes()[..width.into()];
    (i128::from(signed(bytes)) == units).then(|| cell.extend_from_slice(bytes))
}
