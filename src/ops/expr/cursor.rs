//! A place among the tokens.

use super::CompileError;
use super::lexer::{Located, Token};

pub struct Cursor<'a> {
    tokens: &'a [Located<'a>],
    /// How many have been passed over.
    pub next: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Located<'a>]) -> Self {
        Self { tokens, next: 0 }
    }

    pub fn advance(&mut self) {
        self.next += 1;
    }

    /// Those still to come.
    pub fn rest(&self) -> &'a [Located<'a>] {
        &self.tokens[self.next..]
    }

    /// The token before the one that was passed over last.
    pub fn before_last(&self) -> Option<&'a Token<'a>> {
        self.next.checked_sub(2).map(|index| &self.tokens[index].token)
    }

    pub fn peek(&self) -> &'a Located<'a> {
        &self.tokens[self.next.min(self.tokens.len() - 1)]
    }

    /// Passes over a symbol or a keyword, if it comes next.
    pub fn take(&mut self, spelling: &str) -> bool {
        let (Token::Word(word) | Token::Symbol(word)) = self.peek().token else { return false };
        let found = word.eq_ignore_ascii_case(spelling);
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, spelling: &str) -> Result<(), CompileError> {
        if self.take(spelling) { Ok(()) } else { Err(self.lacking(&format!("'{spelling}'"))) }
    }

    pub fn lacking(&self, wanted: &str) -> CompileError {
        let place = if self.peek().token == Token::End { "at the end" } else { "here" };
        CompileError::new(self.peek().at, format!("{wanted} is missing {place}"))
    }

    pub fn finish(&self) -> Result<(), CompileError> {
        match self.peek().token {
            Token::End => Ok(()),
            Token::Symbol(")") => Err(CompileError::new(self.peek().at, "this ) has no opening (")),
            _ => Err(self.lacking("an operator, such as 'and' or 'or',")),
        }
    }
}
