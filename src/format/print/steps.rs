//! A line as a list of steps: a cell each, and the literal text after it.

use super::quick::first_bytes;
use super::{Frame, Piece, Style};
use crate::kernel::WINDOW;
use crate::table::{Column, Family, Kind};

/// The most literal text in one step, which is copied in one move.
pub(super) const LITERAL: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Nothing,
    Counter,
    /// Any quotes round it are part of the literals.
    Text,
    /// Text of more than a window.
    WideText,
    Number,
    Date,
    Logical,
    /// A cell with no quick path.
    Other,
}

impl Action {
    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::WideText)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub action: Action,
    /// The place and width of the column, and the bits of its first window.
    pub offset: u32,
    pub width: usize,
    pub in_cell: u32,
    pub after: [u8; LITERAL],
    pub after_len: u8,
    pub column: Option<Box<Column>>,
}

fn action_for(column: &Column, style: Style) -> Action {
    match column.kind {
        _ if !column.is_self_contained() || column.width == 0 => Action::Other,
        Kind::Text if style.special_bytes().is_none() => Action::Other,
        Kind::Text if column.width <= WINDOW => Action::Text,
        Kind::Text => Action::WideText,
        Kind::Numeric | Kind::Float if column.width < WINDOW => Action::Number,
        Kind::Date => Action::Date,
        Kind::Logical => Action::Logical,
        _ => Action::Other,
    }
}

fn push(steps: &mut Vec<Step>, action: Action, column: Option<&Column>) {
    let cell = column.map_or(0..0, Column::range);
    steps.push(Step {
        action,
        offset: cell.start as u32,
        width: cell.len(),
        in_cell: first_bytes(cell.len()),
        after: [0; LITERAL],
        after_len: 0,
        column: column.cloned().map(Box::new),
    });
}

fn push_literal(steps: &mut Vec<Step>, text: &[u8]) {
    for &byte in text {
        if steps.last().is_none_or(|step| usize::from(step.after_len) == LITERAL) {
            push(steps, Action::Nothing, None);
        }
        if let Some(step) = steps.last_mut() {
            step.after[usize::from(step.after_len)] = byte;
            step.after_len += 1;
        }
    }
}

pub(super) fn steps_of(frame: &Frame) -> Vec<Step> {
    let mut steps = Vec::new();
    for piece in &frame.line {
        match piece {
            Piece::Literal(text) => push_literal(&mut steps, text),
            Piece::Counter => push(&mut steps, Action::Counter, None),
            Piece::Cell(column) => {
                let action = action_for(column, frame.style);
                let quote = frame.style.quote().filter(|_| action.is_text());
                push_literal(&mut steps, quote.as_slice());
                push(&mut steps, action, Some(column));
                push_literal(&mut steps, quote.as_slice());
            }
        }
    }
    steps
}

/// A CSV line whose cells are all empty. Readers skip it, unless one of them is quoted.
#[derive(Clone, Copy, Debug)]
pub(super) struct BlankLine {
    pub len: usize,
    quoted_cell: usize,
}

impl BlankLine {
    /// To a database, quotes make empty text of a null, so they go round a cell that is that.
    pub fn of(steps: &[Step]) -> Option<Self> {
        let columns = || steps.iter().flat_map(|step| &step.column);
        let text =
            columns().position(|column| column.kind.family() == Family::Text && !column.nullable);
        let quoted_cell = text.or((columns().count() == 1).then_some(0))?;
        Some(Self { len: steps.iter().map(|step| usize::from(step.after_len)).sum(), quoted_cell })
    }

    /// Returns the bytes added.
    #[cold]
    pub fn add_quotes(self, line: &mut [u8]) -> usize {
        let rest = &mut line[self.quoted_cell..];
        rest.copy_within(..self.len - self.quoted_cell, 2);
        rest[..2].copy_from_slice(b"\"\"");
        2
    }
}
