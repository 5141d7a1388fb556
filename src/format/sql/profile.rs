//! What the cells of a column turn out to be.

use super::sql_type::{Precision, SqlType};
use crate::table::calendar::{self, Time};
use crate::table::fit::Digits;
use crate::table::{Number, Numeral};

/// A value on its way to or from a database. Numbers, dates and truths are text, as SQL writes them.
#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    /// No value.
    Null,
    /// Text, which is UTF-8 unless the database says otherwise.
    Text(&'a [u8]),
    /// Bytes.
    Binary(&'a [u8]),
}

impl<'a> Cell<'a> {
    /// Its bytes, unless it is null.
    pub fn bytes(self) -> Option<&'a [u8]> {
        match self {
            Self::Null => None,
            Self::Text(bytes) | Self::Binary(bytes) => Some(bytes),
        }
    }
}

/// The digits that any decimal keeps on a trip through a single.
const SINGLE_DIGITS: usize = 6;
/// The same for a double.
pub const DOUBLE_DIGITS: usize = 15;

/// The number that `text` is to SQL, where a comma is never a decimal mark.
pub fn number(text: &[u8]) -> Option<Number<'_>> {
    Numeral::parse(text).filter(|_| !text.contains(&b',')).map(Number::Written)
}

/// The truth that a driver's text stands for.
pub fn truth(text: &[u8]) -> Option<bool> {
    let among =
        |words: [&str; 3]| words.iter().any(|word| text.eq_ignore_ascii_case(word.as_ref()));
    among(["1", "t", "true"]).then_some(true).or(among(["0", "f", "false"]).then_some(false))
}

/// The length of UTF-8 text.
pub fn characters(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

/// Whether the number reads back the same from a double.
pub fn survives_double(number: Number) -> bool {
    let double = number.to_f64();
    double.is_finite() && Number::Double(double).compare(number).is_eq()
}

fn survives_single(exact: Number) -> bool {
    let mut shortest = ryu::Buffer::new();
    let single = number(shortest.format(exact.to_f64() as f32).as_bytes());
    single.is_some_and(|single| single.compare(exact).is_eq())
}

/// A column in which every value is a number.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    /// The most digits before the point.
    pub whole: usize,
    /// The most digits that are needed after the point.
    pub decimals: usize,
    /// Whether any is below zero.
    pub has_negative: bool,
    /// Whether any is NaN.
    pub has_nan: bool,
    /// Whether any is infinite.
    pub has_infinity: bool,
    /// Whether some fraction ends in a zero, which only a column that keeps the digits gives back.
    pub has_last_zero: bool,
    beyond_double: bool,
    beyond_single: bool,
    /// The bits of the widest whole number, its sign apart.
    bits: u32,
    scratch: Vec<u8>,
}

impl Numbers {
    fn take(&mut self, text: &[u8]) -> Option<()> {
        let Some(number) = number(text) else {
            self.has_nan |= text == b"NaN";
            self.has_infinity |= text.ends_with(b"Infinity");
            return matches!(text, b"NaN" | b"Infinity" | b"-Infinity").then_some(());
        };
        let Digits { whole, decimals } = Digits::of_magnitude(number, &mut self.scratch);
        // SQL does not count the nought of 0.5.
        let whole = whole - usize::from(matches!(self.scratch[..], [b'0', ..] | [b'-', b'0', ..]));
        (self.whole, self.decimals) = (self.whole.max(whole), self.decimals.max(decimals));
        self.has_negative |= text.starts_with(b"-");
        self.has_last_zero |= text.ends_with(b"0") && text.contains(&b'.');
        if whole + decimals > SINGLE_DIGITS && !self.beyond_single {
            self.beyond_single = !survives_single(number);
        }
        if whole + decimals > DOUBLE_DIGITS && !self.beyond_double {
            self.beyond_double = !survives_double(number);
        }
        if self.decimals == 0 {
            let integer = number.to_decimal().and_then(|decimal| decimal.to_integer());
            let magnitude = integer.map_or(i128::MAX, |integer| integer.max(!integer));
            self.bits = self.bits.max(i128::BITS - magnitude.leading_zeros());
        }
        Some(())
    }

    /// Whether each is a whole number of 64 bits, or else is not finite.
    pub fn suit_integers(&self) -> bool {
        self.decimals == 0 && self.bits < 64
    }

    /// Whether none is NaN or infinite.
    pub fn are_finite(&self) -> bool {
        !self.has_nan && !self.has_infinity
    }

    /// Whether SQLite gives them back from a column of `sql_type` if it gets them as doubles. It
    /// turns a whole one into an integer, which shows digits that the double never meant.
    pub fn suit_doubles(&self, sql_type: &SqlType) -> bool {
        !self.beyond_double
            && !self.has_nan
            && (sql_type.is_approximate() || self.whole <= DOUBLE_DIGITS)
    }

    /// Whether a column takes them without rounding. One that is too small refuses them itself.
    pub fn fit(&self, sql_type: &SqlType, keeps_doubles: bool) -> bool {
        match sql_type {
            SqlType::Real if !keeps_doubles => !self.beyond_single,
            SqlType::Real | SqlType::Double => !self.beyond_double,
            _ if keeps_doubles => self.suit_integers() || self.suit_doubles(sql_type),
            SqlType::Decimal(digits) => digits.is_none_or(|digits| self.decimals <= digits.scale),
            _ => self.decimals == 0,
        }
    }

