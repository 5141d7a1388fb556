//! Random numbers that can be had for any position, in any order.
//!
//! The first number of a position is that of SplitMix64, which can jump there. Each further one is
//! the one before, scrambled by a wide multiplication.

const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

#[inline]
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

/// Takes a number below `bound` out of `bits`, and leaves the randomness that it did not use.
#[inline]
pub fn extract(bits: &mut u64, bound: u64) -> u64 {
    let product = u128::from(*bits) * u128::from(bound);
    *bits = product as u64;
    (product >> 64) as u64
}

/// A hash that is the same on every machine and in every version.
pub fn hash(bytes: &[u8]) -> u64 {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    bytes.chunks(8).map(word).fold(Stream::new(bytes.len() as u64), Stream::numbered).0
}

/// An independent source of randomness for one purpose, such as one field of one table.
#[derive(Clone, Copy, Debug)]
pub struct Stream(u64);

impl Stream {
    pub fn new(seed: u64) -> Self {
        Self(mix(seed.wrapping_add(GOLDEN_RATIO)))
    }

    /// A stream of its own for the thing with this number.
    #[inline]
    pub fn numbered(self, number: u64) -> Self {
        Self(mix(self.0.wrapping_add(number.wrapping_add(1).wrapping_mul(GOLDEN_RATIO))))
    }

    /// A stream of its own for the thing with this name.
    pub fn named(self, name: &str) -> Self {
        name.bytes().fold(self, |stream, byte| stream.numbered(byte.into())).numbered(u64::MAX - 1)
    }

    /// The random numbers that belong to a position.
    #[inline]
    pub fn at(self, position: u64) -> Dice {
        Dice(self.numbered(position).0)
    }

    /// Where `position` goes in a random order of the numbers below `span`.
    ///
    /// A Feistel network permutes the next power of two, and is applied until the result is in range.
    pub fn shuffle(self, position: u64, span: u64) -> u64 {
        let bits = (u64::BITS - (span - 1).leading_zeros()).max(4);
        let (low_bits, high_bits) = (bits / 2, bits - bits / 2);
        // Narrow halves need more rounds to mix.
        let round_pairs = if bits < 12 { 5 } else { 2 };
        let mut value = position;
        loop {
            let (mut high, mut low) = (value >> low_bits, value & ((1 << low_bits) - 1));
            for round in 0..round_pairs {
                high ^= self.numbered(low << 4 | (2 * round)).0 >> (64 - high_bits);
                low ^= self.numbered(high << 4 | (2 * round + 1)).0 >> (64 - low_bits);
            }
            value = high << low_bits | low;
            if value < span {
                return value;
            }
        }
    }
}

/// The random numbers of one position.
pub struct Dice(u64);

impl Dice {
    #[inline]
    pub fn bits(&mut self) -> u64 {
        let (bits, next) = (self.0, self.0.wrapping_add(0x2D35_8DCC_AA6C_78A5));
        let product = u128::from(next) * u128::from(next ^ 0x8BB8_4B93_962E_ACC9);
        self.0 = product as u64 ^ (product >> 64) as u64;
        bits
    }

    /// A number below `bound`, each as likely as the next.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let mut bits = self.bits();
            let number = extract(&mut bits, bound);
            if bits >= bound || bits >= bound.wrapping_neg() % bound {
                return number;
            }
        }
    }

    /// One of `choices`, which are not none.
    #[inline]
    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len() as u64) as usize]
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }
}

/// A probability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chance(pub f64);

impl Chance {
    pub const CERTAIN: Self = Self(1.0);

    #[inline]
    pub fn happens(self, mut dice: Dice) -> bool {
        dice.fraction() < self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_get_the_published_splitmix64_sequence() {
        let first_three = [0, 1, 2].map(|position| Stream(1_234_567).at(position).bits());
        assert_eq!(first_three, [6457827717110365317, 3203168211198807973, 9817491932198370423]);
    }

    #[test]
    fn a_shuffle_gives_every_number_once() {
        for span in (1..70).chain([4095, 4096, 4097]) {
            let mut order: Vec<_> =
                (0..span).map(|at| Stream::new(span).shuffle(at, span)).collect();
            order.sort_unstable();
            assert!(order.into_iter().eq(0..span), "span {span}");
        }
    }
}
