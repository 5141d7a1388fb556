//! The text being printed. Cells and literals are copied into it in moves of a fixed size, which
//! run past the end of their text.

use super::declared::Misfit;
use super::frame::ShortLines;
use super::quick::{Printed, Source};
use super::steps::{BareLine, LITERAL, Step};
use crate::simd::WINDOW;

/// The room that a cell of at most a window is printed into, with its literal.
pub(super) const CELL_ROOM: usize = 2 * WINDOW + LITERAL;

/// Printed text. Reuse one.
#[derive(Debug, Default)]
pub struct Lines {
    /// Stays at its greatest length, so that it is written by position and never zeroed again.
    storage: Vec<u8>,
    len: usize,
    pub(super) misfits: Vec<Misfit>,
}

impl Lines {
    /// The text.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.storage[..self.len]
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.misfits.clear();
    }

    /// What follows the text: at least `wanted` bytes.
    #[inline(always)]
    pub(super) fn room(&mut self, wanted: usize) -> &mut [u8] {
        if self.storage.len() < self.len + wanted {
            self.storage.resize(self.len + wanted + (64 << 10), 0);
        }
        &mut self.storage[self.len..]
    }

    /// Takes the first `len` bytes of the room as the cell of `step`, and appends its literal.
    #[inline(always)]
    pub(super) fn end_cell(&mut self, len: usize, step: &Step) {
        self.room(len + LITERAL)[len..][..LITERAL].copy_from_slice(&step.after);
        self.len += len + usize::from(step.after_len);
    }

    /// Appends the cells of the record that `onward` starts with, and their literals. Returns the
    /// first step that `print` refuses, or that is too near the end of the block or of the room.
    #[inline(always)]
    pub(super) fn append_while_quick<'a>(
        &mut self,
        steps: &mut std::slice::Iter<'a, Step>,
        onward: &[u8],
        print: impl Fn(&Step, &Source, &mut Printed) -> Option<usize>,
    ) -> Option<&'a Step> {
        let (storage, mut end) = (&mut self.storage[..], self.len);
        let refused = loop {
            let Some(step) = steps.next() else { break None };
            let Some(appended) = append(step, onward, storage, end, &print) else {
                break Some(step);
            };
            end += appended;
        };
        self.len = end;
        refused
    }

    /// Drops up to `cells` empty cells from the end of the line that begins at `start`.
    pub(super) fn shorten(&mut self, start: usize, cells: usize, short: ShortLines) {
        let end = self.len - short.line_end_len;
        let before_end = self.storage[start..end].iter().skip(1).rev().take(cells);
        let dropped = before_end.take_while(|&&byte| byte == short.delimiter).count();
        self.storage.copy_within(end..self.len, end - dropped);
        self.len -= dropped;
    }

    /// Quotes a cell of the line that begins at `start`, if it is a bare one.
    #[inline(always)]
    pub(super) fn quote_if_bare(&mut self, start: usize, bare: &BareLine) {
        if bare.is(&self.bytes()[start..]) {
            self.room(2);
            self.len += 2;
            bare.add_quotes(&mut self.storage[start..self.len]);
        }
    }
}

/// With sizes that the compiler can see, this takes two checks of bounds and no more.
#[inline(always)]
fn append(
    step: &Step,
    onward: &[u8],
    storage: &mut [u8],
    end: usize,
    print: &impl Fn(&Step, &Source, &mut Printed) -> Option<usize>,
) -> Option<usize> {
    let offset = step.offset as usize;
    let source = onward.get(offset..offset + size_of::<Source>())?.first_chunk()?;
    let room: &mut [u8; CELL_ROOM] = storage.get_mut(end..)?.first_chunk_mut()?;
    let len = print(step, source, room.first_chunk_mut()?)?;
    // The remainder is always `len`, and spares a third check.
    room[len % (2 * WINDOW)..][..LITERAL].copy_from_slice(&step.after);
    Some(len + usize::from(step.after_len))
}
