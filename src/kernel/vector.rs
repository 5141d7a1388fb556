//! Questions about 32 bytes at once. Each answer is a mask with bit `n` for byte `n`.
//!
//! SSE2 is part of every x86-64 processor. Others take the portable path.

/// The bytes in a [`Window`].
pub const WINDOW: usize = 32;

#[cfg(not(target_arch = "x86_64"))]
pub use portable::Window;
#[cfg(target_arch = "x86_64")]
pub use sse2::Window;

/// Hints that `place` will be read soon.
#[inline(always)]
pub fn prefetch<T>(place: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect that the program can see, and x86-64 always has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch(
            std::ptr::from_ref(place).cast(),
            std::arch::x86_64::_MM_HINT_T0,
        );
    }
    let _ = place;
}

/// Runs `work`, compiled a second time for AVX2 and BMI if the processor has them. Only what is
/// inlined into `work` gains, and its results are the same either way.
#[inline(always)]
pub fn with_best_instructions<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;

        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") {
            // SAFETY: the processor has just been seen to have every feature that is enabled.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;

    /// Thirty-two bytes in registers.
    #[derive(Clone, Copy)]
    pub struct Window([__m128i; 2]);

    impl Window {
        /// Loads the bytes.
        #[inline(always)]
        pub fn new(bytes: &[u8; super::WINDOW]) -> Self {
            let (halves, _) = bytes.as_chunks();
            Self([load(&halves[0]), load(&halves[1])])
        }

        /// Loads 16 bytes, and zeros for the rest. Questions about it cost half as much.
        #[inline(always)]
        pub fn half(bytes: &[u8; super::WINDOW / 2]) -> Self {
            Self([load(bytes), load(&[0; 16])])
        }

        #[inline(always)]
        fn mask(self, test: impl Fn(__m128i) -> __m128i) -> u32 {
            // SAFETY: x86-64 always has SSE2, and no memory is touched.
            unsafe {
                _mm_movemask_epi8(test(self.0[0])) as u32
                    | (_mm_movemask_epi8(test(self.0[1])) as u32) << 16
            }
        }

        /// The bytes that equal `byte`.
        #[inline(always)]
        pub fn equal(self, byte: u8) -> u32 {
            // SAFETY: as in `mask`.
            self.mask(|half| unsafe { _mm_cmpeq_epi8(half, _mm_set1_epi8(byte as i8)) })
        }

        /// The bytes from `low` to `high`, both included.
        #[inline(always)]
        pub fn within(self, low: u8, high: u8) -> u32 {
            self.mask(|half| within(half, low, high))
        }

        /// The bytes from `low` to `high`, other than the `excepted` ones.
        #[inline(always)]
        pub fn within_except(self, low: u8, high: u8, excepted: [u8; 2]) -> u32 {
            // SAFETY: as in `mask`.
            self.mask(|half| unsafe {
                let [first, second] =
                    excepted.map(|byte| _mm_cmpeq_epi8(half, _mm_set1_epi8(byte as i8)));
                _mm_andnot_si128(_mm_or_si128(first, second), within(half, low, high))
            })
        }
    }

    #[inline(always)]
    fn load(bytes: &[u8; 16]) -> __m128i {
        // SAFETY: the reference covers the 16 bytes, and this load needs no alignment.
        unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn within(half: __m128i, low: u8, high: u8) -> __m128i {
        // SAFETY: x86-64 always has SSE2, and no memory is touched.
        unsafe {
            let above_low = _mm_sub_epi8(half, _mm_set1_epi8(low as i8));
            _mm_cmpeq_epi8(
                _mm_min_epu8(above_low, _mm_set1_epi8(high.wrapping_sub(low) as i8)),
                above_low,
            )
        }
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable {
    /// Thirty-two bytes.
    #[derive(Clone, Copy)]
    pub struct Window([u8; super::WINDOW]);

    impl Window {
        /// Loads the bytes.
        #[inline(always)]
        pub fn new(bytes: &[u8; super::WINDOW]) -> Self {
            Self(*bytes)
        }

        /// Loads 16 bytes, and zeros for the rest.
        #[inline(always)]
        pub fn half(bytes: &[u8; super::WINDOW / 2]) -> Self {
            Self(std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0)))
        }

        /// The bytes from `low` to `high`, other than the `excepted` ones.
        #[inline(always)]
        pub fn within_except(self, low: u8, high: u8, [first, second]: [u8; 2]) -> u32 {
            self.within(low, high) & !self.equal(first) & !self.equal(second)
        }

        /// The bytes that equal `byte`.
        #[inline(always)]
        pub fn equal(self, byte: u8) -> u32 {
            self.within(byte, byte)
        }

        /// The bytes from `low` to `high`, both included.
        #[inline(always)]
        pub fn within(self, low: u8, high: u8) -> u32 {
            self.0
                .iter()
                .enumerate()
                .fold(0, |mask, (bit, byte)| mask | u32::from((low..=high).contains(byte)) << bit)
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_portable_path_gives_the_same_masks() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let bytes = std::array::from_fn(|_| random.u8(..));
            let (chosen, portable) =
                (super::Window::new(&bytes), super::portable::Window::new(&bytes));
            let low = bytes[random.usize(..bytes.len())];
            let high = random.u8(low..);
            let (half, excepted) = (bytes.first_chunk().unwrap(), [bytes[3], bytes[20]]);
            assert_eq!(
                super::Window::half(half).equal(low),
                super::portable::Window::half(half).equal(low)
            );
            assert_eq!(
                chosen.within_except(low, high, excepted),
                portable.within_except(low, high, excepted)
            );
            assert_eq!(chosen.equal(low), portable.equal(low));
            assert_eq!(chosen.within(low, high), portable.within(low, high));
        }
    }
}
