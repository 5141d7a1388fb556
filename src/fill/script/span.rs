//! Stretches of a statement, which remember where they were written.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::statement::Statement;
use crate::table::{Error, Result, case, excerpt, names};

/// Part of a statement, with no white space at either end.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    statement: &'a Statement,
    start: usize,
    end: usize,
}

/// Whether a character means nothing in a keyword.
fn is_filler(character: char) -> bool {
    character.is_whitespace() || matches!(character, '-' | '_')
}

/// The form in which names are compared: without white space or letter case.
pub fn fold(name: &str) -> String {
    let mut folded = String::new();
    fold_into(name, &mut folded);
    folded
}

/// Appends what [`fold`] gives.
pub fn fold_into(name: &str, folded: &mut String) {
    for letter in name.chars().filter(|letter| !letter.is_whitespace()) {
        if letter.is_ascii() {
            folded.push(letter.to_ascii_uppercase())
        } else {
            folded.extend(case::fold(letter).to_uppercase())
        }
    }
}

/// Whether a name needs no quotes.
pub fn is_plain_name(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}

/// The length of the quoted text that `text` starts with, both quotes included.
pub fn quoted_len(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('"')?;
    let mut quotes = inside.match_indices('"').map(|(at, _)| at);
    // Only `\"` is an escape, and not where it must be the end, as in "C:\DATA\".
    let closing = quotes.clone().find(|&at| !inside[..at].ends_with('\\')).or(quotes.next_back());
    closing.map(|at| at + 2)
}

/// The characters of `text` that are outside quotes, with their places. A quote that is escaped or
/// never closed is one of them.
pub fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut resume = 0;
    text.char_indices().filter(move |&(at, _)| {
        if at >= resume && !text[..at].ends_with('\\') {
            resume = at + quoted_len(&text[at..]).unwrap_or(0);
        }
        at >= resume
    })
}

impl<'a> Span<'a> {
    /// The part between two offsets from its start.
    pub fn part(self, from: usize, to: usize) -> Self {
        let text = &self.statement.text()[self.start + from..self.start + to];
        let start = self.start + to - text.trim_start().len();
        Self { start, end: start + text.trim().len(), ..self }
    }

    /// The part from an offset on.
    pub fn after(self, offset: usize) -> Self {
        self.part(offset, self.text().len())
    }

    /// As it was written, with macros replaced.
    pub fn text(self) -> &'a str {
        &self.statement.text()[self.start..self.end]
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Itself, unless it was left empty.
    pub fn given(self) -> Option<Self> {
        Some(self).filter(|span| !span.is_empty())
    }

    pub fn is_quoted(self) -> bool {
        self.text().starts_with('"')
    }

    /// Whether `wanted` occurs outside quotes.
    pub fn has(self, wanted: char) -> bool {
        unquoted(self.text()).any(|(_, character)| character == wanted)
    }

    /// Removes and returns what precedes the first of `separators` outside quotes.
    pub fn take(&mut self, separators: &str) -> Self {
        let len = self.text().len();
        let found = unquoted(self.text()).find(|&(_, character)| separators.contains(character));
        let (end, next) = found.map_or((len, len), |(at, _)| (at, at + 1));
        let taken = self.part(0, end);
        *self = self.after(next);
        taken
    }

    /// Removes and returns the next parameter, which is empty if there are no more.
    pub fn param(&mut self) -> Self {
        self.take(",;")
    }

    /// The next parameter, left in place.
    pub fn peek(mut self) -> Self {
        self.param()
    }

    /// Removes and returns the next parameter, which must be there.
    pub fn need(&mut self, what: &str) -> Result<Self> {
        let param = self.param();
        param.given().ok_or_else(|| param.error(format!("{what} is missing")))
    }

