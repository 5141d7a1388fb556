//! Windows in plain Rust.

use super::{DigitPlaces, Instructions, WINDOW, Window};

/// The instructions of any processor.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Instructions for Portable {
    #[inline(always)]
    fn load(self, bytes: &[u8; WINDOW]) -> impl Window {
        Bytes(*bytes)
    }
}

#[derive(Clone, Copy)]
struct Bytes([u8; WINDOW]);

impl Window for Bytes {
    #[inline(always)]
    fn equal(self, byte: u8) -> u32 {
        self.within(byte, byte)
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> u32 {
        self.0.iter().rfold(0, |mask, byte| mask << 1 | u32::from((low..=high).contains(byte)))
    }
}

/// The number that the digits in `places` spell, without its point. Bytes below `0` count as zero,
/// and none may be above `9`.
#[inline(always)]
pub fn digits_value(bytes: &[u8; 16], places: &DigitPlaces) -> u64 {
    let point = places.past_point.iter().rposition(|&mask| mask == 0);
    let digit = |at: usize| u64::from(bytes[at].saturating_sub(b'0') & places.own[at]);
    (0..16).filter(|&at| Some(at) != point).fold(0, |value, at| 10 * value + digit(at))
}
