//! The INI files of Windows, which REL metadata and maps both are.
//!
//! A file is written back byte for byte, except for what was changed. Names match in any letter
//! case, and of two equal keys the first counts. A new file is in Windows-1252 with CRLF.

mod charset;
mod garbled;
mod line;

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use crate::table::Caseless;

use crate::table::{Error, Result, excerpt, notice};
use charset::Charset;
use line::{Line, Role};

/// The largest file that is read, in bytes.
pub const LARGEST_FILE: u64 = 64 << 20;
/// The most lines that are read.
pub const MOST_LINES: usize = 1_000_000;

/// A key with its value, both trimmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry<'a> {
    /// The section's name; empty above the first one.
    pub section: &'a str,
    /// What precedes the first `=`.
    pub key: &'a str,
    /// What follows it.
    pub value: &'a str,
}

/// What to do with a section's name or a key's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Nothing.
    Keep,
    /// Put this in its place.
    Replace(String),
    /// Remove the whole section, or the key.
    Remove,
}

/// A heading and the lines up to the next one. The first section of a file has no heading.
#[derive(Clone, Debug, Default)]
struct Section {
    lines: Vec<Line>,
}

impl Section {
    fn name(&self) -> &str {
        self.lines.first().filter(|line| line.role() == Role::Heading).map_or("", Line::name)
    }
}

/// Where a section first appears, and where each of its keys does.
#[derive(Clone, Debug)]
struct Places {
    section: usize,
    keys: HashMap<String, (usize, usize)>,
}

/// The contents of an INI file.
#[derive(Clone, Debug)]
pub struct Ini {
    sections: Vec<Section>,
    /// By name in lower case.
    index: HashMap<String, Places>,
    charset: Charset,
    line_end: &'static str,
    /// The end mark of DOS, or padding.
    tail: String,
}

impl Default for Ini {
    fn default() -> Self {
        Self::from_text("", Charset::NEW)
    }
}

impl Ini {
    /// Says once if Windows-1252, the last resort for reading the file `path`, seems wrong.
    pub fn warn_if_garbled(&self, path: &Path) {
        static GARBLED: notice::Once = notice::Once::new();
        if self.charset != Charset::Windows {
            return;
        }
        let lines = self.sections.iter().flat_map(|section| &section.lines).map(Line::text);
        let is_garbled = |text: &str| !text.is_ascii() && garbled::is_garbled(text);
        if let Some((text, number)) = lines.zip(1..).find(|(text, _)| is_garbled(text)) {
            let word = text.split([' ', '=']).find(|word| is_garbled(word)).unwrap_or(text);
            GARBLED.warn(|| {
                Error::data(format!(
                    "line {number} is not UTF-8, and as Windows-1252 it has {}; if that is wrong, convert the file with iconv",
                    excerpt(word)
                ))
                .in_file(path)
            });
        }
    }

    /// Whether it has text but no sections, and so is some other kind of file.
    pub fn is_other_text(&self) -> bool {
        let is_prose =
            |line: &Line| !matches!(line.text().trim().as_bytes(), [] | [b';' | b'#', ..]);
        self.sections().next().is_none() && self.sections[0].lines.iter().any(is_prose)
    }

