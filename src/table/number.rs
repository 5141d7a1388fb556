//! Numbers as cells hold them, read, compared and printed without losing a digit.

use std::cmp::Ordering;

use super::Decimal;

/// Larger exponents are taken for damage, so that no cell expands without bound.
const LARGEST_EXPONENT: i32 = 9999;

/// A decimal number of any length, borrowed from its text.
#[derive(Clone, Copy, Debug)]
pub struct Numeral<'a> {
    negative: bool,
    /// The digits before the point, without leading zeros.
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i32,
}

/// A number from a cell or a calculation.
#[derive(Clone, Copy, Debug)]
pub enum Number<'a> {
    /// Decimal text, as in N and F fields.
    Written(Numeral<'a>),
    /// A binary integer or currency, or a calculated value.
    Exact(Decimal),
    /// A finite double. It stands for the shortest decimal that reads back to it.
    Double(f64),
}

#[inline]
fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

#[inline]
fn without_leading_zeros(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().position(|&digit| digit != b'0').unwrap_or(digits.len())..]
}

fn without_trailing_zeros(digits: &[u8]) -> &[u8] {
    &digits[..digits.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1)]
}

impl<'a> Numeral<'a> {
    /// Reads a sign, digits, a point or comma, digits and an exponent. `text` has no padding.
    #[inline]
    pub fn parse(text: &'a [u8]) -> Option<Self> {
        let (negative, text) = split_sign(text);
        let (whole, rest) = split_digits(text);
        let (fraction, rest) = match rest {
            [b'.' | b',', rest @ ..] => split_digits(rest),
            _ => (&rest[..0], rest),
        };
        let exponent = match rest {
            _ if whole.is_empty() && fraction.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', rest @ ..] => {
                let exponent: i32 = std::str::from_utf8(rest).ok()?.parse().ok()?;
                (-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(&exponent).then_some(exponent)?
            }
            _ => return None,
        };
        Some(Self { negative, whole: without_leading_zeros(whole), fraction, exponent })
    }

    /// The number as `0.DIGITS × 10^magnitude`, with no zero at either end of the digits.
    #[inline]
    fn significant(self) -> Significant<'a> {
        let fraction = without_trailing_zeros(self.fraction);
        let (head, tail, point) = if self.whole.is_empty() {
            let digits = without_leading_zeros(fraction);
            (digits, &[][..], digits.len() as i64 - fraction.len() as i64)
        } else if fraction.is_empty() {
            (without_trailing_zeros(self.whole), fraction, self.whole.len() as i64)
        } else {
            (self.whole, fraction, self.whole.len() as i64)
        };
        let sign = match (head.is_empty(), self.negative) {
            (true, _) => 0,
            (false, true) => -1,
            (false, false) => 1,
        };
        Significant {
            sign,
            head,
            tail,
            magnitude: if sign == 0 { 0 } else { point + i64::from(self.exponent) },
        }
    }

    /// The number as a [`Decimal`], if it has few enough digits.
    #[inline]
    pub fn to_decimal(self) -> Option<Decimal> {
        if self.exponent != 0 || self.whole.len() + self.fraction.len() > 18 {
            return self
                .to_long_decimal(self.fraction)
                .or_else(|| self.to_long_decimal(without_trailing_zeros(self.fraction)));
        }
        let append = |units: i64, digit: &u8| units * 10 + i64::from(digit - b'0');
        let units = self.fraction.iter().fold(self.whole.iter().fold(0, append), append);
        Some(Decimal::new(
            i128::from(if self.negative { -units } else { units }),
            self.fraction.len() as u8,
        ))
    }

    fn to_long_decimal(self, fraction: &[u8]) -> Option<Decimal> {
        let scale = fraction.len() as i64 - i64::from(self.exponent);
        let zeros = std::iter::repeat_n(&b'0', usize::try_from(-scale).unwrap_or(0));
        let append =
            |units: i128, digit: &u8| units.checked_mul(10)?.checked_add(i128::from(digit - b'0'));
        let units = self.whole.iter().chain(fraction).chain(zeros).try_fold(0, append)?;
        Some(Decimal::new(
            if self.negative { -units } else { units },
            u8::try_from(scale.max(0)).ok()?,
        ))
    }

    /// Appends the number with the decimals that it was written with, in a form that JSON and SQL take.
    pub fn write(self, out: &mut Vec<u8>) {
        if self.negative {
            out.push(b'-');
        }
        out.extend_from_slice(if self.whole.is_empty() { b"0" } else { self.whole });
        if !self.fraction.is_empty() {
            out.push(b'.');
            out.extend_from_slice(self.fraction);
        }
        if self.exponent != 0 {
            out.push(b'e');
            out.extend_from_slice(itoa::Buffer::new().format(self.exponent).as_bytes());
        }
    }
}

struct Significant<'a> {
    sign: i8,
    head: &'a [u8],
    tail: &'a [u8],
    magnitude: i64,
}

