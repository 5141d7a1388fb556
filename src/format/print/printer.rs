//! Printing blocks of records, by a plan made once from a [`Frame`].

use std::sync::atomic::{AtomicU64, Ordering};

use super::quick::{self, Unusual};
use super::{DatePattern, Format, Frame, Piece, Style};
use crate::kernel::{WINDOW, Window};
use crate::table::{Block, Column, Kind, Record, Result, notice};

/// A few bytes, padded so that they are copied in one move.
#[derive(Clone, Copy, Debug, Default)]
struct Snippet {
    bytes: [u8; 16],
    len: usize,
}

impl Snippet {
    fn new(text: &[u8]) -> Self {
        let mut snippet = Self { len: text.len(), ..Self::default() };
        snippet.bytes[..text.len()].copy_from_slice(text);
        snippet
    }

    #[inline(always)]
    fn write(&self, out: &mut [u8]) -> usize {
        out[..16].copy_from_slice(&self.bytes);
        self.len
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Nothing,
    Counter,
    Text,
    WideText,
    Number,
    WideNumber,
    Date,
    Logical,
    /// A cell with no quick path.
    Other,
}

/// A cell or counter, and the literal text after it.
#[derive(Clone, Debug)]
struct Step {
    action: Action,
    offset: usize,
    width: usize,
    in_cell: u32,
    after: Snippet,
    column: Option<Box<Column>>,
}

impl Step {
    fn new(action: Action, column: Option<&Column>) -> Self {
        let range = column.map_or(0..0, Column::range);
        Self {
            action,
            offset: range.start,
            width: range.len(),
            in_cell: quick::first_bytes(range.len()),
            after: Snippet::default(),
            column: column.cloned().map(Box::new),
        }
    }

    fn for_cell(column: &Column, style: Style) -> Self {
        let action = match column.kind {
            _ if !column.is_self_contained() || column.width == 0 => Action::Other,
            Kind::Text if style.special_bytes().is_none() => Action::Other,
            Kind::Text if column.width <= WINDOW => Action::Text,
            Kind::Text => Action::WideText,
            Kind::Numeric | Kind::Float if column.width <= WINDOW / 2 => Action::Number,
            Kind::Numeric | Kind::Float if column.width <= WINDOW => Action::WideNumber,
            Kind::Date => Action::Date,
            Kind::Logical => Action::Logical,
            _ => Action::Other,
        };
        Self::new(action, Some(column))
    }
}

/// Printed text, and the working space to make it. Reuse one.
#[derive(Debug, Default)]
pub struct Lines {
    /// Stays at its greatest length, so that it is written by position and never zeroed again.
    storage: Vec<u8>,
    len: usize,
    cell: Vec<u8>,
    plain: Vec<u8>,
}

impl Lines {
    /// The text.
    pub fn bytes(&self) -> &[u8] {
        &self.storage[..self.len]
    }

    #[inline(always)]
    fn reserve(&mut self, end: usize) {
        if self.storage.len() < end {
            self.storage.resize(end + (64 << 10), 0);
        }
    }
}

/// Prints records.
#[derive(Debug)]
pub struct Printer {
    style: Style,
    steps: Vec<Step>,
    /// The most that the quick paths write for one record.
    room: usize,
    blank: Snippet,
    logicals: [Snippet; 2],
    dates: DatePattern,
    quote: Option<u8>,
    is_csv: bool,
    stored_as_utf8: bool,
    skips_deleted: bool,
    lines_printed: AtomicU64,
}

impl Printer {
    /// A printer for the lines of `frame`. Its head and foot are the caller's to write.
    pub fn new(frame: &Frame, skips_deleted: bool) -> Self {
        let style = frame.style;
        let mut steps: Vec<Step> = Vec::new();
        for piece in &frame.line {
            match piece {
                Piece::Cell(column) => steps.push(Step::for_cell(column, style)),
                Piece::Counter => steps.push(Step::new(Action::Counter, None)),
                Piece::Literal(text) => {
                    for &byte in text {
                        if steps.last().is_none_or(|step| step.after.len == step.after.bytes.len())
                        {
                            steps.push(Step::new(Action::Nothing, None));
                        }
                        if let Some(Step { after, .. }) = steps.last_mut() {
                            after.bytes[after.len] = byte;
                            after.len += 1;
                        }
                    }
                }
            }
        }
        Self {
            style,
            room: steps.iter().map(|step| step.width + WINDOW).sum::<usize>() + 2 * WINDOW,
            blank: Snippet::new(style.blank()),
            logicals: [false, true].map(|truth| Snippet::new(style.logical(truth))),
            dates: style.dates(),
            quote: style.quote(),
            is_csv: matches!(style, Style::To(Format::Csv | Format::ExcelCsv)),
            stored_as_utf8: steps
                .iter()
                .flat_map(|step| &step.column)
                .all(|column| column.encoding().is_utf8()),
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
        let bytes = block.bytes();
        let valid_utf8 =
            self.stored_as_utf8 && encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len();
        let unusual = Unusual {
            special: self.style.special_bytes().unwrap_or_default(),
            highest: if valid_utf8 { 0xFF } else { 0x7F },
        };
        let mut line_number = self.lines_printed.load(Ordering::Relaxed);
        let mut end = 0;
        for (index, record) in block.records().enumerate() {
            if record.is_deleted() {
                if self.skips_deleted {
                    continue;
                }
                notice::deleted_records("printed", record.number);
            }
            line_number += 1;
            lines.reserve(end + self.room);
            let (source, line_start) = (&bytes[block.span(index).start..], end);
            let (mut steps, out) = (self.steps.iter(), &mut lines.storage[..]);
            let mut stuck = self.print_quickly(&mut steps, source, unusual, out, &mut end);
            while let Some(step) = stuck {
                end = self.print_slowly(step, record, line_number, lines, end)?;
                stuck =
                    self.print_quickly(&mut steps, source, unusual, &mut lines.storage, &mut end);
            }
            if self.is_csv && end - line_start <= 2 {
                end += quote_lone_empty_cell(&mut lines.storage[line_start..], end - line_start);
            }
        }
        lines.len = end;
        self.lines_printed.store(line_number, Ordering::Relaxed);
        Ok(())
    }

    /// Takes steps until one has no quick way, and returns that one.
    #[inline(always)]
    fn print_quickly<'s>(
        &self,
        steps: &mut impl Iterator<Item = &'s Step>,
        record: &[u8],
        unusual: Unusual,
        out: &mut [u8],
        end: &mut usize,
    ) -> Option<&'s Step> {
        for step in steps {
            let out = &mut out[*end..];
            let Some(len) = self.quick_cell(step, &record[step.offset..], unusual, out) else {
                return Some(step);
            };
            *end += len + step.after.write(&mut out[len..]);
        }
        None
    }