    /// The type nearest to `wanted` that holds them all.
    pub fn type_near(&self, wanted: &SqlType) -> SqlType {
        use SqlType::*;
        match wanted {
            Real if !self.beyond_single => Real,
            Real | Double if !self.beyond_double => Double,
            Decimal(Some(digits)) if !self.has_infinity => {
                let scale = digits.scale.max(self.decimals);
                Decimal(Precision::new(digits.whole().max(self.whole) + scale, scale))
            }
            _ if self.decimals > 0 || !self.are_finite() => Decimal(None),
            Boolean | SmallInt if self.bits < 16 => SmallInt,
            Boolean | SmallInt | Integer if self.bits < 32 => Integer,
            Boolean | SmallInt | Integer | BigInt if self.bits < 64 => BigInt,
            _ => Decimal(None),
        }
    }
}

/// A column in which every value is a date, perhaps with a time.
#[derive(Clone, Debug, Default)]
pub struct Moments {
    /// Whether any is not at midnight.
    pub has_time: bool,
    /// The most digits that a fraction of a second needs.
    pub fraction: usize,
    /// Whether some date is one that only PostgreSQL has: infinite, BC or past the year 9999.
    pub has_remote: bool,
}

/// The digits that the fraction of a second needs in a time or timestamp.
pub fn fraction_digits(text: &[u8]) -> usize {
    let fraction = text.iter().skip_while(|&&byte| byte != b'.').skip(1);
    let digits = fraction.take_while(|byte| byte.is_ascii_digit()).zip(1..);
    digits.filter(|(digit, _)| **digit != b'0').last().map_or(0, |(_, place)| place)
}

impl Moments {
    fn take(&mut self, text: &[u8]) -> Option<()> {
        let Some(moment) = calendar::parse_datetime(text) else {
            let year = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let is_dated = year >= 4 && text.get(year) == Some(&b'-');
            self.has_remote = true;
            let is_infinite = matches!(text, b"infinity" | b"-infinity");
            return (is_infinite || is_dated && (year > 4 || text.ends_with(b" BC"))).then_some(());
        };
        self.has_time |= moment.time() != Time::midnight();
        self.fraction = self.fraction.max(fraction_digits(text));
        Some(())
    }
}

/// All that has been seen of one column. What no value has ruled out yet stays possible.
#[derive(Clone, Debug)]
pub struct Profile {
    /// Whether any cell is null.
    pub has_null: bool,
    /// Whether any is binary.
    pub has_binary: bool,
    /// Whether some text ends in what a C field takes for padding.
    pub has_padding: bool,
    /// The longest cell, in bytes.
    pub bytes: usize,
    /// The longest text, in characters.
    pub characters: usize,
    /// Whether every text stands for true or false.
    pub all_truths: bool,
    /// Set while every text is a number.
    pub numbers: Option<Numbers>,
    /// Set while every text is a date.
    pub moments: Option<Moments>,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            has_null: false,
            has_binary: false,
            has_padding: false,
            bytes: 0,
            characters: 0,
            all_truths: true,
            numbers: Some(Numbers::default()),
            moments: Some(Moments::default()),
        }
    }
}

impl Profile {
    /// The profile of a column that has just this cell.
    pub fn of(cell: Cell) -> Self {
        let mut alone = Self::default();
        alone.take(cell);
        alone
    }

    /// Surveys one more cell.
    pub fn take(&mut self, cell: Cell) {
        match cell {
            Cell::Null => self.has_null = true,
            Cell::Binary(bytes) => {
                self.has_binary = true;
                self.bytes = self.bytes.max(bytes.len());
            }
            Cell::Text(text) => self.take_text(text),
        }
    }

    fn take_text(&mut self, text: &[u8]) {
        self.bytes = self.bytes.max(text.len());
        if text.len() > self.characters {
            self.characters = self.characters.max(characters(text));
        }
        self.has_padding |= matches!(text.last(), Some(b' ' | 0));
        self.all_truths = self.all_truths && truth(text).is_some();
        self.numbers.take_if(|numbers| numbers.take(text).is_none());
        self.moments.take_if(|moments| moments.take(text).is_none());
    }
}

impl SqlType {
    /// The nearest type that holds every surveyed value.
    pub fn holding(&self, profile: &Profile) -> Self {
        use SqlType::*;
        let (numbers, moments) = (profile.numbers.as_ref(), profile.moments.as_ref());
        match (self, numbers, moments) {
            _ if profile.has_binary => Binary,
            (Char(length), ..) => Char(profile.characters.max(*length)),
            (Varchar(length), ..) => Varchar(profile.characters.max(*length)),
            (_, Some(numbers), _)
                if self.is_number() || *self == Boolean && !profile.all_truths =>
            {
                numbers.type_near(self)
            }
            (Date, _, Some(moments)) if moments.has_time => Timestamp,
            (Date | Timestamp, _, None) => Text,
            _ if self.is_number() || *self == Boolean && !profile.all_truths => Text,
            _ => self.clone(),
        }
    }
}
