//! Cuts an expression into tokens.

use super::CompileError;
use crate::table::excerpt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A name, a keyword or a function.
    Word(&'a str),
    /// An operator or a bracket, in its usual spelling.
    Symbol(&'static str),
    Number(&'a str),
    /// In single quotes.
    Text(String),
    /// In double quotes: a field to SQL, and text to dBASE.
    DoubleQuoted(String),
    /// In square brackets or backquotes.
    Field(String),
    /// In braces.
    Date(String),
    End,
}

/// A token and its offset in the source.
pub struct Located<'a> {
    pub token: Token<'a>,
    pub at: usize,
}

/// Other spellings, each with the usual one.
const SYNONYMS: [(&str, &str); 11] = [
    (".and.", "and"),
    (".or.", "or"),
    (".not.", "not"),
    (".t.", "true"),
    (".f.", "false"),
    (".null.", "null"),
    ("&&", "and"),
    ("==", "="),
    ("!=", "<>"),
    ("**", "^"),
    ("!", "not"),
];
const SYMBOLS: [&str; 18] =
    ["<=", ">=", "<>", "||", "<", ">", "=", "#", "$", "+", "-", "*", "/", "%", "^", "(", ")", ","];

/// The tokens of `source`. The last is [`Token::End`].
pub fn tokens(source: &str) -> Result<Vec<Located<'_>>, CompileError> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        let at = source.len() - rest.len();
        let (token, len) =
            next_token(first, rest).map_err(|message| CompileError::new(at, message))?;
        tokens.push(Located { token, at });
        rest = rest[len..].trim_start();
    }
    tokens.push(Located { token: Token::End, at: source.len() });
    Ok(tokens)
}

/// The comma or closing bracket that ends the argument with which `tokens` start, or else the end.
pub fn end_of_argument<'t, 'a>(tokens: &'t [Located<'a>]) -> &'t Located<'a> {
    let mut depth = 0;
    let is_end = |located: &&Located| {
        match located.token {
            Token::Symbol("," | ")") if depth == 0 => return true,
            Token::Symbol("(") => depth += 1,
            Token::Symbol(")") => depth -= 1,
            _ => {}
        }
        false
    };
    tokens.iter().find(is_end).unwrap_or(&tokens[tokens.len() - 1])
}

/// Whether `name` can be written without quotes.
pub fn is_word(name: &str) -> bool {
    word_len(name) == name.len() && !name.starts_with(|first: char| first.is_ascii_digit())
}

fn next_token(first: char, text: &str) -> Result<(Token<'_>, usize), String> {
    let enclosed = |close, token: fn(String) -> Token<'static>| {
        let (content, len) =
            quoted(text, close).ok_or_else(|| format!("this {first} has no closing {close}"))?;
        Ok((token(content), len))
    };
    match (first, symbol(text), number_len(text), word_len(text)) {
        ('\'', ..) => enclosed('\'', Token::Text),
        ('"', ..) => enclosed('"', Token::DoubleQuoted),
        ('`', ..) => enclosed('`', Token::Field),
        ('[', ..) => enclosed(']', Token::Field),
        ('{', ..) => enclosed('}', Token::Date),
        (_, Some((usual, len)), ..) => Ok((Token::Symbol(usual), len)),
        (_, _, len @ 1.., _) if word_len(&text[len..]) > 0 => {
            Err("a number runs into a name; a field that starts with a digit goes in [ ]".into())
        }
        (_, _, len @ 1.., _) => Ok((Token::Number(&text[..len]), len)),
        (.., len @ 1..) => Ok((Token::Word(&text[..len]), len)),
        _ => Err(format!(
            "{} means nothing here; text goes in ' ' and an unusual field name in [ ]",
            excerpt(first.to_string())
        )),
    }
}

fn symbol(text: &str) -> Option<(&'static str, usize)> {
    let mut spellings = SYNONYMS.into_iter().chain(SYMBOLS.map(|symbol| (symbol, symbol)));
    let starts =
        |typed: &str| text.get(..typed.len()).is_some_and(|it| it.eq_ignore_ascii_case(typed));
    spellings.find(|(typed, _)| starts(typed)).map(|(typed, usual)| (usual, typed.len()))
}

fn word_len(text: &str) -> usize {
    text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len())
}

fn number_len(text: &str) -> usize {
    let after_digits =
        |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = after_digits(0);
    // The point in `1.AND.` is the operator's.
    if text[end..].starts_with('.') && symbol(&text[end..]).is_none() {
        end = after_digits(end + 1);
    }
    match &text.as_bytes()[end..] {
        _ if matches!(&text[..end], "" | ".") => 0,
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            after_digits(end + 2)
        }
        _ => end,
    }
}

/// What lies between the opening quote and `close`, which stands for itself when it is doubled;
/// and the length of the whole.
pub fn quoted(text: &str, close: char) -> Option<(String, usize)> {
    let (mut content, mut rest) = (String::new(), &text[1..]);
    loop {
        let (piece, after) = rest.split_once(close)?;
        content.push_str(piece);
        let Some(after) = after.strip_prefix(close) else {
            return Some((content, text.len() - after.len()));
        };
        content.push(close);
        rest = after;
    }
}
