//! Macros, and their replacement in a line.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use super::span::{fold, quoted_len, unquoted};
use super::statement::{Line, Statement};
use crate::stream::paths;
use crate::table::Result;

/// How deep macros may use macros.
const DEEPEST: usize = 64;
/// The most bytes that macros may add to a script, counting every use.
const MOST_GROWTH: usize = 8 << 20;

#[derive(Default)]
pub struct Macros {
    texts: HashMap<String, Rc<str>>,
    growth: usize,
}

/// The `<name>` that `text` starts with, without its brackets.
fn name_at(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('<')?;
    let end = inside.find(|letter: char| !letter.is_alphanumeric() && !"_ \t".contains(letter))?;
    inside[end..].starts_with('>').then(|| &inside[..end])
}

fn built_in(name: &str, line: &Line) -> Option<String> {
    let shown = |path: &Path| path.display().to_string();
    Some(match name {
        "FILENAME" => shown(&line.origin.path),
        "LINENUMBER" => line.number.to_string(),
        "PROGRAMNAME" => "DB-FILL".into(),
        "PROGRAMPATH" => shown(paths::folder_of(&std::env::current_exe().ok()?)),
        "BASEPATH" => shown(&std::env::current_dir().ok()?),
        "VERSION" => env!("CARGO_PKG_VERSION").into(),
        _ => return None,
    })
}

/// A macro's name within a text.
struct Use<'t> {
    at: usize,
    name: &'t str,
    is_in_quotes: bool,
}

impl Use<'_> {
    fn end(&self) -> usize {
        self.at + self.name.len() + "<>".len()
    }
}

fn uses(text: &str) -> impl Iterator<Item = Use<'_>> {
    let mut outside = unquoted(text).map(|(at, _)| at).peekable();
    text.match_indices('<').filter_map(move |(at, _)| {
        while outside.next_if(|&place| place < at).is_some() {}
        Some(Use { at, name: name_at(&text[at..])?, is_in_quotes: outside.peek() != Some(&at) })
    })
}

impl Macros {
    pub fn define(&mut self, name: &str, text: &str) {
        self.texts.insert(fold(name), text.into());
    }

    /// Returns whether there was such a macro.
    pub fn remove(&mut self, name: &str) -> bool {
        self.texts.remove(&fold(name)).is_some()
    }

    /// Whether `text` starts with a macro that stands for a command.
    pub fn start_command(&self, text: &str) -> bool {
        name_at(text)
            .and_then(|name| self.texts.get(&fold(name)))
            .is_some_and(|text| text.starts_with('@'))
    }

    /// Adds `text`, the start of `line`, to `statement`. Brackets round anything but a macro's name
    /// are text, though outside quotes their places are returned as suspect.
    pub fn expand(
        &mut self,
        text: &str,
        line: &Rc<Line>,
        statement: &mut Statement,
    ) -> Result<Vec<usize>> {
        let (mut done, mut suspects) = (0, Vec::new());
        for found in uses(text) {
            let replaced = self.replacement(&found, line, &mut Vec::new());
            match replaced.map_err(|reason| line.error_at(found.at, &reason))? {
                Some(replacement) => {
                    statement.push(&text[done..found.at], line, done, None);
                    statement.push(&replacement, line, found.at, Some(found.name));
                    done = found.end();
                }
                None => suspects.extend((!found.is_in_quotes).then_some(found.at)),
            }
        }
        statement.push(&text[done..], line, done, None);
        Ok(suspects)
    }

    /// What a macro stands for. `open` holds the macros that are being replaced.
    fn replacement(
        &mut self,
        found: &Use,
        line: &Line,
        open: &mut Vec<String>,
    ) -> Result<Option<String>, String> {
        let name = fold(found.name);
        let Some(text) = self.texts.get(&name).cloned() else { return Ok(built_in(&name, line)) };
        let looping = open.iter().position(|other| fold(other) == name);
        open.push(found.name.to_owned());
        self.growth += text.len() + 1;
        if let Some(first) = looping {
            return Err(format!("these macros form a loop: <{}>", open[first..].join("> -> <")));
        } else if open.len() > DEEPEST {
            return Err(format!("macros are nested past the limit of {DEEPEST}"));
        } else if self.growth > MOST_GROWTH {
            return Err(format!("macros grow the script past the limit of {MOST_GROWTH} bytes"));
        }
        let sheds_quotes = found.is_in_quotes && quoted_len(&text) == Some(text.len());
        let text = if sheds_quotes { &text[1..text.len() - 1] } else { &text };
        let (mut whole, mut done) = (String::new(), 0);
        for mut inner in uses(text) {
            inner.is_in_quotes |= found.is_in_quotes;
            if let Some(replacement) = self.replacement(&inner, line, open)? {
                whole.extend([&text[done..inner.at], &replacement]);
                done = inner.end();
            }
        }
        open.pop();
        Ok(Some(whole + &text[done..]))
    }
}
