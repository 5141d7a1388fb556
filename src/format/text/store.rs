//! The second pass: rows become records.

use super::cells::{Cell, Form};
use super::dates::{self, Spelled};
use super::plan::{Notation, Target, no_such_field};
use super::rows::{Content, Rows};
use super::written::Written;
use super::{DecimalMark, Plan, Syntax, numbers, profile};
use crate::table::calendar::{self, Date};
use crate::table::fit::Digits;
use crate::table::{
    BlockBuf, Column, Context, Draft, Error, Family, Fit, Kind, Result, Spelling, Text, Value,
    excerpt,
};

/// Makes the records of one chunk.
pub struct Storer<'a> {
    plan: &'a Plan,
    rows: Rows<'a>,
    /// The targets of the JSON keys that the chunk has shown so far.
    keyed: Vec<Target>,
    /// The chunk as it was, if spellings are kept.
    original: Option<Vec<u8>>,
    draft: Draft,
    scratch: Vec<u8>,
}

impl<'a> Storer<'a> {
    /// Starts on a chunk of whole rows, which it spoils.
    pub fn new(plan: &'a Plan, chunk: &'a mut [u8]) -> Self {
        let original = plan.layout.conventions.as_ref().map(|_| chunk.to_vec());
        let (rows, draft) =
            (Rows::new(&plan.layout.syntax, chunk), Draft::new(&plan.schema, plan.fit));
        Self { plan, rows, keyed: Vec::new(), original, draft, scratch: Vec::new() }
    }

    /// Adds records to `block`. Returns true if it is full, and false if the chunk is finished.
    /// An error is about the record after the last one added.
    pub fn fill(&mut self, block: &mut BlockBuf) -> Result<bool> {
        while !block.is_full() {
            if !self.rows.advance()? {
                return Ok(false);
            }
            match self.plan.layout.content(&self.rows) {
                Content::Values | Content::BlankRecord => {
                    self.store_row()?;
                    self.keep_spellings();
                    block.push(self.draft.bytes());
                }
                Content::EmptyCells => self.plan.layout.note_empty_rows(),
                Content::BlankLine => {}
            }
        }
        Ok(true)
    }

    #[inline]
    fn keep_spellings(&mut self) {
        let (plan, Some(chunk)) = (self.plan, &self.original) else { return };
        let mut targets = &plan.targets;
        if matches!(plan.layout.syntax, Syntax::Json { .. }) {
            targets = &self.keyed;
        }
        if self.rows.cells.len() < plan.targets.len() {
            plan.schema
                .columns()
                .iter()
                .for_each(|column| self.draft.set_spelling(column, Spelling::ABSENT));
        }
        for (place, (cell, text)) in self.rows.cells().enumerate() {
            if let Some(Target::Field(column, _)) = targets.get(cell.column)
                && column.spelling_width > 0
            {
                let written = Written::new(&plan.layout.syntax, cell, text, chunk);
                written.keep(column, place, &plan.sources[column.index()], &mut self.draft);
            }
        }
    }

    #[inline]
    fn store_row(&mut self) -> Result<()> {
        let plan = self.plan;
        let mut targets = &plan.targets;
        self.rows.blank(&plan.layout.nulls);
        if matches!(plan.layout.syntax, Syntax::Json { .. }) {
            let new_keys = &self.rows.keys.names()[self.keyed.len()..];
            for key in new_keys {
                match plan.target_named(key) {
                    Target::LeftOut if plan.is_appended => return Err(no_such_field(key)),
                    target => self.keyed.push(target),
                }
            }
            targets = &self.keyed;
        }
        let same_encoding = plan.text_encoding == plan.schema.encoding();
        self.draft.clear();
        for (cell, text) in self.rows.cells() {
            let (column, notation) = match targets.get(cell.column) {
                Some(Target::Field(column, notation)) => (column, *notation),
                None if !cell.unpadded(text).is_empty() && plan.fit == Fit::Exact => {
                    return Err(no_field(cell, text));
                }
                _ => continue,
            };
            let place = &mut self.draft.bytes_mut()[column.range()];
            let copied = column.is_self_contained()
                && match column.kind {
                    Kind::Text => same_encoding && copy_text(text, place),
                    Kind::Numeric => self.rows.digits(cell).is_some_and(|digits| {
                        let grouped =
                            notation.mark == Some(DecimalMark::Comma) && digits.decimals > 0;
                        !grouped && copy_number(text, digits, column.decimals.into(), place)
                    }),
                    Kind::Date => copy_date(text, place),
                    Kind::Logical => profile::truth(text)
                        .map(|truth| place[0] = b"FT"[usize::from(truth)])
                        .is_some(),
                    _ => false,
                };
            if !copied {
                let text = Text { bytes: text, encoding: plan.text_encoding };
                let value =
                    read(column, notation, cell, text, &mut self.scratch).in_field(&column.name)?;
                let blame = |error| blame_declaration(error, plan, notation);
                self.draft.set(column, value).map_err(blame).in_field(&column.name)?;
            }
            if notation.may_merge
                && let Some(merges) = plan.merges.get(&column.index())
                && let stored = &self.draft.bytes()[column.range()]
                && let Some(note) = merges.see(text.trim_ascii(), stored, &column.name)
                && merges.said.is_first()
            {
                plan.layout.warn(note);
            }
        }
        Ok(())
    }
}

