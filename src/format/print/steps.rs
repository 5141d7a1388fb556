//! A line as a list of steps: a cell each, and the literal text after it.

use std::ops::Range;

use super::declared::Declared;
use super::speller::Speller;
use super::{Frame, Piece, Style};
use crate::simd::WINDOW;
use crate::table::{Column, Family, Field, Kind};

/// The most literal text in one step, which is copied in one move.
pub(super) const LITERAL: usize = 16;

/// The bits of the first `width` bytes of a window.
#[inline(always)]
pub(super) fn first_bytes(width: usize) -> u32 {
    ((1u64 << width.min(WINDOW)) - 1) as u32
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Nothing,
    Counter,
    /// Any quotes round it are part of the literals.
    Text,
    /// Text of more than a window.
    WideText,
    Number,
    /// A number that is quick only with the decimals of its field.
    FixedNumber,
    /// A number with the decimals that it was written with.
    WrittenNumber,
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
    /// The bit of the point in a fixed number.
    pub point: u32,
    pub column: Option<Box<Column>>,
    pub declared: Option<Box<Declared>>,
    pub speller: Option<Box<Speller>>,
    /// Where a written number has its manner.
    pub manner: usize,
}

fn action_for(column: &Column, style: &Style, declared: Option<&Declared>) -> Action {
    match column.kind {
        _ if declared.is_some_and(|it| !it.holds_usual_cells(column)) => Action::Other,
        _ if !column.is_self_contained() || column.width == 0 => Action::Other,
        Kind::Text if style.only_obstacles().is_none() => Action::Other,
        Kind::Text if column.width <= WINDOW => Action::Text,
        Kind::Text => Action::WideText,
        Kind::Numeric | Kind::Float if column.width > style.widest_quick_number => Action::Other,
        Kind::Numeric | Kind::Float if declared.is_some() => Action::FixedNumber,
        Kind::Numeric | Kind::Float => Action::Number,
        Kind::Date => Action::Date,
        Kind::Logical => Action::Logical,
        _ => Action::Other,
    }
}

fn push(
    steps: &mut Vec<Step>,
    action: Action,
    column: Option<&Column>,
    declared: Option<&Declared>,
) {
    let cell = column.map_or(0..0, Column::range);
    let decimals = column.map_or(0, |column| usize::from(column.decimals));
    let whole =
        cell.len().checked_sub(decimals + 1).filter(|&whole| decimals > 0 && whole < WINDOW);
    steps.push(Step {
        action,
        offset: cell.start as u32,
        width: cell.len(),
        in_cell: first_bytes(cell.len()),
        after: [0; LITERAL],
        after_len: 0,
        point: whole.map_or(0, |whole| 1 << whole),
        column: column.cloned().map(Box::new),
        declared: declared.cloned().map(Box::new),
        speller: None,
        manner: column.and_then(Column::manner_offset).unwrap_or(0),
    });
}

fn push_literal(steps: &mut Vec<Step>, text: &[u8]) {
    for &byte in text {
        if steps.last().is_none_or(|step| usize::from(step.after_len) == LITERAL) {
            push(steps, Action::Nothing, None, None);
        }
        if let Some(step) = steps.last_mut() {
            step.after[usize::from(step.after_len)] = byte;
            step.after_len += 1;
        }
    }
}

pub(super) fn steps_of(frame: &Frame) -> Vec<Step> {
    let (mut steps, mut declared) = (Vec::new(), frame.declared.iter());
    push_literal(&mut steps, frame.between.as_bytes());
    for piece in &frame.line {
        match piece {
            Piece::Literal(text) => push_literal(&mut steps, text),
            Piece::Counter => push(&mut steps, Action::Counter, None, None),
            Piece::Cell(column) => {
                let declared = declared.next();
                let speller = Speller::new(column, frame);
                let action = match (action_for(column, &frame.style, declared), &speller) {
                    (action, None) => action,
                    (Action::Number, Some(speller))
                        if speller.only_trims_numbers()
                            && column.spelling_width == Field::MANNER_WIDTH =>
                    {
                        Action::WrittenNumber
                    }
                    _ => Action::Other,
                };
                let quote = frame.style.quote.filter(|_| action.is_text());
                push_literal(&mut steps, quote.as_slice());
                push(&mut steps, action, Some(column), declared);
                if let Some(step) = steps.last_mut() {
                    step.speller = speller.map(Box::new);
                }
                push_literal(&mut steps, quote.as_slice());
            }
        }
    }
    steps
}

/// The steps of the keys that each JSON object puts in its own order: those from the first on that
/// are still in the order of their text, since a field that was moved is to stay where it is.
pub(super) fn steps_in_own_order(steps: &[Step]) -> Range<usize> {
    let number = |step: &Step| step.speller.as_ref()?.key_number;
    let first = steps.iter().position(|step| step.column.is_some()).unwrap_or(0);
    let is_in_order =
        |pair: &&[Step]| number(&pair[0]).is_some() && number(&pair[0]) < number(&pair[1]);
    match steps[first..].windows(2).take_while(is_in_order).count() {
        0 => 0..0,
        pairs => first..first + pairs + 1,
    }
}

/// The CSV lines that need quotes though their cells do not. Readers skip one whose cells are all
/// empty, and PostgreSQL takes a lone `\.` for the end of the data.
#[derive(Clone, Copy, Debug)]
pub(super) struct BareLine {
    /// The bytes of a line, its cells apart.
    len: usize,
    quoted_cell: usize,
    has_one_cell: bool,
}

pub(super) const END_OF_COPY: &str = "\\.";

impl BareLine {
    /// To a database, quotes make empty text of a null, so they go round a cell that is that.
    pub fn of(steps: &[Step]) -> Option<Self> {
        let columns = || steps.iter().flat_map(|step| &step.column);
        let has_one_cell = columns().count() == 1;
        let text =
            columns().position(|column| column.kind.family() == Family::Text && !column.nullable);
        let quoted_cell = text.or(has_one_cell.then_some(0))?;
        let len = steps.iter().map(|step| usize::from(step.after_len)).sum();
        Some(Self { len, quoted_cell, has_one_cell })
    }

    #[inline(always)]
    pub fn is(self, line: &[u8]) -> bool {
        let cells = line.len() - self.len;
        cells == 0 || self.has_one_cell && &line[..cells] == END_OF_COPY.as_bytes()
    }

    /// Puts two quotes into a line that has room for them at its end.
    #[cold]
    pub fn add_quotes(self, line: &mut [u8]) {
        let cell_len = line.len() - 2 - self.len;
        let rest = &mut line[self.quoted_cell..];
        rest.rotate_right(2);
        rest[..cell_len + 2].rotate_left(1);
        (rest[0], rest[cell_len + 1]) = (b'"', b'"');
    }
}
