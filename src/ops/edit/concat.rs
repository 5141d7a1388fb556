//! Joining cells and constant text into one cell.

use super::{Cells, Change, Spelling};
use crate::ops::expr::quoted;
use crate::table::Quoted;
use crate::table::{Column, Error, Record, Result, Schema, Value, excerpt};

#[derive(Clone, Debug)]
enum Part {
    Cell(Box<Column>),
    Text(String),
}

/// A field made of parts.
#[derive(Clone, Debug)]
pub struct Concatenation {
    target: Column,
    parts: Vec<Part>,
    separator: String,
    spelling: Spelling,
    joined: Vec<u8>,
}

impl Concatenation {
    /// `list` holds fields and quoted text, with commas between. `separator` goes between the parts
    /// that are not empty.
    pub fn new(
        schema: &Schema,
        target: &Column,
        list: &str,
        separator: &str,
        spelling: Spelling,
    ) -> Result<Self> {
        let (target, separator) = (target.clone(), separator.to_owned());
        Ok(Self { target, parts: parts(list, schema)?, separator, spelling, joined: Vec::new() })
    }
}

fn parts(list: &str, schema: &Schema) -> Result<Vec<Part>> {
    let (mut parts, mut rest) = (Vec::new(), list.trim());
    loop {
        let malformed = || {
            Error::usage(format!(
                "{} is not a list of fields and quoted text, as in A,'-',B",
                excerpt(rest)
            ))
        };
        let len = if let Some(quote @ ('\'' | '"')) = rest.chars().next() {
            let (text, len) = quoted(rest, quote).ok_or_else(malformed)?;
            parts.push(Part::Text(text));
            len
        } else {
            let len = rest.at_first(",").map_or(rest, |(name, _)| name).len();
            let columns = schema.select(rest[..len].trim_end())?.into_iter();
            parts.extend(columns.map(|column| Part::Cell(Box::new(column.clone()))));
            len
        };
        match rest[len..].trim_start() {
            "" => return Ok(parts),
            after => rest = after.strip_prefix(',').ok_or_else(malformed)?.trim_start(),
        }
    }
}

impl Change for Concatenation {
    fn apply(&mut self, record: Record, cells: &mut Cells) -> Result<()> {
        let joined = &mut self.joined;
        joined.clear();
        for part in &self.parts {
            let before = joined.len();
            if before > 0 {
                joined.extend_from_slice(self.separator.as_bytes());
            }
            let start = joined.len();
            match part {
                Part::Cell(column) => {
                    column.report(record, self.spelling.write(column, record, joined))
                }
                Part::Text(text) => joined.extend_from_slice(text.as_bytes()),
            }
            if joined.len() == start {
                joined.truncate(before);
            }
        }
        cells.rewrite(&self.target, record, Value::text(joined))
    }
}