    #[inline(always)]
    fn quick_cell(
        &self,
        step: &Step,
        rest: &[u8],
        unusual: Unusual,
        out: &mut [u8],
    ) -> Option<usize> {
        let (source, room): (&quick::Source, &mut [u8; 2 * WINDOW]) =
            (rest.first_chunk()?, out.first_chunk_mut()?);
        let or_blank =
            |len: usize, room: &mut [u8]| if len == 0 { self.blank.write(room) } else { len };
        match step.action {
            Action::Text | Action::WideText => {
                // In a valid block a character could still straddle two cells.
                let continues = |byte: u8| byte & 0xC0 == 0x80;
                if continues(source[0])
                    | continues(*rest.get(step.width)?)
                    | (self.is_csv & (source[0] == b' '))
                {
                    return None;
                }
                let (quote, quotes) = (self.quote.unwrap_or(0), usize::from(self.quote.is_some()));
                room[0] = quote;
                let len = match step.action {
                    Action::Text => quick::text(
                        source.first_chunk()?,
                        step.in_cell,
                        unusual,
                        room[quotes..].first_chunk_mut()?,
                    )?,
                    _ => quick::wide_text(rest, step.width, unusual, &mut out[quotes..])?,
                };
                out[quotes + len] = quote;
                Some(len + 2 * quotes)
            }
            Action::Number => {
                let window = Window::half(source.first_chunk()?);
                Some(or_blank(
                    quick::number::<{ WINDOW / 2 }>(
                        source,
                        window,
                        step.in_cell,
                        room.first_chunk_mut()?,
                    )?,
                    room,
                ))
            }
            Action::WideNumber => {
                let window = Window::new(source.first_chunk()?);
                Some(or_blank(
                    quick::number::<WINDOW>(source, window, step.in_cell, room.first_chunk_mut()?)?,
                    room,
                ))
            }
            Action::Date if source.starts_with(b"        ") => Some(self.blank.write(room)),
            Action::Date => quick::date(source, &self.dates, room.first_chunk_mut()?),
            Action::Logical => {
                let truth = source[0] == b'T';
                // One test for both letters, since a branch between them cannot be predicted.
                let usual = source[0] == b'F' + (b'T' - b'F') * u8::from(truth);
                usual.then(|| self.logicals[usize::from(truth)].write(room))
            }
            Action::Nothing => Some(0),
            Action::Counter | Action::Other => None,
        }
    }

    /// Takes one step the general way, and returns the new end of the text.
    #[inline(never)]
    fn print_slowly(
        &self,
        step: &Step,
        record: Record,
        line_number: u64,
        lines: &mut Lines,
        end: usize,
    ) -> Result<usize> {
        lines.cell.clear();
        match &step.column {
            Some(column) => {
                self.style.write_cell(column, record, &mut lines.plain, &mut lines.cell)?
            }
            None if step.action == Action::Nothing => {}
            None => {
                lines.cell.extend_from_slice(itoa::Buffer::new().format(line_number).as_bytes())
            }
        }
        let len = lines.cell.len();
        lines.reserve(end + len + self.room);
        lines.storage[end..end + len].copy_from_slice(&lines.cell);
        Ok(end + len + step.after.write(&mut lines.storage[end + len..]))
    }
}

/// CSV readers skip an empty line, so a lone empty cell is quoted. Returns the bytes added.
fn quote_lone_empty_cell(line: &mut [u8], len: usize) -> usize {
    if !matches!(line[0], b'\r' | b'\n') {
        return 0;
    }
    line.copy_within(..len, 2);
    line[..2].copy_from_slice(b"\"\"");
    2
}
