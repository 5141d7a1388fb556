//! Search and replace within cells.

use std::ops::Range;

use bstr::ByteSlice;
use memchr::memmem::Finder;

use super::{Cells, Change, Spelling};
use crate::table::case::fold;
use crate::table::{
    Column, Draft, Error, Family, Fit, LongSlot, Number, Numeral, Record, Result, Schema, Value,
    excerpt,
};

/// What to look for.
#[derive(Clone, Copy, Debug)]
pub struct Search<'a> {
    /// The text or value. Empty text finds blank cells.
    pub old: &'a str,
    /// Whether it must be the whole of a cell.
    pub whole: bool,
    /// Whether capitals and small letters are alike.
    pub ignore_case: bool,
    /// Whether numbers, dates and logicals are searched as text rather than by value.
    pub as_text: bool,
}

#[derive(Clone, Debug)]
enum Pattern {
    Exact(Box<Finder<'static>>),
    AnyCase(Vec<char>),
}

impl Pattern {
    fn find(&self, text: &[u8]) -> Option<Range<usize>> {
        match self {
            Self::Exact(finder) => {
                finder.find(text).map(|start| start..start + finder.needle().len())
            }
            Self::AnyCase(letters) => text.char_indices().find_map(|(start, ..)| {
                let mut ours = text[start..].char_indices();
                let len = letters.iter().try_fold(0, |_, &wanted| {
                    ours.next()
                        .filter(|&(.., letter)| fold(letter) == wanted)
                        .map(|(_, end, _)| end)
                });
                Some(start..start + len?)
            }),
        }
    }
}

/// A field to search, and the key of the value to find in it unless it is searched as text.
#[derive(Clone, Debug)]
struct Target {
    column: Column,
    key: Option<Vec<u8>>,
}

/// Replaces every match in some fields. A cell without a match keeps its bytes.
#[derive(Clone, Debug)]
pub struct Replacement {
    targets: Vec<Target>,
    /// `None` finds blank cells.
    pattern: Option<Pattern>,
    whole: bool,
    new: String,
    cell: Vec<u8>,
    changed: Vec<u8>,
}

impl Replacement {
    /// Puts `new` wherever `search` finds something in `columns`.
    pub fn new(schema: &Schema, columns: &[&Column], search: Search, new: &str) -> Result<Self> {
        let target = |&column: &&Column| {
            let key = match column.kind.family() {
                Family::Binary => {
                    return Err(Error::usage("binary cells have no text").in_field(&column.name));
                }
                family if family == Family::Text || search.as_text => None,
                _ => Some(key_of(search.old, column, schema)?),
            };
            Ok(Target { column: column.clone(), key })
        };
        // A cell's padding is not part of it.
        let old = if search.whole { search.old.trim_end_matches(' ') } else { search.old };
        let pattern = (!old.is_empty()).then(|| match search.ignore_case {
            true => Pattern::AnyCase(old.chars().map(fold).collect()),
            false => Pattern::Exact(Box::new(Finder::new(old).into_owned())),
        });
        Ok(Self {
            targets: columns.iter().map(target).collect::<Result<_>>()?,
            pattern,
            whole: search.whole,
            new: new.to_owned(),
            cell: Vec::new(),
            changed: Vec::new(),
        })
    }

    /// Leaves the text of `self.cell` with its replacements in `self.changed`, if it has a match.
    fn substitute(&mut self) -> Result<bool> {
        self.changed.clear();
        let mut rest = &self.cell[..];
        let is_match = match &self.pattern {
            None => rest.is_empty(),
            Some(pattern) if self.whole => pattern.find(rest) == Some(0..rest.len()),
            Some(pattern) => {
                while let Some(found) = pattern.find(rest) {
                    self.changed.extend_from_slice(&rest[..found.start]);
                    self.changed.extend_from_slice(self.new.as_bytes());
                    rest = &rest[found.end..];
                    if self.changed.len() > LongSlot::LONGEST {
                        return Err(Error::data(
                            "the text grows past the longest that a cell holds",
                        ));
                    }
                }
                self.changed.extend_from_slice(rest);
                return Ok(rest.len() < self.cell.len());
            }
        };
        self.changed.extend_from_slice(self.new.as_bytes());
        Ok(is_match)
    }
}

/// The key of `text` as a value of the column's type.
fn key_of(text: &str, column: &Column, schema: &Schema) -> Result<Vec<u8>> {
    let (mut key, mut draft) = (Vec::new(), Draft::new(schema, Fit::Exact));
    let value = match (column.kind.family(), Numeral::parse(text.trim().as_bytes())) {
        _ if text.trim().is_empty() => Value::Blank,
        (Family::Number, Some(numeral)) => Value::Number(Number::Written(numeral)),
        _ if draft.set(column, Value::text(text)).is_ok() => {
            column.value(Record { bytes: draft.bytes(), number: 0 })
        }
        (family, _) => {
            let reason =
                format!("{} is not a {family}; --as-text searches the characters", excerpt(text));
            return Err(Error::usage(reason).in_field(&column.name));
        }
    };
    value.write_key(&mut key);
    Ok(key)
}

impl Change for Replacement {
    fn apply(&mut self, record: Record, cells: &mut Cells) -> Result<()> {
        for index in 0..self.targets.len() {
            let Target { column, key } = &self.targets[index];
            self.cell.clear();
            if let Some(key) = key {
                column.value(record).write_key(&mut self.cell);
                if self.cell == *key {
                    cells.set(column, Value::text(&self.new))?;
                }
            } else if !matches!(column.quiet_value(record), Value::Binary(_)) {
                let decoded = Spelling::Stored.write(column, record, &mut self.cell);
                if self.substitute()? {
                    let column = &self.targets[index].column;
                    column.report(record, decoded);
                    cells.rewrite(column, record, Value::text(&self.changed))?;
                }
            }
        }
        Ok(())
    }
}
