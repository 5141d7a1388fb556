//! Questions about 32 bytes at once. Each answer is a mask with bit `n` for byte `n`.
//!
//! SSE2 is part of every x86-64 processor, and AVX2 is used where it is found. Other processors
//! take the portable path.
#![allow(unsafe_code)]

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(not(target_arch = "x86_64"))]
pub use portable::{Portable as Baseline, digits_value};
#[cfg(target_arch = "x86_64")]
pub use x86::{Sse2 as Baseline, digits_value};

/// The bytes in a [`Window`].
pub const WINDOW: usize = 32;

/// Thirty-two bytes in registers.
pub trait Window: Copy {
    /// The bytes that equal `byte`.
    fn equal(self, byte: u8) -> u32;

    /// The bytes from `low` to `high`, both included.
    fn within(self, low: u8, high: u8) -> u32;

    /// The bytes from `low` to `high`, other than the `excepted` ones.
    #[inline(always)]
    fn within_except(self, low: u8, high: u8, [first, second]: [u8; 2]) -> u32 {
        self.within(low, high) & !(self.equal(first) | self.equal(second))
    }
}

/// A set of instructions. A value of the type is proof that the processor has them.
pub trait Instructions: Copy {
    /// Loads the bytes.
    fn load(self, bytes: &[u8; WINDOW]) -> impl Window;
}

/// Which of 16 bytes are the digits of a number that ends with them.
#[derive(Clone, Copy, Debug)]
pub struct DigitPlaces {
    /// All ones in each byte that has the number, or the spaces and sign before it.
    own: [u8; 16],
    /// All ones in each byte after the point; in every byte if there is no point.
    past_point: [u8; 16],
}

impl DigitPlaces {
    /// For the last `len` bytes, which have a point before their last `decimals` unless that is 0.
    pub fn new(len: usize, decimals: usize) -> Self {
        let last =
            |count: usize| std::array::from_fn(|at| if at + count >= 16 { u8::MAX } else { 0 });
        Self { own: last(len), past_point: last(if decimals == 0 { 16 } else { decimals }) }
    }
}

/// Work that is compiled once for each set of instructions, and gives the same result with any.
pub trait VectorWork {
    /// The result.
    type Output;

    /// Does the work. Only this function and what is inlined into it gain from `instructions`.
    fn run(self, instructions: impl Instructions) -> Self::Output;
}

/// Runs `work` with the best instructions that the processor has.
#[inline(always)]
pub fn with_best_instructions<W: VectorWork>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = x86::Avx2::detect() {
        return avx2.run(work);
    }
    work.run(Baseline)
}

/// Hints that `place` will be read soon.
#[inline(always)]
pub fn prefetch<T>(place: &T) {
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(place);
    let _ = place;
}

#[cfg(test)]
mod tests {
    use super::portable::Portable;
    use super::*;

    /// The answers to random questions about random bytes.
    struct Masks;

    impl VectorWork for Masks {
        type Output = Vec<[u32; 3]>;

        fn run(self, instructions: impl Instructions) -> Self::Output {
            let mut random = fastrand::Rng::with_seed(1);
            let ask = || {
                let bytes = std::array::from_fn(|_| random.u8(..));
                let (window, low) = (instructions.load(&bytes), bytes[random.usize(..WINDOW)]);
                let (high, excepted) = (random.u8(low..), [bytes[3], bytes[20]]);
                let others = window.within_except(low, high, excepted);
                [window.equal(low), window.within(low, high), others]
            };
            std::iter::repeat_with(ask).take(5000).collect()
        }
    }

    #[test]
    fn every_set_of_instructions_gives_the_masks_of_the_portable_path() {
        assert_eq!(Masks.run(Baseline), Masks.run(Portable));
        assert_eq!(with_best_instructions(Masks), Masks.run(Portable));
    }

    #[test]
    fn digits_are_read_alike_on_both_paths() {
        for (bytes, len, decimals, value) in [
            (b"9876543210123456", 16, 0, 9_876_543_210_123_456),
            (b"9.99999999999999", 16, 14, 999_999_999_999_999),
            (b"zzzzzzz99 -12.05", 7, 2, 1205),
            (b"9999999999999997", 1, 0, 7),
        ] {
            let places = DigitPlaces::new(len, decimals);
            assert_eq!(digits_value(bytes, &places), value);
            assert_eq!(portable::digits_value(bytes, &places), value);
        }
    }
}
