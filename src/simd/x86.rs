//! Windows in the registers of x86-64.

use std::arch::is_x86_feature_detected as has;
use std::arch::x86_64::*;

use super::{DigitPlaces, Instructions, VectorWork, WINDOW, Window};

#[inline(always)]
pub fn prefetch<T>(place: &T) {
    // SAFETY: a prefetch has no effect that the program can see, and x86-64 always has SSE.
    unsafe { _mm_prefetch(std::ptr::from_ref(place).cast(), _MM_HINT_T0) }
}

#[inline(always)]
fn load(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the reference covers the 16 bytes, and this load needs no alignment.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

/// The number that the digits in `places` spell, without its point. Bytes below `0` count as zero,
/// and none may be above `9`.
#[inline(always)]
pub fn digits_value(bytes: &[u8; 16], places: &DigitPlaces) -> u64 {
    let (bytes, own, past_point) = (load(bytes), load(&places.own), load(&places.past_point));
    // SAFETY: x86-64 always has SSE2, and no memory is touched.
    let eights = unsafe {
        let digits = _mm_and_si128(_mm_subs_epu8(bytes, _mm_set1_epi8(b'0' as i8)), own);
        let over_point = _mm_andnot_si128(past_point, _mm_slli_si128::<1>(digits));
        let digits = _mm_or_si128(over_point, _mm_and_si128(past_point, digits));
        // Each step makes one number of two neighbours.
        let pairs = _mm_srli_epi16::<8>(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)));
        let fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
        let eights =
            _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10_000));
        _mm_cvtsi128_si64(eights) as u64
    };
    (eights & 0xFFFF_FFFF) * 100_000_000 + (eights >> 32)
}

/// The instructions of every x86-64 processor.
#[derive(Clone, Copy, Debug)]
pub struct Sse2;

impl Instructions for Sse2 {
    #[inline(always)]
    fn load(self, bytes: &[u8; WINDOW]) -> impl Window {
        let (halves, _) = bytes.as_chunks();
        Halves([load(&halves[0]), load(&halves[1])])
    }
}

#[derive(Clone, Copy)]
struct Halves([__m128i; 2]);

impl Halves {
    #[inline(always)]
    fn mask(self, test: impl Fn(__m128i) -> __m128i) -> u32 {
        // SAFETY: x86-64 always has SSE2, and no memory is touched.
        let [low, high] = self.0.map(|half| unsafe { _mm_movemask_epi8(test(half)) } as u32);
        low | high << 16
    }
}

impl Window for Halves {
    #[inline(always)]
    fn equal(self, byte: u8) -> u32 {
        // SAFETY: as in `mask`.
        self.mask(|half| unsafe { _mm_cmpeq_epi8(half, _mm_set1_epi8(byte as i8)) })
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> u32 {
        // SAFETY: as in `mask`.
        self.mask(|half| unsafe {
            let above_low = _mm_sub_epi8(half, _mm_set1_epi8(low as i8));
            let span = _mm_set1_epi8(high.wrapping_sub(low) as i8);
            _mm_cmpeq_epi8(_mm_min_epu8(above_low, span), above_low)
        })
    }
}

/// AVX2, and the bit instructions that came with it. Only [`Avx2::detect`] makes one.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        (has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt")).then_some(Self(()))
    }

    #[inline(always)]
    pub fn run<W: VectorWork>(self, work: W) -> W::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
        fn with_avx2<W: VectorWork>(avx2: Avx2, work: W) -> W::Output {
            work.run(avx2)
        }
        // SAFETY: `self` shows that the processor has every feature that is enabled.
        unsafe { with_avx2(self, work) }
    }
}

impl Instructions for Avx2 {
    #[inline(always)]
    fn load(self, bytes: &[u8; WINDOW]) -> impl Window {
        // SAFETY: `self` shows that the processor has AVX2. The reference covers the 32 bytes, and
        // this load needs no alignment.
        Whole(unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) })
    }
}

/// Only [`Avx2::load`] makes one, so where there is one the processor has AVX2.
#[derive(Clone, Copy)]
struct Whole(__m256i);

impl Window for Whole {
    #[inline(always)]
    fn equal(self, byte: u8) -> u32 {
        // SAFETY: `self` shows that the processor has AVX2, and no memory is touched.
        unsafe {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(self.0, _mm256_set1_epi8(byte as i8))) as u32
        }
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> u32 {
        // SAFETY: as in `equal`.
        unsafe {
            let above_low = _mm256_sub_epi8(self.0, _mm256_set1_epi8(low as i8));
            let span = _mm256_set1_epi8(high.wrapping_sub(low) as i8);
            let inside = _mm256_cmpeq_epi8(_mm256_min_epu8(above_low, span), above_low);
            _mm256_movemask_epi8(inside) as u32
        }
    }
}