impl Significant<'_> {
    fn digits(&self) -> impl Iterator<Item = u8> {
        self.head.iter().chain(self.tail).copied()
    }

    fn len(&self) -> i64 {
        (self.head.len() + self.tail.len()) as i64
    }

    /// The digit at `index`, with zeros on both sides.
    fn digit(&self, index: i64) -> u8 {
        let at =
            |index: usize| self.head.get(index).or_else(|| self.tail.get(index - self.head.len()));
        usize::try_from(index).ok().and_then(at).copied().unwrap_or(b'0')
    }

    fn compare(&self, other: &Significant) -> Ordering {
        let size =
            || self.magnitude.cmp(&other.magnitude).then_with(|| self.digits().cmp(other.digits()));
        self.sign
            .cmp(&other.sign)
            .then_with(|| if self.sign < 0 { size().reverse() } else { size() })
    }

    fn write_fixed(&self, decimals: usize, out: &mut Vec<u8>) {
        let start = out.len();
        let end = self.magnitude + decimals as i64;
        out.extend((self.magnitude.min(1) - 1..end).map(|index| self.digit(index)));
        if self.digit(end) >= b'5' {
            let nines = out[start..]
                .iter_mut()
                .rev()
                .take_while(|digit| **digit == b'9')
                .map(|digit| *digit = b'0');
            match (nines.count(), out.len()) {
                (nines, len) if nines == len - start => out.insert(start, b'1'),
                (nines, len) => out[len - nines - 1] += 1,
            }
        }
        if self.sign < 0 && out[start..].iter().any(|&digit| digit != b'0') {
            out.insert(start, b'-');
        }
        if decimals > 0 {
            out.insert(out.len() - decimals, b'.');
        }
    }

    /// The sign, the magnitude, then the digits as nibbles counted from 1, so that a zero ends them.
    #[inline]
    fn write_key(&self, out: &mut Vec<u8>) {
        let start = out.len();
        let sign = (self.sign + 2) as u8;
        let len = self.head.len() + self.tail.len();
        let pack = |nibbles: u64, digit: &u8| nibbles << 4 | u64::from(digit - b'0' + 1);
        match self.magnitude {
            _ if self.sign == 0 => return out.push(sign),
            usual @ -126..=126 => out.extend_from_slice(&[sign, (usual + 128) as u8]),
            extreme => {
                out.extend_from_slice(&[sign, if extreme < 0 { 0 } else { 0xFF }]);
                out.extend_from_slice(&(extreme as u64 ^ 1 << 63).to_be_bytes());
            }
        }
        let end = out.len() + len / 2 + 1;
        if len < 16 {
            let nibbles = self.tail.iter().fold(self.head.iter().fold(0, pack), pack);
            out.extend_from_slice(&(nibbles << (64 - 4 * len)).to_be_bytes());
        } else {
            let mut nibbles =
                self.digits().map(|digit| pack(0, &digit) as u8).chain(std::iter::repeat(0));
            out.resize_with(end, || {
                nibbles.by_ref().take(2).fold(0, |byte, nibble| byte << 4 | nibble)
            });
        }
        out.truncate(end);
        if self.sign < 0 {
            out[start + 1..].iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

impl Number<'_> {
    #[inline]
    fn with_numeral<T>(self, visit: impl FnOnce(Numeral) -> T) -> T {
        const ZERO: Numeral = Numeral { negative: false, whole: &[], fraction: &[], exponent: 0 };
        match self {
            Self::Written(numeral) => visit(numeral),
            Self::Exact(decimal) => {
                let mut buffer = itoa::Buffer::new();
                let numeral =
                    Numeral::parse(buffer.format(decimal.units()).as_bytes()).unwrap_or(ZERO);
                visit(Numeral { exponent: -i32::from(decimal.scale()), ..numeral })
            }
            Self::Double(double) => {
                let mut buffer = ryu::Buffer::new();
                let text = buffer.format(double);
                visit(
                    Numeral::parse(text.strip_suffix(".0").unwrap_or(text).as_bytes())
                        .unwrap_or(ZERO),
                )
            }
        }
    }

    /// The number as a [`Decimal`], if it has few enough digits.
    #[inline]
    pub fn to_decimal(self) -> Option<Decimal> {
        match self {
            Self::Exact(decimal) => Some(decimal),
            _ => self.with_numeral(|numeral| numeral.to_decimal()),
        }
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        if let Self::Double(double) = self {
            return double;
        }
        self.to_decimal().map(Decimal::to_f64).unwrap_or_else(|| {
            let mut text = Vec::new();
            self.write(&mut text);
            String::from_utf8_lossy(&text).parse().unwrap_or(f64::NAN)
        })
    }

    /// Appends the number in a form that JSON and SQL take.
    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Exact(decimal) => decimal.write(out),
            _ => self.with_numeral(|numeral| numeral.write(out)),
        }
    }

    /// Appends the number with exactly `decimals` decimals, rounding halves away from zero.
    pub fn write_fixed(self, decimals: usize, out: &mut Vec<u8>) {
        match self {
            Self::Exact(decimal) if usize::from(decimal.scale()) == decimals => decimal.write(out),
            _ => self.with_numeral(|numeral| numeral.significant().write_fixed(decimals, out)),
        }
    }

    /// The fewest decimals that hold the number exactly.
    pub fn decimals_needed(self) -> usize {
        self.with_numeral(|numeral| {
            let number = numeral.significant();
            usize::try_from(number.len() - number.magnitude).unwrap_or(0)
        })
    }

    /// Appends bytes that order as the numbers do, and are equal just when the numbers are.
    #[inline]
    pub fn write_key(self, out: &mut Vec<u8>) {
        self.with_numeral(|numeral| numeral.significant().write_key(out));
    }

    /// Compares by value.
    pub fn compare(self, other: Number) -> Ordering {
        self.with_numeral(|left| {
            other.with_numeral(|right| left.significant().compare(&right.significant()))
        })
    }
}
