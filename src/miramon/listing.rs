//! A small table that is gathered first, so that its fields can be as wide as their values.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::stream::{Destination, Staging};
use crate::table::fit::{self, Room};
use crate::table::{Draft, Encoding, Field, Fit, Kind, Result, Schema, Value};

/// A value of a [`Listing`].
#[derive(Clone, Debug)]
pub enum Cell {
    /// Text.
    Text(String),
    /// A whole number, or a blank.
    Number(Option<u64>),
    /// True or false.
    Logical(bool),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&Path> for Cell {
    fn from(path: &Path) -> Self {
        Self::Text(Encoding::UNSTATED.decode(path.as_os_str().as_bytes()).into_owned())
    }
}

impl From<u64> for Cell {
    fn from(number: u64) -> Self {
        Self::Number(Some(number))
    }
}

impl Cell {
    fn value(&self) -> Value<'_> {
        match self {
            Self::Text(text) => Value::text(text),
            Self::Number(number) => number.map_or(Value::Blank, Value::decimal),
            Self::Logical(truth) => Value::Logical(*truth),
        }
    }
}

/// Records of `N` fields.
#[derive(Debug)]
pub struct Listing<const N: usize> {
    fields: [(&'static str, Kind); N],
    rows: Vec<[Cell; N]>,
}

impl<const N: usize> Listing<N> {
    /// A table with these names and kinds of field.
    pub fn new(
        fields: [(&'static str, Kind); N],
        rows: impl IntoIterator<Item = [Cell; N]>,
    ) -> Self {
        Self { fields, rows: rows.into_iter().collect() }
    }

    /// A table with text in all its fields.
    pub fn of_text(names: [&'static str; N], rows: impl IntoIterator<Item = [Cell; N]>) -> Self {
        Self::new(names.map(|name| (name, Kind::Text)), rows)
    }

    fn schema(&self) -> Result<Schema> {
        let field = |(index, &(name, kind)): (usize, &(&str, Kind))| {
            let mut room = Room::default();
            self.rows.iter().for_each(|row| room.take(row[index].value(), Encoding::UTF8));
            if kind == Kind::Text {
                fit::text_field(name, room.bytes, false)
            } else {
                Field::new(name, kind, room.bytes.max(1), 0)
            }
        };
        Schema::new(self.fields.iter().enumerate().map(field).collect())
    }

    /// Writes the table. A named one appears when the staging is committed.
    pub fn stage(&self, destination: Destination) -> Result<Staging> {
        let schema = self.schema()?;
        let mut writer = destination.table(&schema, Some(self.rows.len() as u64))?;
        let mut draft = Draft::new(&schema, Fit::Exact);
        for row in &self.rows {
            draft.clear();
            for (column, cell) in schema.columns().iter().zip(row) {
                draft.set(column, cell.value())?;
            }
            writer.write(draft.bytes())?;
        }
        writer.stage()
    }
}
