//! Printing the commonest cells without reading them as values.
//!
//! Each function looks at whole windows of the block, past the end of its cell, and writes whole
//! windows, past the end of its text. It returns the length of that text, or `None` to leave the
//! cell to [`super::Style`], which gives the same bytes more slowly.

use super::DatePattern;
use crate::kernel::{WINDOW, Window};

/// The bits of the first `width` bytes of a window.
#[inline(always)]
fn first_bytes(width: usize) -> u32 {
    ((1u64 << width.min(WINDOW)) - 1) as u32
}

/// Which bytes keep text off the quick path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unusual {
    /// Printable bytes that the style escapes.
    pub special: [u8; 2],
    /// The highest byte that is printed as it is: past ASCII only if the block is known to be UTF-8.
    pub highest: u8,
}

/// Text that needs no escaping, without its trailing spaces.
#[inline(always)]
pub(super) fn text(source: &[u8], width: usize, unusual: Unusual, out: &mut [u8]) -> Option<usize> {
    let (mut at, mut len) = (0, 0);
    loop {
        let bytes = source.get(at..)?.first_chunk()?;
        let (window, in_cell) = (Window::new(bytes), first_bytes(width - at));
        let [first, second] = unusual.special;
        if (!window.within(b' ', unusual.highest) | window.equal(first) | window.equal(second))
            & in_cell
            != 0
        {
            return None;
        }
        *out.get_mut(at..)?.first_chunk_mut()? = *bytes;
        let content = !window.equal(b' ') & in_cell;
        len = if content == 0 { len } else { at + WINDOW - content.leading_zeros() as usize };
        at += WINDOW;
        if at >= width {
            return Some(len);
        }
    }
}

/// A right-aligned number that is already spelled as we print it. Its length is 0 if it is blank.
#[inline(always)]
pub(super) fn number(source: &[u8], width: usize, out: &mut [u8; WINDOW]) -> Option<usize> {
    let source: &[u8; 2 * WINDOW] = source.first_chunk()?;
    let (window, in_cell) = (Window::new(source.first_chunk()?), first_bytes(width));
    let content = !window.equal(b' ') & in_cell;
    if content == 0 {
        return Some(0);
    }
    let start = content.trailing_zeros() as usize;
    let first_digit = 1u32.checked_shl((start + usize::from(source[start] == b'-')) as u32)?;
    let body = in_cell & first_digit.wrapping_neg();
    let (digits, point) = (window.within(b'0', b'9') & body, window.equal(b'.') & body);
    let ends = first_digit | 1 << (width - 1);
    let leading_zero = (window.equal(b'0') & first_digit) << 1 & digits;
    if (digits | point) ^ body | point & point.wrapping_sub(1) | ends & !digits | leading_zero != 0
    {
        return None;
    }
    out.copy_from_slice(&source[start..start + WINDOW]);
    Some(width - start)
}

/// A valid date, unless it is a leap day.
#[inline(always)]
pub(super) fn date(source: &[u8], pattern: &DatePattern, out: &mut [u8; WINDOW]) -> Option<usize> {
    const DAYS: [u8; 13] = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let digits: &[u8; 8] = source.first_chunk()?;
    let values = u64::from_le_bytes(*digits) ^ (EACH_BYTE * u64::from(b'0'));
    if (values | values.wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xF0) != 0 {
        return None;
    }
    let [.., m1, m2, d1, d2] = values.to_le_bytes();
    ((d1 * 10 + d2).wrapping_sub(1) < *DAYS.get(usize::from(m1 * 10 + m2))?)
        .then(|| pattern.fill(digits, out))
}
