//! The kinds of field, and the one table of what each is.
//!
//! Only `cell`, `convert` and `harbour` know how a kind lays out its bytes. All other code asks this table, or
//! matches on the [`Class`], so a new kind of an existing class needs no change there.

use std::fmt::{self, Display};

use super::harbour::{Added, Form};
use super::{Dialect, LongSlot};

/// How a field stores its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// C: text padded with spaces.
    Text,
    /// N: a decimal number as text.
    Numeric,
    /// F: the same, perhaps with an exponent.
    Float,
    /// L.
    Logical,
    /// D: `YYYYMMDD`.
    Date,
    /// M: text of any length.
    Memo,
    /// Bytes of any length, under the letter W, G, P or B.
    Blob(u8),
    /// Visual FoxPro I: 32 bits.
    Integer,
    /// Visual FoxPro B: a double.
    Double,
    /// Visual FoxPro Y: ten-thousandths in 64 bits.
    Currency,
    /// Visual FoxPro T: a day and milliseconds.
    DateTime,
    /// Visual FoxPro V: text that keeps its trailing spaces.
    Varchar,
    /// Visual FoxPro Q.
    Varbinary,
    /// dBASE 7 I, or `+` when the field has a counter.
    Integer7,
    /// dBASE 7 O.
    Double7,
    /// dBASE 7 `@`.
    DateTime7,
    /// A type of Harbour, SIx or CodeBase. It is native to no dialect, but stays in its table's.
    Added(Added),
    /// A letter that we do not know, or a known one with an impossible width. Carried as it is.
    Unknown(u8),
}

/// What the values of a kind are, whatever bytes hold them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Text whose trailing spaces are padding.
    Text,
    /// Text that keeps them.
    Varchar,
    /// Text of any length.
    Memo,
    /// A decimal of the field's digits.
    Numeric,
    /// The same, or one with an exponent.
    Float,
    /// A binary whole number of up to 32 bits.
    Integer,
    /// A binary number of up to 64 bits with the field's decimals, which may be none.
    Currency,
    /// A binary floating-point number.
    Double,
    /// True or false.
    Logical,
    /// A day.
    Date,
    /// A day and a time.
    Timestamp,
    /// Bytes, up to the field's width.
    Varbinary,
    /// Bytes of any length.
    Blob,
    /// Not known.
    Unknown,
}

/// Kinds whose values can be compared with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// C, M, V and unknown types.
    Text,
    /// N, F, I, B, Y and O.
    Number,
    /// L.
    Logical,
    /// D, T and `@`.
    Date,
    /// Q and blobs.
    Binary,
}

/// What an empty cell holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Empty {
    Spaces,
    Zeros,
    /// Zeros, which are also a value; so only a null flag can say that there is none.
    Nought,
}

struct Row {
    letter: u8,
    class: Class,
    /// Its bytes in a record, or 0 if that is the user's to choose.
    width: usize,
    empty: Empty,
    /// Those that have it, besides the extended one, which has all.
    dialects: &'static [Dialect],
}

impl Kind {
    /// The blob type of new fields.
    pub const BLOB: Self = Self::Blob(b'W');

