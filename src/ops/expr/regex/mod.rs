//! Functions on regular expressions.

mod alphabet;

use std::cell::RefCell;

use bstr::ByteSlice;
use regex_lite::{Captures, Regex};

use super::arguments::Arguments;
use super::text::check_length;
use crate::table::notice::Once;
use crate::table::{Error, Result, Value, excerpt};

/// How many compiled patterns a thread keeps. Only one that comes from a field is ever dropped.
const MOST_KEPT: usize = 256;

struct Pattern {
    typed: Vec<u8>,
    regex: Regex,
    has_word_edges: bool,
}

thread_local! {
    static KEPT: RefCell<Vec<Pattern>> = const { RefCell::new(Vec::new()) };
}

impl Pattern {
    fn compile(typed: &[u8]) -> Result<Self> {
        let spelled = alphabet::spell_out(&typed.to_str_lossy());
        let regex = Regex::new(&spelled.pattern).map_err(|reason| {
            Error::data(format!("{} is not a regular expression: {reason}", excerpt(typed)))
        })?;
        Ok(Self { typed: typed.to_vec(), regex, has_word_edges: spelled.has_word_edges })
    }
}

/// Calls `search` with the compiled pattern and the text.
fn with<T>(
    pattern: &[u8],
    text: &[u8],
    search: impl FnOnce(&Regex, &str) -> Result<T>,
) -> Result<T> {
    static EDGES: Once = Once::new();
    KEPT.with_borrow_mut(|kept| {
        let index = match kept.iter().position(|known| known.typed == pattern) {
            Some(index) => index,
            None => {
                kept.truncate(MOST_KEPT - 1);
                kept.push(Pattern::compile(pattern)?);
                kept.len() - 1
            }
        };
        let text = text.to_str_lossy();
        if kept[index].has_word_edges && text.chars().any(|it| !it.is_ascii() && it.is_alphabetic())
        {
            let fault = r"\b takes only ASCII for letters; (^|\W) and (\W|$) know them all";
            EDGES.warn(|| {
                Error::data(format!("{} has other letters, and {fault}", excerpt(&*text)))
            });
        }
        search(&kept[index].regex, &text)
    })
}

/// Fails if `pattern` is no regular expression.
pub fn check(pattern: &[u8]) -> Result<()> {
    with(pattern, b"", |_, _| Ok(()))
}

/// The number of the group with this name or number.
fn group(regex: &Regex, name: &str) -> Result<usize> {
    let named = || regex.capture_names().position(|known| known == Some(name));
    let number = name.parse().ok().or_else(named).filter(|&number| number < regex.captures_len());
    number.ok_or_else(|| {
        let count = regex.captures_len() - 1;
        Error::data(format!("the pattern has no group {}; it has {count}", excerpt(name)))
    })
}

fn captured<'t>(captures: &Captures<'t>, number: usize) -> &'t [u8] {
    captures.get(number).map_or(&[], |found| found.as_str().as_bytes())
}

pub fn matches<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    with(arguments.text(1), arguments.text(0), |regex, text| {
        Ok(Value::Logical(regex.is_match(text)))
    })
}

pub fn extract<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let (text, pattern, out) = (arguments.text(0), arguments.text(1), arguments.buffer);
    arguments.values[2].write(out);
    with(pattern, text, |regex, text| {
        let number = if out.is_empty() { 0 } else { group(regex, &out.to_str_lossy())? };
        let found = match number {
            0 => regex.find(text).map(|found| found.as_str().as_bytes()),
            _ => regex.captures(text).map(|captures| captured(&captures, number)),
        };
        found.unwrap_or_default().clone_into(out);
        Ok(())
    })?;
    Ok(Value::text(out))
}

pub fn replace<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let ([text, pattern, new], out) = ([0, 1, 2].map(|it| arguments.text(it)), arguments.buffer);
    with(pattern, text, |regex, text| {
        let mut copied = 0;
        for captures in regex.captures_iter(text) {
            let Some(whole) = captures.get(0) else { continue };
            out.extend_from_slice(&text.as_bytes()[copied..whole.start()]);
            expand(new, regex, &captures, out)?;
            copied = whole.end();
        }
        out.extend_from_slice(&text.as_bytes()[copied..]);
        Ok(())
    })?;
    Ok(Value::text(out))
}

/// Appends `new`, with what was captured for each `$1`, `\1` and `${name}`.
fn expand(mut new: &[u8], regex: &Regex, captures: &Captures, out: &mut Vec<u8>) -> Result<()> {
    while let Some(sign) = new.find_byteset(br"$\") {
        out.extend_from_slice(&new[..sign]);
        let (text, rest) = match &new[sign..] {
            [b'$', b'{', rest @ ..] if rest.contains(&b'}') => {
                let (name, rest) = rest.split_once_str("}").unwrap_or_default();
                (captured(captures, group(regex, &name.to_str_lossy())?), rest)
            }
            [_, digit @ b'0'..=b'9', rest @ ..] => {
                (captured(captures, group(regex, &[*digit].to_str_lossy())?), rest)
            }
            [first, second, rest @ ..] if first == second => (&new[sign..=sign], rest),
            _ => (&new[sign..=sign], &new[sign + 1..]),
        };
        out.extend_from_slice(text);
        check_length(out.len())?;
        new = rest;
    }
    out.extend_from_slice(new);
    check_length(out.len())
}
