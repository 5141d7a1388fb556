//! Decimal numbers of any length, for sums that outgrow a machine integer.

use std::io::Write;

use crate::table::Number;

const DIGITS: usize = 9;
const BASE: i64 = 1_000_000_000;

/// The sum of `limbs[i] × BASE^(i + exponent)`. Each limb is less than `BASE` in size, of either sign.
#[derive(Clone, Debug, Default)]
pub struct Big {
    limbs: Vec<i64>,
    exponent: isize,
}

impl Big {
    /// The number `units / 10^scale`.
    pub fn from_units(mut units: i128, scale: usize) -> Self {
        let mut big = Self { limbs: Vec::new(), exponent: -(scale.div_ceil(DIGITS) as isize) };
        let shift = 10i64.pow((scale.next_multiple_of(DIGITS) - scale) as u32);
        while units != 0 {
            big.limbs.push((units % i128::from(BASE)) as i64 * shift);
            units /= i128::from(BASE);
        }
        big.carry();
        big
    }

    /// Becomes `number`. `text` is working space.
    pub fn set(&mut self, number: Number, text: &mut Vec<u8>) {
        let decimals = number.decimals_needed().next_multiple_of(DIGITS);
        text.clear();
        number.write_fixed(decimals, text);
        let sign = if text.starts_with(b"-") { -1 } else { 1 };
        text.retain(u8::is_ascii_digit);
        let limb = |digits: &[u8]| {
            sign * digits.iter().fold(0, |limb, digit| limb * 10 + i64::from(digit - b'0'))
        };
        let zeros = text.rchunks(DIGITS).take_while(|digits| limb(digits) == 0).count();
        self.exponent = zeros as isize - (decimals / DIGITS) as isize;
        self.limbs.clear();
        self.limbs.extend(text.rchunks(DIGITS).skip(zeros).map(limb));
        self.carry();
    }

    fn carry(&mut self) {
        let mut carry = 0;
        for limb in &mut self.limbs {
            (*limb, carry) = ((*limb + carry) % BASE, (*limb + carry) / BASE);
        }
        self.limbs.push(carry);
        while self.limbs.pop_if(|top| *top == 0).is_some() {}
    }

    /// Gives it limbs down to the power `exponent`.
    fn reach_down(&mut self, exponent: isize) {
        if exponent < self.exponent {
            self.limbs.splice(..0, std::iter::repeat_n(0, self.exponent.abs_diff(exponent)));
            self.exponent = exponent;
        }
    }

    /// Adds `other × factor × BASE^shift`, where `factor` is less than `BASE` in size.
    fn add_multiple(&mut self, other: &Self, factor: i64, shift: isize) {
        self.reach_down(other.exponent + shift);
        let start = self.exponent.abs_diff(other.exponent + shift);
        self.limbs.resize(self.limbs.len().max(start + other.limbs.len()), 0);
        for (limb, added) in self.limbs[start..].iter_mut().zip(&other.limbs) {
            *limb += added * factor;
        }
        self.carry();
    }

    pub fn add(&mut self, other: &Self) {
        self.add_multiple(other, 1, 0);
    }

    pub fn add_product(&mut self, left: &Self, right: &Self) {
        for (&factor, shift) in right.limbs.iter().zip(right.exponent..) {
            self.add_multiple(left, factor, shift);
        }
    }

    pub fn negated(mut self) -> Self {
        self.limbs.iter_mut().for_each(|limb| *limb = -*limb);
        self
    }

    /// Whether it is negative, and its size, in limbs that are not.
    fn sign_and_size(self) -> (bool, Self) {
        let negative = self.limbs.iter().rfind(|&&limb| limb != 0).is_some_and(|&top| top < 0);
        let mut size = if negative { self.negated() } else { self };
        let mut borrow = 0;
        for limb in &mut size.limbs {
            (*limb, borrow) =
                ((*limb + borrow).rem_euclid(BASE), (*limb + borrow).div_euclid(BASE));
        }
        size.carry();
        (negative, size)
    }

    /// Appends the quotient by `divisor`, which is not zero, cut off somewhere past `decimals`.
    pub fn write_quotient(self, divisor: u64, decimals: usize, out: &mut Vec<u8>) {
        let (negative, mut size) = self.sign_and_size();
        size.reach_down(-1 - (decimals / DIGITS) as isize);
        size.limbs.resize(size.limbs.len().max(size.exponent.unsigned_abs() + 1), 0);
        out.extend(negative.then_some(b'-'));
        let mut remainder = 0;
        for (place, &limb) in size.limbs.iter().enumerate().rev() {
            let dividend = remainder * BASE as u128 + limb as u128;
            remainder = dividend % u128::from(divisor);
            let _ = write!(out, "{:0DIGITS$}", dividend / u128::from(divisor));
            out.extend((place == size.exponent.unsigned_abs()).then_some(b'.'));
        }
    }

    /// The square root of its size over `divisor`, to the precision of a double but of any magnitude.
    pub fn root_over(self, divisor: f64) -> Self {
        let (_, size) = self.sign_and_size();
        let dropped = size.limbs.len() as isize - 4;
        // An even power of the base has an exact root.
        let dropped = dropped - (size.exponent + dropped).rem_euclid(2);
        let limb = |place: isize| usize::try_from(place).map_or(0, |place| size.limbs[place]);
        let places = (dropped..size.limbs.len() as isize).rev();
        let leading = places.fold(0.0, |sum, place| sum * BASE as f64 + limb(place) as f64);
        let mut root = Self::default();
        root.set(Number::Double((leading / divisor).sqrt()), &mut Vec::new());
        root.exponent += (size.exponent + dropped) / 2;
        root
    }
}