    #[inline(always)]
    fn row(self) -> Row {
        use Dialect::*;
        use Empty::*;
        const ALL: &[Dialect] = &[Dbase3, Dbase4, FoxPro, VisualFoxPro, Dbase7];
        const LONG: usize = LongSlot::WIDTH;
        let (letter, class, width, empty, dialects): (_, _, _, _, &[Dialect]) = match self {
            Self::Text => (b'C', Class::Text, 0, Spaces, ALL),
            Self::Numeric => (b'N', Class::Numeric, 0, Spaces, ALL),
            Self::Float => (b'F', Class::Float, 0, Spaces, ALL),
            Self::Logical => (b'L', Class::Logical, 1, Spaces, ALL),
            Self::Date => (b'D', Class::Date, 8, Spaces, ALL),
            Self::Memo => (b'M', Class::Memo, LONG, Zeros, ALL),
            Self::Blob(b'B') => (b'B', Class::Blob, LONG, Zeros, &[Dbase4, Dbase7]),
            Self::Blob(b'G') => {
                (b'G', Class::Blob, LONG, Zeros, &[Dbase4, FoxPro, VisualFoxPro, Dbase7])
            }
            Self::Blob(b'P') => (b'P', Class::Blob, LONG, Zeros, &[FoxPro, VisualFoxPro]),
            Self::Blob(letter) => (letter, Class::Blob, LONG, Zeros, &[VisualFoxPro]),
            Self::Integer => (b'I', Class::Integer, 4, Nought, &[VisualFoxPro]),
            Self::Double => (b'B', Class::Double, 8, Nought, &[VisualFoxPro]),
            Self::Currency => (b'Y', Class::Currency, 8, Nought, &[VisualFoxPro]),
            Self::DateTime => (b'T', Class::Timestamp, 8, Zeros, &[VisualFoxPro]),
            Self::Varchar => (b'V', Class::Varchar, 0, Spaces, &[VisualFoxPro]),
            Self::Varbinary => (b'Q', Class::Varbinary, 0, Zeros, &[VisualFoxPro]),
            Self::Integer7 => (b'I', Class::Integer, 4, Zeros, &[Dbase7]),
            Self::Double7 => (b'O', Class::Double, 8, Zeros, &[Dbase7]),
            Self::DateTime7 => (b'@', Class::Timestamp, 8, Zeros, &[Dbase7]),
            Self::Added(added) => {
                let empty = match added.form {
                    Form::Integer(_) | Form::Scaled(_) | Form::Double | Form::Time => Nought,
                    Form::PaddedDate(_) => Spaces,
                    _ => Zeros,
                };
                (added.shown_letter(), added.form.class(), added.form.width(), empty, &[])
            }
            Self::Unknown(letter) => (letter, Class::Unknown, 0, Spaces, ALL),
        };
        Row { letter, class, width, empty, dialects }
    }

    /// The kind with a letter; I and B are taken as Visual FoxPro has them.
    pub fn from_letter(letter: u8) -> Self {
        use Kind::*;
        let classic =
            [Text, Numeric, Float, Logical, Date, Memo, Self::BLOB, Blob(b'G'), Blob(b'P')];
        let later = [Integer, Double, Currency, DateTime, Varchar, Varbinary, Double7, DateTime7];
        let known = classic
            .into_iter()
            .chain(later)
            .find(|kind| kind.row().letter == letter.to_ascii_uppercase());
        known.unwrap_or(if letter == b'+' { Integer7 } else { Unknown(letter) })
    }

    /// The type letter.
    pub fn letter(self) -> char {
        self.row().letter.into()
    }

    /// What its values are.
    #[inline]
    pub fn class(self) -> Class {
        self.row().class
    }

    /// The bytes that it takes in a record, if that is not the user's to choose.
    pub fn fixed_width(self) -> Option<usize> {
        Some(self.row().width).filter(|&width| width > 0)
    }

    /// The byte that fills an empty cell.
    pub fn padding(self) -> u8 {
        if self.row().empty == Empty::Spaces { b' ' } else { 0 }
    }

    /// Whether a cell can say that it has no value without a null flag.
    pub fn has_blank(self) -> bool {
        self.row().empty != Empty::Nought
    }

    /// Whether `dialect` defines it.
    pub fn is_native_to(self, dialect: Dialect) -> bool {
        self.row().dialects.contains(&dialect)
    }

    /// Whether the cell's bytes follow the record.
    #[inline]
    pub fn is_long(self) -> bool {
        matches!(
            self,
            Self::Memo | Self::Blob(_) | Self::Added(Added { form: Form::Utf16Memo, .. })
        )
    }

    /// Whether a file has its text as UTF-16. In memory it is UTF-8, whatever the table's encoding.
    pub fn is_utf16(self) -> bool {
        matches!(self, Self::Added(added) if added.form.is_utf16())
    }

    /// Whether a short value keeps its length in the field's last byte.
    pub fn is_variable(self) -> bool {
        matches!(self, Self::Varchar | Self::Varbinary)
    }

    /// Whether the null flags have a bit for its length. Harbour's UTF-16 varchar leaves it unused.
    pub fn has_length_bit(self) -> bool {
        matches!(self.class(), Class::Varchar | Class::Varbinary)
    }

    /// What its values can be compared with.
    #[inline]
    pub fn family(self) -> Family {
        use Class::*;
        match self.class() {
            Text | Varchar | Memo | Unknown => Family::Text,
            Numeric | Float | Integer | Currency | Double => Family::Number,
            Logical => Family::Logical,
            Date | Timestamp => Family::Date,
            Varbinary | Blob => Family::Binary,
        }
    }
}

impl Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Text => "text",
            Self::Number => "number",
            Self::Logical => "logical",
            Self::Date => "date",
            Self::Binary => "binary",
        })
    }
}
