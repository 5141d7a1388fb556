//! The tokens of a path, as section 3.7 of XPath 1.0 tells them apart, nested by their brackets.

use crate::table::{excerpt, names};

/// How far brackets may nest.
const DEEPEST: usize = 32;
/// The most tokens in a path.
const MOST_TOKENS: usize = 1000;
const OPERATORS: [&str; 12] = ["//", "!=", "<=", ">=", "/", "|", "+", "-", "=", "<", ">", ","];
const FUNCTIONS: &str = "boolean ceiling comment concat contains count false floor lang last \
    local-name name namespace-uri node normalize-space not number position processing-instruction \
    round starts-with string string-length substring substring-after substring-before sum text \
    translate true";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// Commas too.
    Operator(&'a str),
    /// Its name, without the colons.
    Axis(&'a str),
    /// A name, `prefix:name`, `prefix:*` or `*`.
    NameTest(&'a str),
    Number(&'a str),
    /// Text in its quotes, `.` or `..`.
    Verbatim(&'a str),
    /// A function or a node test, and what is in its brackets. Plain brackets have no name.
    Call(&'a str, Vec<Token<'a>>),
    Predicate(Vec<Token<'a>>),
}

pub fn parse(source: &str) -> Result<Vec<Token<'_>>, String> {
    Lexer { rest: source, count: 0 }.until(None, 0)
}

struct Lexer<'a> {
    rest: &'a str,
    count: usize,
}

fn name_len(text: &str) -> usize {
    let starts = |first: char| first.is_alphabetic() || first == '_';
    let goes_on = |next: char| starts(next) || next.is_numeric() || "-.·".contains(next);
    if text.starts_with(starts) {
        text.find(|next| !goes_on(next)).unwrap_or(text.len())
    } else {
        0
    }
}

impl<'a> Lexer<'a> {
    fn advance(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest.trim_start();
        taken
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest.starts_with(symbol) && !self.advance(symbol.len()).is_empty()
    }

    fn until(&mut self, close: Option<&str>, depth: usize) -> Result<Vec<Token<'a>>, String> {
        let mut tokens = Vec::new();
        self.advance(0);
        while !close.map_or(self.rest.is_empty(), |close| self.take(close)) {
            self.count += 1;
            if self.rest.is_empty() {
                return Err(format!("a {} is missing", close.unwrap_or_default()));
            } else if depth > DEEPEST || self.count > MOST_TOKENS {
                return Err(format!("past the limit of {DEEPEST} levels or {MOST_TOKENS} parts"));
            }
            let after_operand =
                !matches!(tokens.last(), None | Some(Token::Operator(_) | Token::Axis(_)));
            tokens.push(self.token(after_operand, depth)?);
        }
        Ok(tokens)
    }

    fn token(&mut self, after_operand: bool, depth: usize) -> Result<Token<'a>, String> {
        let rest = self.rest;
        let number_len =
            rest.find(|next: char| !next.is_ascii_digit() && next != '.').unwrap_or(rest.len());
        let word_len = if rest.starts_with('*') { 1 } else { name_len(rest) };
        let operator = OPERATORS.into_iter().find(|operator| rest.starts_with(operator));
        Ok(match (rest.chars().next(), operator) {
            (_, Some(operator)) => Token::Operator(self.advance(operator.len())),
            _ if self.take("(") => Token::Call("", self.until(Some(")"), depth + 1)?),
            _ if self.take("[") => Token::Predicate(self.until(Some("]"), depth + 1)?),
            _ if self.take("@") => Token::Axis("attribute"),
            (Some(quote @ ('\'' | '"')), _) => {
                let len =
                    rest[1..].find(quote).ok_or_else(|| format!("a closing {quote} is missing"))?;
                Token::Verbatim(self.advance(len + 2))
            }
            _ if matches!(&rest[..number_len], "." | "..") => {
                Token::Verbatim(self.advance(number_len))
            }
            _ if rest[..number_len].parse::<f64>().is_ok() => {
                Token::Number(self.advance(number_len))
            }
            _ if after_operand && ["*", "and", "or", "div", "mod"].contains(&&rest[..word_len]) => {
                Token::Operator(self.advance(word_len))
            }
            _ if after_operand || word_len == 0 => {
                return Err(format!("{} is out of place", excerpt(rest)));
            }
            _ => self.named(word_len, depth)?,
        })
    }

    fn named(&mut self, first_len: usize, depth: usize) -> Result<Token<'a>, String> {
        let local =
            self.rest[first_len..].strip_prefix(':').filter(|_| !self.rest.starts_with('*'));
        let local_len =
            local.map_or(0, |local| if local.starts_with('*') { 1 } else { name_len(local) });
        let name = self.advance(if local_len > 0 { first_len + 1 + local_len } else { first_len });
        if local_len == 0 && self.take("::") {
            Ok(Token::Axis(name))
        } else if !self.take("(") {
            Ok(Token::NameTest(name))
        } else if FUNCTIONS.split_whitespace().any(|known| known == name) {
            Ok(Token::Call(name, self.until(Some(")"), depth + 1)?))
        } else {
            let hint = names::suggest(name, FUNCTIONS.split_whitespace()).unwrap_or_default();
            Err(format!("no function {}{hint}", excerpt(name)))
        }
    }
}
