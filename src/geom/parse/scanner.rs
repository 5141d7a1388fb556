//! The words, numbers and punctuation of geometry text.

use crate::table::{Error, Result, excerpt};

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    /// Always at a token or at the end.
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.trim_start(), at: 0 }
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline]
    fn advance(&mut self, len: usize) {
        self.at += len;
        self.at += self.rest().iter().take_while(|byte| byte.is_ascii_whitespace()).count();
    }

    #[inline]
    fn token(&self, belongs: impl Fn(&u8) -> bool) -> &'a str {
        &self.text[self.at..self.at + self.rest().iter().take_while(|byte| belongs(byte)).count()]
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        Error::data(match self.rest() {
            [] => format!("the geometry ends where {what} should follow"),
            rest => {
                format!("expected {what} at character {}, found {}", self.at + 1, excerpt(rest))
            }
        })
    }

    /// Whether the mark comes next.
    #[inline]
    pub fn sees(&self, mark: u8) -> bool {
        self.rest().first() == Some(&mark)
    }

    /// Takes the mark if it comes next.
    #[inline]
    pub fn eat(&mut self, mark: u8) -> bool {
        let seen = self.sees(mark);
        if seen {
            self.advance(1);
        }
        seen
    }

    pub fn require(&mut self, mark: u8) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("'{}'", char::from(mark)))) }
    }

    /// Takes the next word, which is empty if none comes.
    pub fn word(&mut self) -> &'a str {
        let word = self.token(|byte| byte.is_ascii_alphabetic() || *byte == b'_');
        self.advance(word.len());
        word
    }

    /// Takes the word if it comes next, in any letter case.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let mut ahead = *self;
        let seen = ahead.word().eq_ignore_ascii_case(word);
        if seen {
            *self = ahead;
        }
        seen
    }

    #[inline]
    pub fn number(&mut self) -> Result<f64> {
        let token =
            self.token(|byte| *byte > b')' && *byte != b',' && *byte != b';' && byte.is_ascii());
        let number = token.parse().map_err(|_| self.expected("a number"))?;
        self.advance(token.len());
        Ok(number)
    }

    /// Reads `(item, item...)`.
    pub fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.require(b'(')?;
        item(self)?;
        while self.eat(b',') {
            item(self)?;
        }
        if self.eat(b')') { Ok(()) } else { Err(self.expected("',' or ')'")) }
    }

    pub fn finish(self) -> Result<()> {
        if self.rest().is_empty() { Ok(()) } else { Err(self.expected("the end")) }
    }
}
