//! What an expression names, found before it is compiled.
//!
//! The expression language knows only the fields of one record. So whatever lies beyond the record
//! is picked out here, and handed to it as one more field.

use std::ops::Range;

use crate::fill::script::fold;
use crate::ops::expr::quoted;

/// The operators and constants that are written between points.
const DOTTED: [&str; 6] = [".and.", ".or.", ".not.", ".t.", ".f.", ".null."];

#[derive(Debug, PartialEq, Eq)]
pub enum Subject {
    /// Perhaps a field of the record.
    Name(String),
    /// `KEY.FIELD`, with any number of keys.
    Path(Vec<String>),
    Sum {
        child: String,
        field: String,
    },
    Count {
        child: String,
    },
    ChildNumber,
}

pub struct Mention {
    pub subject: Subject,
    /// Where it stands in the expression.
    pub place: Range<usize>,
}

fn dotted_len(text: &str) -> Option<usize> {
    let starts =
        |word: &&str| text.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
    DOTTED.into_iter().find(starts).map(str::len)
}

fn word_len(text: &str) -> usize {
    text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len())
}

/// The name that `text` starts with, and the rest.
fn name(text: &str) -> Option<(String, &str)> {
    let (name, len) = match text.chars().next()? {
        '[' => quoted(text, ']')?,
        quote @ ('`' | '"') => quoted(text, quote)?,
        first if first.is_alphabetic() || first == '_' => {
            (text[..word_len(text)].to_owned(), word_len(text))
        }
        _ => return None,
    };
    Some((name, &text[len..]))
}

/// The names with points between them that `text` starts with, and the rest.
fn path(text: &str) -> Option<(Vec<String>, &str)> {
    let (first, mut rest) = name(text)?;
    let mut names = vec![first];
    while let Some((next, after)) =
        rest.strip_prefix('.').filter(|_| dotted_len(rest).is_none()).and_then(name)
    {
        names.push(next);
        rest = after;
    }
    Some((names, rest))
}

/// What a call of `function` stands for, if it is one of ours. `text` follows its bracket.
fn call<'a>(function: &str, text: &'a str) -> Option<(Subject, &'a str)> {
    let (names, rest) = path(text.trim_start()).unwrap_or((Vec::new(), text));
    let subject = match (fold(function).as_str(), names.as_slice()) {
        ("SUM", [child, field]) => Subject::Sum { child: child.clone(), field: field.clone() },
        ("COUNT", [child]) => Subject::Count { child: child.clone() },
        ("CHILD_NUMBER", []) => Subject::ChildNumber,
        _ => return None,
    };
    Some((subject, rest.trim_start().strip_prefix(')')?))
}

/// What the start of `text` mentions, if anything, and the rest.
fn step(text: &str, first: char) -> (Option<Subject>, &str) {
    let Some((mut names, rest)) = path(text) else {
        let enclosed = match first {
            '\'' => quoted(text, '\''),
            '{' => quoted(text, '}'),
            _ => None,
        };
        let len = enclosed.map(|(_, len)| len).or(dotted_len(text));
        return (None, &text[len.unwrap_or(word_len(text).max(first.len_utf8()))..]);
    };
    match (names.len(), rest.trim_start().strip_prefix('(')) {
        (1, Some(inside)) => {
            call(&names[0], inside).map_or((None, rest), |(subject, rest)| (Some(subject), rest))
        }
        (1, None) => (names.pop().map(Subject::Name), rest),
        _ => (Some(Subject::Path(names)), rest),
    }
}

/// All that `source` mentions, in order.
pub fn mentions(source: &str) -> Vec<Mention> {
    let (mut found, mut rest) = (Vec::new(), source);
    while let Some(first) = rest.chars().next() {
        let (subject, after) = step(rest, first);
        let place = source.len() - rest.len()..source.len() - after.len();
        found.extend(subject.map(|subject| Mention { subject, place }));
        rest = after;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_numbers_and_dotted_operators_are_not_paths() {
        let source = "A.AND.B or 'x.y' = left(K.[a b].C, 1.5e3) + Sum( l.N ) + child_number()";
        let found: Vec<_> = mentions(source).into_iter().map(|it| &source[it.place]).collect();
        assert_eq!(found, ["A", "B", "or", "K.[a b].C", "Sum( l.N )", "child_number()"]);
    }
}
