//! Printing the commonest cells without reading them as values.
//!
//! Each function looks at whole windows of the block, past the end of its cell, and writes whole
//! windows, past the end of its text. It returns the length of that text, or `None` to leave the
//! cell to [`super::Style`], which gives the same bytes more slowly.

use super::DatePattern;
use crate::kernel::{WINDOW, Window};

/// The bytes of a block from the start of a cell on.
pub(super) type Source = [u8; 2 * WINDOW];

/// The bits of the first `width` bytes of a window.
#[inline(always)]
pub(super) fn first_bytes(width: usize) -> u32 {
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

/// The bytes `in_cell` as text that needs no escaping, without its trailing spaces.
#[inline(always)]
pub(super) fn text(
    bytes: &[u8; WINDOW],
    in_cell: u32,
    unusual: Unusual,
    out: &mut [u8; WINDOW],
) -> Option<usize> {
    let window = Window::new(bytes);
    *out = *bytes;
    let len = (u64::from(!window.equal(b' ') & in_cell) << 1 | 1).ilog2() as usize;
    (!window.within_except(b' ', unusual.highest, unusual.special) & in_cell == 0).then_some(len)
}

/// The same for a cell of any width.
#[inline(always)]
pub(super) fn wide_text(
    source: &[u8],
    width: usize,
    unusual: Unusual,
    out: &mut [u8],
) -> Option<usize> {
    (0..width).step_by(WINDOW).try_fold(0, |len, at| {
        let more = text(
            source.get(at..)?.first_chunk()?,
            first_bytes(width - at),
            unusual,
            out.get_mut(at..)?.first_chunk_mut()?,
        )?;
        Some(if more == 0 { len } else { at + more })
    })
}

/// A right-aligned number that is already spelled as we print it. Its length is 0 if it is blank.
/// `window` is the start of `source`, and the cell is at most `WIDEST` bytes.
#[inline(always)]
pub(super) fn number<const WIDEST: usize>(
    source: &Source,
    window: Window,
    in_cell: u32,
    out: &mut [u8; WINDOW],
) -> Option<usize> {
    let content = !window.equal(b' ') & in_cell;
    if content == 0 {
        return Some(0);
    }
    let start = content.trailing_zeros() as usize;
    let first_digit = (content & content.wrapping_neg()) << u8::from(source[start] == b'-');
    let body = in_cell & first_digit.wrapping_neg();
    let (digits, point) = (window.within(b'0', b'9') & body, window.equal(b'.') & body);
    let ends = first_digit | in_cell ^ in_cell >> 1;
    let leading_zero = (window.equal(b'0') & first_digit) << 1 & digits;
    out[..WIDEST].copy_from_slice(&source[start..start + WIDEST]);
    let faults =
        (digits | point) ^ body | point & point.wrapping_sub(1) | ends & !digits | leading_zero;
    (faults == 0).then_some(content.ilog2() as usize + 1 - start)
}

/// A valid date, unless it is a leap day.
#[inline(always)]
pub(super) fn date(
    source: &Source,
    pattern: &DatePattern,
    out: &mut [u8; WINDOW],
) -> Option<usize> {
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
