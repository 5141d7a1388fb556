//! Cutting SQL into statements of tokens, and passing over the rest of a dump.

use std::fmt::{self, Display};

use crate::ops::expr::quoted;
use crate::table::{Error, Result};

const DEEPEST: usize = 200;
const SYMBOLS: [&str; 7] = ["::", "<=", ">=", "<>", "!=", "==", "[]"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// A keyword, or a name without quotes.
    Word(String),
    /// A name in quotes or brackets.
    Name(String),
    Text(String),
    Number(String),
    Symbol(String),
    /// What stands in brackets.
    Group(Vec<Token>),
}

impl Token {
    /// Whether it is this keyword or symbol.
    pub fn is(&self, wanted: &str) -> bool {
        matches!(self, Self::Word(own) | Self::Symbol(own) if own.eq_ignore_ascii_case(wanted))
    }

    /// Whether it is one of these, which have spaces between them.
    pub fn is_among(&self, wanted: &str) -> bool {
        wanted.split_whitespace().any(|word| self.is(word))
    }
}

impl Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(text) | Self::Name(text) | Self::Number(text) | Self::Symbol(text) => {
                f.write_str(text)
            }
            Self::Text(text) => write!(f, "'{text}'"),
            Self::Group(inner) => {
                write!(f, "({})", inner.iter().map(Self::to_string).collect::<Vec<_>>().join(" "))
            }
        }
    }
}

/// Reads tokens from the front.
#[derive(Clone, Copy)]
pub struct Cursor<'a>(pub &'a [Token]);

impl<'a> Cursor<'a> {
    pub fn next(&mut self) -> Option<&'a Token> {
        self.0.split_off_first()
    }

    /// Removes these keywords, if they all come next.
    pub fn eat(&mut self, words: &str) -> bool {
        let mut ahead = *self;
        let is_there =
            words.split(' ').all(|word| ahead.next().is_some_and(|token| token.is(word)));
        if is_there {
            *self = ahead;
        }
        is_there
    }

    /// Removes a name, and drops the schema before it.
    pub fn name(&mut self) -> Option<String> {
        let (Token::Word(name) | Token::Name(name) | Token::Text(name)) = self.0.first()? else {
            return None;
        };
        self.next();
        if self.eat(".") { self.name() } else { Some(name.clone()) }
    }

    /// Removes a group, if one comes next.
    pub fn group(&mut self) -> Option<&'a [Token]> {
        let Token::Group(inner) = self.0.first()? else { return None };
        self.next();
        Some(inner)
    }

    /// Removes all up to the next group, and that group.
    pub fn later_group(&mut self) -> Option<&'a [Token]> {
        std::iter::from_fn(|| self.next())
            .find_map(|token| if let Token::Group(inner) = token { Some(&inner[..]) } else { None })
    }
}

/// The parts between commas.
pub fn items(tokens: &[Token]) -> impl Iterator<Item = Cursor<'_>> {
    tokens.split(|token| token.is(",")).map(Cursor)
}

/// The statements of a script.
pub struct Statements<'a> {
    whole: &'a str,
    rest: &'a str,
    /// Then a backslash escapes in text, and `#` starts a comment.
    is_mysql: bool,
    /// Then a name without quotes is in small letters.
    is_postgres: bool,
}

fn after<'a>(text: &'a str, end: &str) -> &'a str {
    text.split_once(end).map_or("", |(_, rest)| rest)
}

/// Text in which a backslash escapes, and its length with both quotes.
fn escaped_text(text: &str) -> Option<(String, usize)> {
    let (mut content, mut letters) = (String::new(), text.char_indices().skip(1).peekable());
    loop {
        match letters.next()? {
            (_, '\\') => content.push(letters.next()?.1),
            (at, '\'') if letters.next_if(|&(_, next)| next == '\'').is_none() => {
                return Some((content, at + 1));
            }
            (_, letter) => content.push(letter),
        }
    }
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '$'
}

impl<'a> Statements<'a> {
    pub fn new(sql: &'a str) -> Self {
        let small: String = sql.chars().take(1 << 20).map(|it| it.to_ascii_lowercase()).collect();
        let has_any = |signs: &[&str]| signs.iter().any(|sign| small.contains(sign));
        let is_mysql = has_any(&["engine=", "engine = ", "/*!", "auto_increment"]);
        let is_postgres = !is_mysql
            && has_any(&[
                " serial primary",
                " bigserial",
                " timestamptz",
                " jsonb",
                " bytea",
                " as identity",
                " as enum",
            ]);
        Self { whole: sql, rest: sql, is_mysql, is_postgres }
    }

