//! How users name fields and records.

use std::ops::Range;

use super::{Column, Error, Quoted, Result, Schema, names};

impl Schema {
    /// The field with a name, or with a number from 1 (`3` or `#3`).
    pub fn column(&self, name: &str) -> Result<&Column> {
        if let Some(column) =
            [name, name.trim(), name.unquoted()].iter().find_map(|it| self.find(it))
        {
            return Ok(column);
        }
        let count = self.columns().len();
        if let Ok(number) = name.trim().trim_start_matches('#').parse::<usize>() {
            let column = number.checked_sub(1).and_then(|index| self.columns().get(index));
            return column.ok_or_else(|| {
                Error::usage(format!("no field {number}; they are numbered 1 to {count}"))
            });
        }
        let known = || self.columns().iter().map(|column| column.name.as_str());
        let hint = names::suggest(name, known()).unwrap_or_else(|| match count {
            1..=20 => format!("; the fields are {}", known().collect::<Vec<_>>().join(", ")),
            _ => "; dbtab /s lists the fields".into(),
        });
        Err(Error::usage(format!("no field '{name}'{hint}")))
    }

    /// The fields of a list such as `A,C,5` or `A..D`. A range may be open at either end.
    pub fn select(&self, list: &str) -> Result<Vec<&Column>> {
        if let Some(column) = self.find(list) {
            return Ok(vec![column]);
        }
        let mut chosen = Vec::new();
        for item in list.parts(",") {
            let Some((first, last)) = item.at_first("..").filter(|_| self.find(item).is_none())
            else {
                chosen.push(self.column(item)?);
                continue;
            };
            let start = if first.is_empty() { 0 } else { self.column(first)?.index };
            let end =
                if last.is_empty() { self.columns().len() } else { self.column(last)?.index + 1 };
            if start >= end {
                return Err(Error::usage(format!(
                    "'{first}' comes after '{last}'; write {last}..{first}"
                )));
            }
            chosen.extend(&self.columns()[start..end]);
        }
        Ok(chosen)
    }
}

/// A run of records, counted from 1, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rows {
    /// The first record.
    pub first: u64,
    /// The last record; `u64::MAX` for the end of the table.
    pub last: u64,
}

impl Rows {
    /// The whole table.
    pub const ALL: Self = Self { first: 1, last: u64::MAX };

    /// Reads `5`, `5..9`, `5..` or `..9`.
    pub fn parse(text: &str) -> Result<Self> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let end = |part: &str, open: u64| {
            if part.is_empty() && !text.is_empty() { Ok(open) } else { part.trim().parse() }
        };
        match (end(first, 1), end(last, u64::MAX)) {
            (Ok(first), Ok(last)) if (1..=last).contains(&first) => Ok(Self { first, last }),
            _ => Err(Error::usage(format!(
                "'{text}' is not a range of records; they count from 1, as in 5, 5..9 or 5.."
            ))),
        }
    }

    /// Whether the record with this number is among them.
    #[inline]
    pub fn contains(self, number: u64) -> bool {
        (self.first..=self.last).contains(&number)
    }

    /// The same records as positions from 0.
    pub fn positions(self) -> Range<u64> {
        self.first - 1..self.last
    }
}

/// Part `index` of `parts`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// Which part.
    pub index: u64,
    /// How many there are.
    pub parts: u64,
}

impl Shard {
    /// The one part of an undivided table.
    pub const WHOLE: Self = Self { index: 1, parts: 1 };

    /// Reads `I/N`.
    pub fn parse(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, parts)| (index.parse(), parts.parse())) {
            Some((Ok(index), Ok(parts))) if (1..=parts).contains(&index) => {
                Ok(Self { index, parts })
            }
            _ => Err(Error::usage(format!(
                "'{text}' is not a shard; write I/N with I from 1 to N, as in 2/8"
            ))),
        }
    }

    /// This part of `whole`. The parts, in order, are exactly `whole`.
    pub fn of(self, whole: Range<u64>) -> Range<u64> {
        let len = u128::from(whole.end.saturating_sub(whole.start));
        let boundary =
            |part: u64| whole.start + (len * u128::from(part) / u128::from(self.parts)) as u64;
        boundary(self.index - 1)..boundary(self.index)
    }
}
