//! Printing the commonest cells without reading them as values.
//!
//! Each function looks at whole windows of the block, past the end of its cell, and fills a whole
//! window with its text and whatever follows. It returns the length of the text, or `None` to leave
//! the cell to [`super::Style`], which gives the same bytes more slowly.

use crate::kernel::{WINDOW, Window};

/// The bytes of a block from the start of a cell on.
pub(super) type Source = [u8; 2 * WINDOW];
pub(super) type Printed = [u8; WINDOW];

/// The bits of the first `width` bytes of a window.
#[inline(always)]
fn first_bytes(width: usize) -> u32 {
    ((1u64 << width.min(WINDOW)) - 1) as u32
}

/// What keeps text off the quick path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unusual {
    /// Printable bytes that the style escapes.
    pub special: [u8; 2],
    /// The highest byte that is printed as it is: past ASCII only if the block is known to be UTF-8.
    pub highest: u8,
    /// The first bit if a space at the start is unusual too, and otherwise none.
    pub leading_space: u32,
}

/// The length without trailing spaces, and the bits of any unusual bytes.
#[inline(always)]
fn measure(bytes: &[u8; WINDOW], in_cell: u32, unusual: Unusual) -> (usize, u32) {
    let window = Window::new(bytes);
    let content = !window.equal(b' ') & in_cell;
    let faults = !window.within_except(b' ', unusual.highest, unusual.special) & in_cell;
    (
        (u64::from(content) << 1 | 1).ilog2() as usize,
        faults | unusual.leading_space & !content & u32::from(content != 0),
    )
}

/// Even in a valid block, a character could straddle two cells.
#[inline(always)]
fn is_whole(first: u8, next: u8) -> bool {
    (first as i8).min(next as i8) >= -0x40
}

/// Text of at most a window that needs no escaping.
#[inline(always)]
pub(super) fn text(
    source: &Source,
    width: usize,
    unusual: Unusual,
    out: &mut Printed,
) -> Option<usize> {
    let bytes = source.first_chunk()?;
    let (len, faults) = measure(bytes, first_bytes(width), unusual);
    *out = *bytes;
    (faults == 0 && is_whole(source[0], source[width.min(WINDOW)])).then_some(len)
}

/// The same at any width. `source` goes on to the end of the block, and `out` gets only the start.
#[inline(always)]
pub(super) fn wide_text(
    source: &[u8],
    width: usize,
    unusual: Unusual,
    out: &mut Printed,
) -> Option<usize> {
    let (windows, _) = source.get(..width.next_multiple_of(WINDOW))?.as_chunks();
    let (mut len, mut faults) = (0, 0);
    for (index, bytes) in windows.iter().enumerate() {
        let at = index * WINDOW;
        let (more, found) =
            measure(bytes, first_bytes(width - at), Unusual { leading_space: 0, ..unusual });
        len = std::hint::select_unpredictable(more == 0, len, at + more);
        faults |= found;
    }
    *out = *windows.first()?;
    let padded = unusual.leading_space != 0 && source[0] == b' ' && len > 0;
    (faults == 0 && !padded && is_whole(source[0], *source.get(width)?)).then_some(len)
}

/// A right-aligned number that is already spelled as we print it. Its length is 0 if it is blank.
#[inline(always)]
pub(super) fn number(
    source: &Source,
    window: Window,
    width: usize,
    out: &mut Printed,
) -> Option<usize> {
    let in_cell = first_bytes(width);
    let content = !window.equal(b' ') & in_cell;
    if content == 0 {
        return Some(0);
    }
    let (first, start) = (content & content.wrapping_neg(), content.trailing_zeros() as usize);
    out.copy_from_slice(&source[start..start + WINDOW]);
    let first_digit = first.wrapping_add(first & window.equal(b'-'));
    let body = in_cell & first_digit.wrapping_neg();
    let (digits, point) = (window.within(b'0', b'9') & body, window.equal(b'.') & body);
    let ends = first_digit | in_cell ^ in_cell >> 1;
    let leading_zero = (window.equal(b'0') & first_digit) << 1 & digits;
    let faults =
        (digits | point) ^ body | point & point.wrapping_sub(1) | ends & !digits | leading_zero;
    (faults == 0).then(|| width - start)
}

/// Whether these are the digits of a valid date other than a leap day.
#[inline(always)]
pub(super) fn is_date(digits: &[u8; 8]) -> bool {
    const DAYS: [u8; 13] = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let values = u64::from_le_bytes(*digits) ^ (EACH_BYTE * u64::from(b'0'));
    // Each even byte becomes the value of its pair of digits.
    let [.., month, _, day, _] = values.wrapping_mul(10).wrapping_add(values >> 8).to_le_bytes();
    (values | values.wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xF0) == 0
        && DAYS.get(usize::from(month)).is_some_and(|&days| day.wrapping_sub(1) < days)
}
