//! Printing one column of some records into slots, in a tight loop made for its type.

use super::Style;
use super::quick::{self, Printed, Source, Unusual};
use super::steps::{Action, Step};
use crate::kernel::{WINDOW, Window};

/// A cell's text, if it fits; otherwise its start, and its whole length.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    pub bytes: Printed,
    pub len: usize,
}

impl Slot {
    /// The length of a cell that takes the general path.
    pub const UNUSUAL: usize = usize::MAX;

    fn of(text: &[u8]) -> Self {
        let mut slot = Self { len: text.len(), ..Self::default() };
        slot.bytes[..text.len()].copy_from_slice(text);
        slot
    }

    #[inline(always)]
    fn copy_to(&self, out: &mut Printed) -> usize {
        *out = self.bytes;
        self.len
    }
}

/// The cells of one step in some records, and their slots: that at `index` in each row of `steps`.
pub(super) struct Cells<'a> {
    pub bytes: &'a [u8],
    pub starts: &'a [usize],
    pub slots: &'a mut [Slot],
    pub index: usize,
    pub steps: usize,
}

impl Cells<'_> {
    /// Fills the slots. The closures are inlined so that they too get the best instructions.
    #[inline(always)]
    pub fn print(self, step: &Step, style: Style, unusual: Unusual) {
        let dates = style.dates();
        let cell = step.column.as_ref().map_or(0..0, |column| column.range());
        let (offset, width) = (cell.start, cell.len());
        let blank = Slot::of(style.blank());
        let number = |source: &Source, window: Window, out: &mut Printed| match quick::number(
            source, window, width, out,
        )? {
            0 => Some(blank.copy_to(out)),
            len => Some(len),
        };
        match step.action {
            Action::Nothing => self.fill(
                offset,
                #[inline(always)]
                |_, _, _| Some(0),
            ),
            Action::Counter | Action::Other => self.fill(
                offset,
                #[inline(always)]
                |_, _, _| None,
            ),
            Action::Text if width <= WINDOW => self.fill(
                offset,
                #[inline(always)]
                |source, _, out| quick::text(source, width, unusual, out),
            ),
            Action::Text => self.fill(
                offset,
                #[inline(always)]
                |_, rest, out| quick::wide_text(rest, width, unusual, out),
            ),
            Action::Number if width <= WINDOW / 2 => self.fill(
                offset,
                #[inline(always)]
                |source, _, out| number(source, Window::half(source.first_chunk()?), out),
            ),
            Action::Number => self.fill(
                offset,
                #[inline(always)]
                |source, _, out| number(source, Window::new(source.first_chunk()?), out),
            ),
            Action::Logical => {
                let words = [false, true].map(|truth| Slot::of(style.logical(truth)));
                self.fill(
                    offset,
                    #[inline(always)]
                    |source, _, out| {
                        let truth = usize::from(source[0] == b'T');
                        // One test for both letters, since a branch between them cannot be predicted.
                        (source[0] == b"FT"[truth]).then(|| words[truth].copy_to(out))
                    },
                );
            }
            Action::Date => self.fill(
                offset,
                #[inline(always)]
                |source, _, out| match source.first_chunk()? {
                    digits if quick::is_date(digits) => Some(dates.fill(digits, out)),
                    digits => (digits == b"        ").then(|| blank.copy_to(out)),
                },
            ),
        }
    }

    /// `print` gets the two windows at `offset` in a record, and all of the block from there on.
    #[inline(always)]
    fn fill(self, offset: usize, print: impl Fn(&Source, &[u8], &mut Printed) -> Option<usize>) {
        let bytes = &self.bytes[offset..];
        for (&start, row) in self.starts.iter().zip(self.slots.chunks_exact_mut(self.steps)) {
            let (rest, slot) = (&bytes[start..], &mut row[self.index]);
            slot.len = rest
                .first_chunk()
                .and_then(|source| print(source, rest, &mut slot.bytes))
                .unwrap_or(Slot::UNUSUAL);
        }
    }
}
