//! Numbered names for copies of a field.

use std::collections::HashSet;

use crate::table::{Dialect, Schema, names};

/// Makes names such as `PRICE_2` that are not taken, and that keep a table in its dialect.
pub(super) struct Namer {
    taken: HashSet<String>,
    longest: usize,
}

impl Namer {
    pub fn new<'a>(schema: &Schema, taken: impl Iterator<Item = &'a str>) -> Self {
        let longest = match schema.dialect() {
            Dialect::Extended => 255,
            Dialect::Dbase7 => 32,
            _ => names::CLASSIC_LENGTH,
        };
        Self { taken: taken.map(str::to_lowercase).collect(), longest }
    }

    /// `stem` and `suffix`, with the stem cut to fit, unless that name is taken.
    fn take(&mut self, stem: &str, suffix: &str) -> Option<String> {
        let room = self.longest.saturating_sub(suffix.len());
        let end = (0..=room).rfind(|&end| stem.is_char_boundary(end)).unwrap_or(0);
        let name = format!("{}{suffix}", &stem[..end]);
        self.taken.insert(name.to_lowercase()).then_some(name)
    }

    /// The name with the lowest number, from 2, that is free.
    pub fn next_free(&mut self, stem: &str) -> String {
        (2u64..).find_map(|number| self.take(stem, &format!("_{number}"))).unwrap_or_default()
    }

    /// A name that ends in `number`. If it is taken, another number comes before that.
    pub fn numbered(&mut self, stem: &str, number: usize) -> String {
        let others = (2u64..).map(|other| format!("{other}_{number}"));
        let mut suffixes = std::iter::once(format!("_{number}")).chain(others);
        suffixes.find_map(|suffix| self.take(stem, &suffix)).unwrap_or_default()
    }
}
