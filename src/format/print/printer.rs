//! Printing blocks of records, by a plan made once from a [`Frame`].
//!
//! Records are taken a few dozen at a time. First each column in turn is printed into slots. Then
//! the lines are put together from those, in moves of a fixed size that run past the end of the text.

use std::sync::atomic::{AtomicU64, Ordering};

use super::quick::Unusual;
use super::slots::{Cells, Slot};
use super::steps::{Action, BlankLine, LITERAL, Step, steps_of};
use super::{Format, Frame, Style};
use crate::kernel::{WINDOW, with_best_instructions};
use crate::table::{Block, DELETED, Record, Result, notice};

/// How many cells are printed before their lines are put together.
const CELLS_AT_ONCE: usize = 384;

/// Printed text, and the working space to make it. Reuse one.
#[derive(Debug, Default)]
pub struct Lines {
    text: Text,
    /// Where each record in hand starts in its block.
    starts: Vec<usize>,
    /// For each of them, a slot for each step.
    slots: Vec<Slot>,
}

#[derive(Debug, Default)]
struct Text {
    /// Stays at its greatest length, so that it is written by position and never zeroed again.
    storage: Vec<u8>,
    len: usize,
    cell: Vec<u8>,
    plain: Vec<u8>,
}

impl Lines {
    /// The text.
    pub fn bytes(&self) -> &[u8] {
        &self.text.storage[..self.text.len]
    }
}

impl Text {
    #[inline(always)]
    fn reserve(&mut self, more: usize) {
        if self.storage.len() < self.len + more {
            self.storage.resize(self.len + more + (64 << 10), 0);
        }
    }

    /// Appends cells and their literals, and returns the first whose text is not all in its slot.
    #[inline(always)]
    fn copy_while_short<'a>(
        &mut self,
        cells: &mut impl Iterator<Item = (&'a Step, &'a Slot)>,
    ) -> Option<(&'a Step, &'a Slot)> {
        let (out, mut end) = (&mut self.storage[..], self.len);
        let stuck = cells.find(|(step, slot)| {
            if slot.len <= WINDOW {
                let room = &mut out[end..end + WINDOW + LITERAL];
                room[..WINDOW].copy_from_slice(&slot.bytes);
                room[slot.len..slot.len + LITERAL].copy_from_slice(&step.after);
                end += slot.len + step.after_len;
            }
            slot.len > WINDOW
        });
        self.len = end;
        stuck
    }
}

/// Prints records.
#[derive(Debug)]
pub struct Printer {
    style: Style,
    steps: Vec<Step>,
    /// The most that the quick path writes for one record.
    room: usize,
    is_csv: bool,
    blank_line: Option<BlankLine>,
    stored_as_utf8: bool,
    skips_deleted: bool,
    lines_printed: AtomicU64,
}

impl Printer {
    /// A printer for the lines of `frame`. Its head and foot are the caller's to write.
    pub fn new(frame: &Frame, skips_deleted: bool) -> Self {
        let (style, steps) = (frame.style, steps_of(frame));
        let is_csv = matches!(style, Style::To(Format::Csv | Format::ExcelCsv));
        let columns = || steps.iter().flat_map(|step| &step.column);
        Self {
            style,
            room: columns().map(|column| column.width).sum::<usize>()
                + (steps.len() + 2) * (WINDOW + LITERAL),
            is_csv,
            blank_line: BlankLine::of(&steps).filter(|_| is_csv),
            stored_as_utf8: columns().all(|column| column.encoding().is_utf8()),
            skips_deleted,
            lines_printed: AtomicU64::new(0),
            steps,
        }
    }

    /// Whether blocks must be printed one at a time and in order, because lines are counted.
    pub fn counts_lines(&self) -> bool {
        self.steps.iter().any(|step| step.action == Action::Counter)
    }

    /// Replaces `lines` by the records of `block`.
    pub fn print(&self, block: Block, lines: &mut Lines) -> Result<()> {
        with_best_instructions(
            #[inline(always)]
            || self.print_block(block, lines),
        )
    }

