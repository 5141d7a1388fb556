//! Functions on UTF-8 text. Positions and lengths count characters.

use bstr::{ByteSlice, ByteVec};

use super::arguments::Arguments;
use crate::table::case::{self, fold_case_and_accents};
use crate::table::{Error, Number, Numeral, Result, Value, excerpt};

/// The most bytes that a function may make a text grow to.
const LONGEST_TEXT: usize = 64 << 20;

pub fn check_length(bytes: usize) -> Result<()> {
    if bytes > LONGEST_TEXT {
        return Err(Error::data(format!("the text would be longer than {LONGEST_TEXT} bytes")));
    }
    Ok(())
}

/// An argument that is a length. Below zero it is zero.
fn count(arguments: &Arguments, index: usize) -> Result<usize> {
    Ok(usize::try_from(arguments.whole(index)?).unwrap_or(0))
}

fn starts_character(byte: &u8) -> bool {
    !(0x80..0xC0).contains(byte)
}

fn characters(text: &[u8]) -> usize {
    text.iter().filter(|byte| starts_character(byte)).count()
}

/// `text` without any end of a character at its start.
fn next_start(text: &[u8]) -> &[u8] {
    &text[text.iter().position(starts_character).unwrap_or(text.len())..]
}

fn split_after(text: &[u8], characters: usize) -> (&[u8], &[u8]) {
    text.split_at(text.char_indices().nth(characters).map_or(text.len(), |(start, ..)| start))
}

pub fn concat<'a>(Arguments { values, buffer }: Arguments<'_, 'a>) -> Result<Value<'a>> {
    values.iter().for_each(|value| value.write(buffer));
    check_length(buffer.len())?;
    Ok(Value::text(buffer))
}

pub fn with_decimals<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let decimals = count(&arguments, 1)?;
    check_length(decimals)?;
    arguments.number(0).write_fixed(decimals, arguments.buffer);
    Ok(Value::text(arguments.buffer))
}

pub fn right_aligned<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let (width, decimals) = (count(&arguments, 1)?, count(&arguments, 2)?);
    check_length(width.max(decimals))?;
    arguments.number(0).write_fixed(decimals, arguments.buffer);
    let missing = width.saturating_sub(arguments.buffer.len());
    arguments.buffer.splice(..0, std::iter::repeat_n(b' ', missing));
    Ok(Value::text(arguments.buffer))
}

/// Blank if the text is no number.
pub fn to_number<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let text = arguments.text(0).trim_ascii();
    match Numeral::parse(text) {
        Some(_) if matches!(text, [.., b',', _, _, _]) => Err(Error::data(format!(
            "{} may have a decimal or a thousands comma; replace() can settle which",
            excerpt(text)
        ))),
        numeral => Ok(numeral.map_or(Value::Blank, |it| Value::Number(Number::Written(it)))),
    }
}

pub fn length<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(Value::decimal(characters(arguments.text(0)) as u64))
}

/// Changes the case of each letter. `is_capital` is told whether the letter starts a word.
fn recase<'a>(arguments: Arguments<'_, 'a>, is_capital: impl Fn(bool) -> bool) -> Value<'a> {
    let (text, out) = (arguments.text(0), arguments.buffer);
    let mut starts_word = true;
    for letter in text.chars() {
        match (letter.is_ascii(), is_capital(starts_word)) {
            (true, true) => out.push(letter.to_ascii_uppercase() as u8),
            (true, false) => out.push(letter.to_ascii_lowercase() as u8),
            (false, true) => letter.to_uppercase().for_each(|letter| out.push_char(letter)),
            (false, false) => letter.to_lowercase().for_each(|letter| out.push_char(letter)),
        }
        starts_word = letter.is_whitespace() || letter == '-';
    }
    Value::text(out)
}

pub fn upper<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(recase(arguments, |_| true))
}

pub fn lower<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(recase(arguments, |_| false))
}

pub fn proper<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(recase(arguments, |starts_word| starts_word))
}

pub fn caseless<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    arguments.text(0).chars().for_each(|letter| arguments.buffer.push_char(case::fold(letter)));
    Ok(Value::text(arguments.buffer))
}

pub fn fold<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    fold_case_and_accents(arguments.text(0), arguments.buffer);
    Ok(Value::text(arguments.buffer))
}

pub fn trim<'a, const START: bool, const END: bool>(
    arguments: Arguments<'_, 'a>,
) -> Result<Value<'a>> {
    let text = arguments.text(0);
    let text = if START { text.trim_ascii_start() } else { text };
    Ok(Value::text(if END { text.trim_ascii_end() } else { text }))
}

pub fn left<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(Value::text(split_after(arguments.text(0), count(&arguments, 1)?).0))
}