    /// Reads all of `input`.
    pub fn read(input: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        if input.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
            let limit = LARGEST_FILE >> 20;
            return Err(Error::data(format!("past the limit of {limit} MB for a REL or a map")));
        }
        let (text, charset) = Charset::decode(&bytes)?;
        if text.trim_end_matches(line::TAIL).contains('\0') {
            return Err(Error::data("this is binary data, not the text of a REL or a map"));
        } else if line::split(&text).nth(MOST_LINES).is_some() {
            return Err(Error::data(format!("past the limit of {MOST_LINES} lines")));
        }
        Ok(Self::from_text(&text, charset))
    }

    fn from_text(text: &str, charset: Charset) -> Self {
        let (body, tail) = text.split_at(text.trim_end_matches(line::TAIL).len());
        let line_end = line::split(body).next().and_then(|line| line.end()).unwrap_or("\r\n");
        let mut sections = vec![Section::default()];
        for line in line::split(body) {
            match sections.last_mut() {
                Some(section) if line.role() != Role::Heading => section.lines.push(line),
                _ => sections.push(Section { lines: vec![line] }),
            }
        }
        let tail = tail.to_owned();
        let mut ini = Self { sections, index: HashMap::new(), charset, line_end, tail };
        ini.reindex();
        ini
    }

    fn reindex(&mut self) {
        self.index.clear();
        for (number, section) in self.sections.iter().enumerate() {
            let places = self.index.entry(section.name().caseless());
            let places = places.or_insert_with(|| Places { section: number, keys: HashMap::new() });
            for (position, line) in section.lines.iter().enumerate() {
                if line.role() == Role::Entry {
                    places.keys.entry(line.name().caseless()).or_insert((number, position));
                }
            }
        }
    }

    /// The bytes of the file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut lines = self.sections.iter().flat_map(|section| &section.lines).peekable();
        let mut text = String::new();
        while let Some(line) = lines.next() {
            text += line.text();
            text += line.end().or(lines.peek().map(|_| self.line_end)).unwrap_or("");
        }
        self.charset.encode(&(text + &self.tail))
    }

    /// The names of the sections, in order, each once.
    pub fn sections(&self) -> impl Iterator<Item = &str> {
        let names = self.sections.iter().map(Section::name).enumerate().skip(1);
        names
            .filter(|(number, name)| self.places(name).is_some_and(|at| at.section == *number))
            .map(|(_, name)| name)
    }

    /// Whether there is such a section.
    pub fn has_section(&self, section: &str) -> bool {
        self.places(section).is_some()
    }

    /// Every key, in order, repeated ones included.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.sections.iter().flat_map(|section| {
            let lines = section.lines.iter().filter(|line| line.role() == Role::Entry);
            lines.map(|line| line.entry(section.name()))
        })
    }

    fn places(&self, section: &str) -> Option<&Places> {
        self.index.get(&section.caseless())
    }

    fn place(&self, section: &str, key: &str) -> Option<(usize, usize)> {
        self.places(section)?.keys.get(&key.caseless()).copied()
    }

    /// The value of a key as it is written, which may be empty.
    pub fn get(&self, section: &str, key: &str) -> Option<&str> {
        self.place(section, key).map(|(section, line)| self.sections[section].lines[line].value())
    }

    /// The value of a key without any quotes round it, unless it is empty.
    pub fn value(&self, section: &str, key: &str) -> Option<&str> {
        self.get(section, key).map(unquoted).filter(|value| !value.is_empty())
    }

    /// Whether a key is a number other than 0. As on Windows, text after the digits is ignored.
    pub fn flag(&self, section: &str, key: &str) -> Option<bool> {
        let digits = self.value(section, key)?.split(|c: char| !c.is_ascii_digit()).next()?;
        digits.parse::<u64>().ok().map(|number| number != 0)
    }

    /// Sets a key. A new one goes last in its section, and a new section last in the file.
    pub fn set(&mut self, section: &str, key: &str, value: &str) -> Result<()> {
        if let Some((section, line)) = self.place(section, key.trim()) {
            return self.sections[section].lines[line].set_value(value);
        }
        let entry = Line::new_entry(key, value, self.line_end)?;
        let number = self.add_section(section)?;
        let lines = &mut self.sections[number].lines;
        let position = lines.iter().rposition(|line| line.role() != Role::Other);
        let position = position.map_or(0, |last| last + 1);
        if let Some(places) = self.index.get_mut(&section.caseless()) {
            places.keys.insert(entry.name().caseless(), (number, position));
        }
        lines.insert(position, entry);
        Ok(())
    }

    /// Adds a section, unless it is there, and returns its position.
    fn add_section(&mut self, name: &str) -> Result<usize> {
        if let Some(places) = self.places(name) {
            return Ok(places.section);
        }
        let heading = Line::new_heading(name, self.line_end)?;
        if let Some(last) = self.sections.last_mut()
            && last.lines.last().is_some_and(|line| !line.text().trim().is_empty())
        {
            last.lines.push(Line::blank(self.line_end));
        }
        let section = self.sections.len();
        self.index.insert(name.caseless(), Places { section, keys: HashMap::new() });
        self.sections.push(Section { lines: vec![heading] });
        Ok(section)
    }

    /// Removes a key wherever it appears in a section.
    pub fn remove(&mut self, section: &str, key: &str) {
        while let Some((section, line)) = self.place(section, key) {
            self.sections[section].lines.remove(line);
            self.reindex();
        }
    }

    /// Changes values and removes keys, as `decide` says of each.
    pub fn edit_entries(&mut self, mut decide: impl FnMut(Entry) -> Result<Edit>) -> Result<()> {
        for section in &mut self.sections {
            let name = section.name().to_owned();
            for mut line in std::mem::take(&mut section.lines) {
                if line.role() == Role::Entry {
                    match decide(line.entry(&name))? {
                        Edit::Keep => {}
                        Edit::Replace(value) => line.set_value(&value)?,
                        Edit::Remove => continue,
                    }
                }
                section.lines.push(line);
            }
        }
        self.reindex();
        Ok(())
    }

    /// Renames and removes sections, as `decide` says of each name.
    pub fn edit_sections(&mut self, mut decide: impl FnMut(&str) -> Edit) -> Result<()> {
        for mut section in self.sections.split_off(1) {
            match decide(section.name()) {
                Edit::Keep => {}
                Edit::Replace(name) => section.lines[0].rename_heading(&name)?,
                Edit::Remove => continue,
            }
            self.sections.push(section);
        }
        self.reindex();
        Ok(())
    }
}

/// A value without the double quotes that GDAL puts round file names.
pub fn unquoted(value: &str) -> &str {
    value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value)
}

/// The items of a value such as `1,2,3`.
pub fn items(value: &str) -> impl Iterator<Item = &str> {
    value.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// What follows `prefix` in the name of a section or key, letter case apart.
pub fn after<'a>(name: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = name.split_at_checked(prefix.len())?;
    crate::table::names::same(start, prefix).then_some(rest)
}

/// Whether a value is an address on the web rather than a file name.
pub fn is_url(value: &str) -> bool {
    value.contains("://")
}