#[cold]
fn no_field(cell: &Cell, text: &[u8]) -> Error {
    let (found, number) = (excerpt(text), cell.column + 1);
    Error::data(format!("cell {number}, {found}, has no field; add one to --schema"))
}

/// Few tools have the `--truncate` that a draft advises.
#[cold]
fn blame_declaration(error: Error, plan: &Plan, notation: Notation) -> Error {
    let fault = error.message().rsplit_once("; ").map_or(error.message(), |(fault, _)| fault);
    let change = match (plan.is_appended, notation.is_declared) {
        (true, _) => "change the field with dbfield alter",
        (_, true) => "change --type",
        _ => "change --schema",
    };
    Error::data(format!(
        "{fault}; {change}, name a blank with --null, or allow the loss with dbcat --truncate"
    ))
}

// These put a cell of the usual spelling in its blank place, or return false.

#[inline(always)]
fn copy_text(text: &[u8], place: &mut [u8]) -> bool {
    place.get_mut(..text.len()).map(|place| place.copy_from_slice(text)).is_some()
}

#[inline(always)]
fn copy_number(text: &[u8], digits: Digits, decimals: usize, place: &mut [u8]) -> bool {
    let width = Digits { decimals, ..digits }.width();
    let Some(start) = place.len().checked_sub(width).filter(|_| digits.decimals <= decimals) else {
        return false;
    };
    let (number, zeros) = place[start..].split_at_mut(text.len());
    number.copy_from_slice(text);
    if !zeros.is_empty() {
        zeros.fill(b'0');
        place[start + digits.whole] = b'.';
    }
    true
}

#[inline(always)]
fn copy_date(text: &[u8], place: &mut [u8]) -> bool {
    let (&[c1, c2, y1, y2, _, m1, m2, _, d1, d2], Some(_)) = (text, dates::iso(text)) else {
        return false;
    };
    place.copy_from_slice(&[c1, c2, y1, y2, m1, m2, d1, d2]);
    true
}

/// The value of a cell, in a spelling that a draft can convert.
#[inline(never)]
fn read<'v>(
    column: &Column,
    notation: Notation,
    cell: &Cell,
    text: Text<'v>,
    scratch: &'v mut Vec<u8>,
) -> Result<Value<'v>> {
    let word = text.bytes.trim_ascii();
    if cell.form == Form::Bare && cell.unpadded(text.bytes).is_empty() {
        return Ok(Value::Null);
    }
    let mark = if cell.form == Form::Literal { Some(DecimalMark::Point) } else { notation.mark };
    let respelled = match column.kind.family() {
        Family::Text | Family::Logical => false,
        Family::Number if notation.is_declared => {
            respell_number(&numbers::undecorated(word), mark, scratch)?
        }
        Family::Number => respell_number(word, mark, scratch)?,
        Family::Date => respell_date(word, notation, scratch)?,
        Family::Binary => return read_hexadecimal(word, scratch).map(Value::Binary),
    };
    Ok(if respelled { Value::text(scratch) } else { Value::Text(text) })
}

fn respell_number(word: &[u8], mark: Option<DecimalMark>, out: &mut Vec<u8>) -> Result<bool> {
    let mut reads_with = |mark| numbers::respell(word, mark, out).is_some();
    match mark {
        Some(mark) => Ok(reads_with(mark)),
        None if !word.contains(&b',') => Ok(reads_with(DecimalMark::Point)),
        None => match (reads_with(DecimalMark::Comma), reads_with(DecimalMark::Point)) {
            (true, true) => Err(Error::data(format!(
                "{} may have decimals or thousands; --decimal-mark settles it",
                excerpt(word)
            ))),
            (true, false) => Ok(reads_with(DecimalMark::Comma)),
            (false, with_point) => Ok(with_point),
        },
    }
}

/// Writes the date, and any time of day after it, in ISO form.
fn respell_date(word: &[u8], notation: Notation, out: &mut Vec<u8>) -> Result<bool> {
    let (day, time) = dates::split_time(word);
    let date = match (dates::iso(day).ok_or_else(|| Spelled::split(day)), notation.order) {
        (Ok(date), _) => Some(date),
        (Err(Some(spelled)), Some(order)) => spelled.in_order(order),
        (Err(Some(spelled)), None) => only_reading(spelled, word)?,
        (Err(None), _) => None,
    };
    let Some(date) = date else { return Ok(false) };
    out.clear();
    calendar::write_date(date, out);
    out.extend((!time.is_empty()).then_some(b' '));
    Ok(time.is_empty() || dates::write_time(time, out).is_some())
}

fn only_reading(spelled: Spelled, word: &[u8]) -> Result<Option<Date>> {
    let doubt = match spelled.readings() {
        [None, None] => return Ok(None),
        _ if spelled.has_short_year() => "has no century",
        [Some(one), Some(other)] if one != other => "may have the day or the month first",
        [one, other] => return Ok(one.or(other)),
    };
    Err(Error::data(format!("{} {doubt}; --date-order settles it", excerpt(word))))
}

fn read_hexadecimal<'v>(word: &[u8], out: &'v mut Vec<u8>) -> Result<&'v [u8]> {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    out.clear();
    for pair in word.chunks(2) {
        let (high, low) = digit(pair.first()).zip(digit(pair.get(1))).ok_or_else(|| {
            Error::data(format!(
                "{} is not bytes in hexadecimal; declare the field as text",
                excerpt(word)
            ))
        })?;
        out.push((high << 4 | low) as u8);
    }
    Ok(out)
}
