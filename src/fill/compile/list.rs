//! A list of values to draw from.

use std::sync::Arc;

use crate::fill::script::Span;
use crate::table::Result;

/// The values of a `@CHOICE` or a table file.
#[derive(Clone)]
pub struct List {
    pub values: Arc<[String]>,
    /// For each value of a `@CHOICE`, whether it was in quotes.
    pub quoted: Vec<bool>,
}

impl List {
    /// Reads values between semicolons, or between commas if there are no semicolons.
    pub fn read(values: Span) -> Result<Self> {
        values.given().ok_or_else(|| values.error("the values are missing"))?;
        let written = || values.split(if values.has(';') { ";" } else { "," });
        Ok(Self {
            values: written().map(Span::value).collect(),
            quoted: written().map(Span::is_quoted).collect(),
        })
    }

    pub fn describe_memory(&self, name: &str) -> String {
        format!("{name} holds {} bytes", self.values.iter().map(String::len).sum::<usize>())
    }
}
