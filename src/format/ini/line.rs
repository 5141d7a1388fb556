//! One line of an INI file, kept as it was written.

use std::ops::Range;

use super::Entry;
use crate::table::{Error, Result, excerpt};

/// What may follow the last line.
pub const TAIL: [char; 2] = ['\x1A', '\0'];
const BREAKS: [char; 2] = ['\r', '\n'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Heading,
    Entry,
    /// A comment, a blank line or stray text.
    Other,
}

#[derive(Clone, Debug)]
pub struct Line {
    text: String,
    end: Option<&'static str>,
}

/// The lines of `text`, which may end in CRLF, LF or CR.
pub fn split(mut text: &str) -> impl Iterator<Item = Line> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (line, rest) = text.split_at(text.find(BREAKS).unwrap_or(text.len()));
        let end = ["\r\n", "\n", "\r"].into_iter().find(|end| rest.starts_with(end));
        text = &rest[end.map_or(0, str::len)..];
        Some(Line { text: line.to_owned(), end })
    })
}

/// Refuses text that would end its line, or read back as something else.
fn refuse(what: &str, text: &str, reserved: &[char]) -> Result<()> {
    match text.chars().find(|c| BREAKS.contains(c) || TAIL.contains(c) || reserved.contains(c)) {
        None => Ok(()),
        Some(found) => Err(Error::data(format!(
            "the {what} {} cannot go into a REL or a map; take out the {}",
            excerpt(text),
            excerpt(found.to_string())
        ))),
    }
}

impl Line {
    pub fn blank(end: &'static str) -> Self {
        Self { text: String::new(), end: Some(end) }
    }

    pub fn new_heading(name: &str, end: &'static str) -> Result<Self> {
        let mut line = Self { text: "[]".into(), end: Some(end) };
        line.rename_heading(name).map(|()| line)
    }

    pub fn new_entry(key: &str, value: &str, end: &'static str) -> Result<Self> {
        refuse("key", key, &['='])?;
        let mut line = Self { text: format!("{}=", key.trim()), end: Some(end) };
        if line.role() != Role::Entry {
            return Err(Error::data(format!("{} cannot be a key", excerpt(key))));
        }
        line.set_value(value).map(|()| line)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn end(&self) -> Option<&'static str> {
        self.end
    }

    pub fn role(&self) -> Role {
        match self.text.trim_start().chars().next() {
            Some('[') => Role::Heading,
            Some(';' | '#' | '=') => Role::Other,
            _ if self.text.contains('=') => Role::Entry,
            _ => Role::Other,
        }
    }

    /// The name of a heading, or the key of an entry.
    pub fn name(&self) -> &str {
        match self.role() {
            Role::Heading => self.text[self.within_brackets()].trim(),
            _ => self.text.split_once('=').map_or("", |(key, _)| key.trim()),
        }
    }

    pub fn value(&self) -> &str {
        self.text.split_once('=').map_or("", |(_, value)| value.trim())
    }

    pub fn entry<'a>(&'a self, section: &'a str) -> Entry<'a> {
        Entry { section, key: self.name(), value: self.value() }
    }

    fn within_brackets(&self) -> Range<usize> {
        self.text.find('[').map_or(0, |open| open + 1)
            ..self.text.find(']').unwrap_or(self.text.len())
    }

    pub fn rename_heading(&mut self, name: &str) -> Result<()> {
        refuse("section name", name, &[']'])?;
        self.text.replace_range(self.within_brackets(), name);
        Ok(())
    }

    /// Keeps the spaces round the `=`.
    pub fn set_value(&mut self, value: &str) -> Result<()> {
        refuse("value", value, &[])?;
        if value != self.value() {
            let old = self.text.split_once('=').map_or("", |(_, old)| old.trim_start());
            self.text.replace_range(self.text.len() - old.len().., value);
        }
        Ok(())
    }
}