    fn error(&self, message: &str) -> Error {
        let line = self.whole[..self.whole.len() - self.rest.len()].matches('\n').count() + 1;
        Error::data(format!("line {line}: {message}"))
    }

    /// Passes white space, comments, and the commands of psql.
    fn skip_blanks(&mut self) {
        loop {
            let rest = self.rest.trim_start();
            self.rest = match rest.as_bytes() {
                [b'-', b'-', ..] | [b'\\', ..] => after(rest, "\n"),
                [b'#', ..] if self.is_mysql => after(rest, "\n"),
                [b'/', b'*', ..] => after(&rest[2..], "*/"),
                _ => return self.rest = rest,
            };
        }
    }

    /// The token that starts with `first`, and its length.
    fn token(&self, first: char, previous: Option<&Token>) -> Option<(Token, usize)> {
        let rest = self.rest;
        let len_while =
            |belongs: fn(char) -> bool| rest.find(|it| !belongs(it)).unwrap_or(rest.len());
        let word = &rest[..len_while(is_in_word)];
        let tag = word.get(1..).and_then(|inside| inside.find('$')).map(|end| &word[..end + 2]);
        let symbol = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol));
        let as_text = |(text, len)| (Token::Text(text), len);
        match (first, tag) {
            _ if symbol.is_some() => {
                symbol.map(|symbol| (Token::Symbol(symbol.into()), symbol.len()))
            }
            ('\'', _) if self.is_mysql || previous.is_some_and(|it| it.is("E")) => {
                escaped_text(rest).map(as_text)
            }
            ('\'', _) => quoted(rest, '\'').map(as_text),
            ('"' | '`', _) => quoted(rest, first).map(|(name, len)| (Token::Name(name), len)),
            ('[', _) => rest.find(']').map(|end| (Token::Name(rest[1..end].into()), end + 1)),
            ('$', Some(tag)) => {
                let len = rest[tag.len()..].find(tag)?;
                Some(as_text((rest[tag.len()..][..len].into(), len + 2 * tag.len())))
            }
            ('0'..='9', _) => {
                let len = len_while(|it| is_in_word(it) || it == '.');
                Some((Token::Number(rest[..len].into()), len))
            }
            _ if word.is_empty() => Some((Token::Symbol(first.into()), first.len_utf8())),
            _ if self.is_postgres => Some((Token::Word(word.to_ascii_lowercase()), word.len())),
            _ => Some((Token::Word(word.into()), word.len())),
        }
    }

    /// The tokens up to a closing bracket, or at depth 0 up to the end of the statement.
    fn group(&mut self, depth: usize) -> Result<Vec<Token>> {
        let mut tokens: Vec<Token> = Vec::new();
        loop {
            self.skip_blanks();
            let first = match self.rest.chars().next() {
                None if depth == 0 => return Ok(tokens),
                None => return Err(self.error("the SQL ends inside brackets")),
                Some(first) => first,
            };
            let is_array = first == '['
                && !self.rest.starts_with("[]")
                && tokens.last().is_some_and(|it| it.is("ARRAY"));
            if first == '(' || is_array {
                self.rest = &self.rest[1..];
                if depth == DEEPEST {
                    return Err(
                        self.error(&format!("brackets are nested past the limit of {DEEPEST}"))
                    );
                }
                tokens.push(Token::Group(self.group(depth + 1)?));
            } else if matches!((first, depth), (';', 0) | (')' | ']', 1..)) {
                self.rest = &self.rest[1..];
                return Ok(tokens);
            } else {
                let unclosed = || self.error(&format!("this {first} is never closed"));
                let (token, len) = self.token(first, tokens.last()).ok_or_else(unclosed)?;
                self.rest = &self.rest[len..];
                tokens.push(token);
            }
        }
    }

    pub fn next(&mut self) -> Result<Option<Vec<Token>>> {
        self.skip_blanks();
        if self.rest.is_empty() {
            return Ok(None);
        }
        let tokens = self.group(0)?;
        if Cursor(&tokens).eat("COPY") && tokens.iter().any(|token| token.is("STDIN")) {
            self.rest = after(self.rest, "\n\\.");
        }
        Ok(Some(tokens))
    }
}