pub fn right<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let text = arguments.text(0);
    Ok(Value::text(split_after(text, characters(text).saturating_sub(count(&arguments, 1)?)).1))
}

pub fn substring<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let (text, start) = (arguments.text(0), arguments.whole(1)?);
    let start = if start < 0 { characters(text) as i64 + start } else { start - 1 };
    let end = if arguments.values[2].is_blank() { i64::MAX } else { start + arguments.whole(2)? };
    let [start, end] =
        [start, end].map(|place| usize::try_from(place.max(0)).unwrap_or(usize::MAX));
    Ok(Value::text(split_after(split_after(text, end).0, start).1))
}

pub fn split_part<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let (text, separator, place) = (arguments.text(0), arguments.text(1), arguments.whole(2)?);
    let index = (place.unsigned_abs() as usize).wrapping_sub(1);
    let part = match place {
        _ if separator.is_empty() => Some(text).filter(|_| index == 0),
        ..0 => text.rsplit_str(separator).nth(index),
        _ => text.split_str(separator).nth(index),
    };
    Ok(Value::text(part.unwrap_or_default()))
}

pub fn replace<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let [text, old, new] = [0, 1, 2].map(|index| arguments.text(index));
    if old.is_empty() {
        return Ok(Value::text(text));
    }
    let mut copied = 0;
    for start in text.find_iter(old) {
        arguments.buffer.extend_from_slice(&text[copied..start]);
        arguments.buffer.extend_from_slice(new);
        copied = start + old.len();
        check_length(arguments.buffer.len())?;
    }
    arguments.buffer.extend_from_slice(&text[copied..]);
    Ok(Value::text(arguments.buffer))
}

pub fn repeat<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let text = arguments.text(0);
    let bytes = text.len().saturating_mul(count(&arguments, 1)?);
    check_length(bytes)?;
    arguments.buffer.extend(text.iter().cycle().take(bytes));
    Ok(Value::text(arguments.buffer))
}

/// Text that is long enough already is not cut.
pub fn pad<'a, const BEFORE: bool>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let filler = if let Value::Text(filler) = arguments.values[2] { filler.bytes } else { b" " };
    let (width, out) = (count(&arguments, 1)?, arguments.buffer);
    check_length(width)?;
    arguments.values[0].write(out);
    let len = out.len();
    let missing = width.saturating_sub(characters(out));
    filler.chars().cycle().take(missing).for_each(|character| out.push_char(character));
    if BEFORE {
        out.rotate_left(len);
    }
    Ok(Value::text(out))
}

pub fn character<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let code = arguments.whole(0)?;
    let character = u32::try_from(code).ok().and_then(char::from_u32);
    let refuse = || Error::data(format!("{code} is not the code of a Unicode character"));
    arguments.buffer.push_char(character.ok_or_else(refuse)?);
    Ok(Value::text(arguments.buffer))
}

pub fn position<'a>(text: &[u8], part: &[u8]) -> Value<'a> {
    let start = memchr::memmem::find(text, part);
    Value::decimal(start.map_or(0, |start| characters(&text[..start]) as u64 + 1))
}

pub fn has<'a>(text: &[u8], part: &[u8]) -> Value<'a> {
    Value::Logical(memchr::memmem::find(text, part).is_some())
}

/// dBASE's `$`, for which empty text is in nothing.
pub fn is_within<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let part = arguments.text(0);
    Ok(if part.is_empty() { Value::Logical(false) } else { has(arguments.text(1), part) })
}

pub fn starts_with<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(Value::Logical(arguments.text(0).starts_with(arguments.text(1))))
}

pub fn ends_with<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(Value::Logical(arguments.text(0).ends_with(arguments.text(1))))
}

/// SQL's patterns. Only the latest `%` is ever tried again, so time is at worst the product of the
/// two lengths.
pub fn like<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let [mut text, mut pattern, escape] = [0, 1, 2].map(|index| arguments.text(index));
    let mut retry = None;
    loop {
        let escaped = if escape.is_empty() { None } else { pattern.strip_prefix(escape) };
        (text, pattern) = match (text, escaped.unwrap_or(pattern), escaped.is_none()) {
            (_, [b'%'], true) | ([], [], _) => return Ok(Value::Logical(true)),
            (_, [b'%', rest @ ..], true) => *retry.insert((text, rest)),
            ([_, after @ ..], [b'_', rest @ ..], true) => (next_start(after), rest),
            ([ours, text @ ..], [theirs, rest @ ..], _) if ours == theirs => (text, rest),
            _ => match retry {
                Some(([_, from @ ..], rest)) => *retry.insert((next_start(from), rest)),
                _ => return Ok(Value::Logical(false)),
            },
        };
    }
}