    #[inline(always)]
    fn print_block(&self, block: Block, lines: &mut Lines) -> Result<()> {
        let bytes = block.bytes();
        let valid_utf8 =
            self.stored_as_utf8 && encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len();
        let special = self.style.special_bytes().unwrap_or_default();
        let unusual = Unusual {
            special,
            highest: if valid_utf8 { 0xFF } else { 0x7F },
            leading_space: self.is_csv.into(),
        };
        let steps = self.steps.len().max(1);
        let at_once = CELLS_AT_ONCE.div_ceil(steps).max(8);
        lines.text.len = 0;
        lines.slots.resize(at_once * steps, Slot::default());
        let mut line_number = self.lines_printed.load(Ordering::Relaxed);
        for first in (0..block.len()).step_by(at_once) {
            let records = first..block.len().min(first + at_once);
            lines.starts.clear();
            lines.starts.extend(records.clone().map(|index| block.span(index).start));
            for (index, step) in self.steps.iter().enumerate() {
                Cells { bytes, starts: &lines.starts, slots: &mut lines.slots, index, steps }
                    .print(step, self.style, unusual);
            }
            for ((index, &start), slots) in
                records.zip(&lines.starts).zip(lines.slots.chunks_exact(steps))
            {
                if bytes[start] == DELETED {
                    if self.skips_deleted {
                        continue;
                    }
                    notice::deleted_records("printed", block.get(index).number);
                }
                line_number += 1;
                self.print_line(|| block.get(index), line_number, slots, &mut lines.text)?;
            }
        }
        self.lines_printed.store(line_number, Ordering::Relaxed);
        Ok(())
    }

    #[inline(always)]
    fn print_line<'a>(
        &self,
        record: impl Fn() -> Record<'a>,
        line_number: u64,
        slots: &[Slot],
        text: &mut Text,
    ) -> Result<()> {
        text.reserve(self.room);
        let line_start = text.len;
        let mut cells = self.steps.iter().zip(slots);
        while let Some((step, slot)) = text.copy_while_short(&mut cells) {
            self.print_generally(step, slot, record(), line_number, text)?;
        }
        if let Some(blank) = self.blank_line.filter(|blank| blank.len == text.len - line_start) {
            text.len += blank.add_quotes(&mut text.storage[line_start..]);
        }
        Ok(())
    }

    #[inline(never)]
    fn print_generally(
        &self,
        step: &Step,
        slot: &Slot,
        record: Record,
        line_number: u64,
        text: &mut Text,
    ) -> Result<()> {
        let (mut cell, mut digits) = (std::mem::take(&mut text.cell), itoa::Buffer::new());
        cell.clear();
        let printed = match &step.column {
            Some(column) if slot.len != Slot::UNUSUAL => &column.stored(record)[..slot.len],
            Some(column) => {
                self.style.write_cell(column, record, &mut text.plain, &mut cell)?;
                let quotes =
                    usize::from(step.action == Action::Text && self.style.quote().is_some());
                &cell[quotes..cell.len() - quotes]
            }
            None if step.action == Action::Counter => digits.format(line_number).as_bytes(),
            None => &[],
        };
        text.reserve(printed.len() + self.room);
        let (own, after) = text.storage[text.len..].split_at_mut(printed.len());
        own.copy_from_slice(printed);
        after[..LITERAL].copy_from_slice(&step.after);
        text.len += printed.len() + step.after_len;
        text.cell = cell;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{BlockBuf, Field, Schema};

    #[test]
    fn the_baseline_instructions_give_the_same_bytes() {
        let fields =
            ["T:C:3", "W:C:40", "N:N:3", "D:D", "L:L"].map(|field| Field::parse(field).unwrap());
        let schema = Schema::new(fields.into()).unwrap();
        let (mut records, mut random) = (BlockBuf::new(&schema), fastrand::Rng::with_seed(1));
        records.push_unfilled(2000).fill_with(|| random.choice(*b"   0000111.-T").unwrap());
        let printer =
            Printer::new(&Frame::new(Style::To(Format::Jsonl), schema.columns(), "", false), false);
        let (mut best, mut baseline) = (Lines::default(), Lines::default());
        printer.print(records.block(), &mut best).unwrap();
        printer.print_block(records.block(), &mut baseline).unwrap();
        assert!(!best.bytes().is_empty() && best.bytes() == baseline.bytes());
    }
}