    /// The parts between separators. A separator at the very end starts no part.
    pub fn split(mut self, separators: &str) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || (!self.is_empty()).then(|| self.take(separators)))
    }

    /// Fails if anything but separators is left.
    pub fn finish(self) -> Result<()> {
        match self.split(",;").find_map(Self::given) {
            Some(extra) => Err(extra.error(format!("{extra} is one parameter too many"))),
            None => Ok(()),
        }
    }

    /// What follows `keyword`, if it starts with that in any spacing and letter case.
    pub fn strip_keyword(self, keyword: &str) -> Option<Self> {
        let mut written = self.text().char_indices().filter(|&(_, letter)| !is_filler(letter));
        let mut end = 0;
        for wanted in keyword.chars().filter(|&letter| !is_filler(letter)) {
            end = written.next().filter(|(_, letter)| letter.eq_ignore_ascii_case(&wanted))?.0 + 1;
        }
        Some(self.after(end))
    }

    /// Whether it is `keyword`, in any spacing and letter case.
    pub fn is(self, keyword: &str) -> bool {
        self.strip_keyword(keyword).is_some_and(Self::is_empty)
    }

    /// The meaning of the keyword that it is, if it is one of these.
    pub fn meaning<T: Copy>(self, keywords: &[(&str, T)]) -> Option<T> {
        keywords.iter().find(|(keyword, _)| self.is(keyword)).map(|&(_, meaning)| meaning)
    }

    /// The meaning of the keyword that it must be.
    pub fn one_of<T: Copy>(self, what: &str, keywords: &[(&str, T)]) -> Result<T> {
        let known = || keywords.iter().map(|&(keyword, _)| keyword).collect::<Vec<_>>();
        self.meaning(keywords).ok_or_else(|| self.none_of(what, &known()))
    }

    #[cold]
    fn none_of(self, what: &str, known: &[&str]) -> Error {
        let hint = names::suggest(self.text(), known.iter().copied())
            .filter(|_| self.text().len() > 2)
            .unwrap_or_else(|| format!("; write one of {}", known.join(", ")));
        match self.is_empty() {
            true => self.error(format!("{what} is missing{hint}")),
            false => self.error(format!("{self} is not {what}{hint}")),
        }
    }

    /// The text that it stands for: without its quotes, and with `\"` as a quote.
    pub fn value(self) -> String {
        let (mut value, mut rest) = (String::new(), self.text());
        while let Some(at) = rest.find('"') {
            let (plain, quoted) = rest.split_at(at);
            let len = if plain.ends_with('\\') { None } else { quoted_len(quoted) };
            match len {
                Some(len) => {
                    value += if plain.trim().is_empty() { "" } else { plain };
                    value += &quoted[1..len - 1].replace("\\\"", "\"");
                }
                None => value.extend([plain.strip_suffix('\\').unwrap_or(plain), "\""]),
            }
            rest = &quoted[len.unwrap_or(1)..];
        }
        value + rest
    }

    /// Its value in the form in which names are compared.
    pub fn folded(self) -> String {
        fold(&self.value())
    }

    /// The name that it gives to something new.
    pub fn new_name(self) -> Result<String> {
        let name: String = self.text().split_whitespace().collect();
        if is_plain_name(&name) {
            Ok(name)
        } else if self.is_quoted() && !self.folded().is_empty() {
            Ok(self.value())
        } else {
            Err(self.error(format!(
                "{self} is not a name; start with a letter and go on with letters, digits and _, or use double quotes"
            )))
        }
    }

    /// The number that it is, if it is one of this type.
    pub fn as_number<T: FromStr>(self) -> Option<T> {
        self.folded().parse().ok()
    }

    /// The number that it must be. `what` is such as "a number of records".
    pub fn number<T: FromStr>(self, what: &str) -> Result<T> {
        self.as_number().ok_or_else(|| self.error(format!("{self} is not {what}")))
    }

    /// An error that shows the line, with a caret under the start of the span.
    pub fn error(self, message: impl AsRef<str>) -> Error {
        self.statement.error_at(self.start, message.as_ref())
    }

    /// An error for a name that is none of the `known` ones.
    pub fn unknown<'k>(self, what: &str, known: impl IntoIterator<Item = &'k str>) -> Error {
        let hint = names::suggest(&self.value(), known).unwrap_or_default();
        self.error(format!("there is no {what} {self}{hint}"))
    }
}

impl Display for Span<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&excerpt(self.text()))
    }
}

impl Statement {
    pub fn span(&self) -> Span<'_> {
        Span { statement: self, start: 0, end: 0 }.part(0, self.text().len())
    }

    /// Fails if a quote is left open. One in the middle of a word, as in `12" pipe`, is text.
    pub fn check_quotes(&self) -> Result<()> {
        let starts_word = |at: usize| self.text()[..at].ends_with([' ', '\t', ',', ';', '+', '&']);
        match unquoted(self.text()).find(|&(at, character)| character == '"' && starts_word(at)) {
            Some((at, _)) => Err(self.error_at(at, "this quote is never closed")),
            None => Ok(()),
        }
    }
}
