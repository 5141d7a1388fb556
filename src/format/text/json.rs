//! Rows that are JSON objects: one to a line, spread over several, or in one array.

use std::ops::Range;

use super::cells::Keys;
use super::cells::{Form, Scan};
use super::numbers;
use crate::table::{Error, Result, excerpt};

pub(super) fn end_of_rows(text: &[u8]) -> Option<usize> {
    // Inside an object, a comma would stand between these braces.
    let between_lines = memchr::memrchr2_iter(b'\n', b'\r', text).take(4).find(|&end| {
        text.get(end + 1) == Some(&b'{') && text[..end].trim_ascii_end().ends_with(b"}")
    });
    if between_lines.is_some() {
        return between_lines;
    }
    let (mut end, mut at) = (None, 0);
    while let Some(open) = memchr::memchr(b'{', &text[at..]) {
        let Some(len) = nested_len(&text[at + open..]) else { break };
        at += open + len;
        end = Some(at);
    }
    end
}

/// The length of the string at the start of `text`, quotes included, and whether it has escapes.
#[inline]
fn string_len(text: &[u8]) -> Option<(usize, bool)> {
    let (mut at, mut escapes) = (1, false);
    loop {
        at += memchr::memchr3(b'"', b'\\', b'\n', text.get(at..)?)?;
        match text[at] {
            b'"' => return Some((at + 1, escapes)),
            b'\\' => (at, escapes) = (at + 2, true),
            _ => return None,
        }
    }
}

/// The length of the object or array at the start of `text`.
pub(super) fn nested_len(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        match text.get(at)? {
            b'"' => at += string_len(&text[at..])?.0 - 1,
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth <= 1 => return Some(at + 1),
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}

pub(super) fn read_row(rows: &mut Scan, in_array: bool) -> Result<bool> {
    loop {
        match next_byte(rows) {
            None => return Ok(false),
            Some(b'{') => break,
            Some(b',') => rows.at += 1,
            Some(b'[' | b']') if in_array => rows.at += 1,
            Some(_) => return Err(expected(rows, "an object for each record")),
        }
    }
    rows.at += 1;
    let (mut likely_column, mut in_order) = (0, true);
    while next_byte(rows) != Some(b'}') {
        let key = read_string(rows)?;
        let column = rows.keys.column(&rows.text[key], likely_column);
        in_order &= column >= likely_column;
        likely_column = column + 1;
        if next_byte(rows) != Some(b':') {
            return Err(expected(rows, "a colon"));
        }
        rows.at += 1;
        let (first, start) = (next_byte(rows), rows.at);
        let (span, form) = read_value(rows, first)?;
        rows.push(column, span, start..rows.at, form)?;
        match next_byte(rows) {
            Some(b',') => rows.at += 1,
            Some(b'}') => {}
            _ => return Err(expected(rows, "a comma or a closing brace")),
        }
    }
    rows.at += 1;
    if !in_order {
        refuse_repeated_key(rows)?;
    }
    Ok(true)
}

fn refuse_repeated_key(rows: &mut Scan) -> Result<()> {
    let Keys { names, in_row, .. } = &mut rows.keys;
    in_row.resize(names.len(), false);
    let repeated = rows.cells.iter().find(|cell| std::mem::replace(&mut in_row[cell.column], true));
    rows.cells.iter().for_each(|cell| in_row[cell.column] = false);
    match repeated {
        None => Ok(()),
        Some(cell) => Err(Error::data(format!(
            "the key {} appears twice in one object; rename one of them",
            excerpt(&names[cell.column])
        ))),
    }
}

/// Moves past white space, and returns the byte there.
#[inline(always)]
fn next_byte(rows: &mut Scan) -> Option<u8> {
    while rows.text.get(rows.at)?.is_ascii_whitespace() {
        rows.at += 1;
    }
    Some(rows.text[rows.at])
}

#[cold]
fn expected(rows: &Scan, what: &str) -> Error {
    let rest = &rows.text[rows.at..];
    Error::data(match rest[..super::line_len(rest).unwrap_or(rest.len())].trim_ascii_end() {
        [] => format!("the text ends where JSON needs {what}; is it cut short?"),
        found => format!("{} stands where JSON needs {what}", excerpt(found)),
    })
}

#[inline]
fn read_value(rows: &mut Scan, first: Option<u8>) -> Result<(Range<usize>, Form)> {
    let (start, rest) = (rows.at, &rows.text[rows.at..]);
    match first {
        Some(b'"') => Ok((read_string(rows)?, Form::String)),
        Some(b'{' | b'[') => {
            rows.at += nested_len(rest).ok_or_else(|| expected(rows, "a value that is closed"))?;
            Ok((start..start + squeeze(&mut rows.text[start..rows.at]), Form::String))
        }
        _ => {
            let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
            let word = &rest[..rest.iter().take_while(is_part).count()];
            let value = match word {
                b"null" => (start..start, Form::Bare),
                b"true" | b"false" => (start..start + word.len(), Form::Literal),
                // Not JSON, but Python writes them.
                b"NaN" | b"Infinity" | b"-Infinity" => (start..start + word.len(), Form::String),
                _ if numbers::is_literal(word) => (start..start + word.len(), Form::Literal),
                _ => return Err(expected(rows, "a value")),
            };
            rows.at += word.len();
            Ok(value)
        }
    }
}

/// Drops the white space outside strings, and returns the new length.
fn squeeze(nested: &mut [u8]) -> usize {
    let (mut read, mut len) = (0, 0);
    while let Some(&byte) = nested.get(read) {
        let string = if byte == b'"' { string_len(&nested[read..]) } else { None };
        let piece = string.map_or(1, |(len, _)| len);
        if !byte.is_ascii_whitespace() {
            nested.copy_within(read..read + piece, len);
            len += piece;
        }
        read += piece;
    }
    len
}

#[inline]
fn read_string(rows: &mut Scan) -> Result<Range<usize>> {
    let (start, rest) = (rows.at + 1, &rows.text[rows.at..]);
    let found = if rest.starts_with(b"\"") { string_len(rest) } else { None };
    let (len, escapes) = found.ok_or_else(|| expected(rows, "text between double quotes"))?;
    rows.at += len;
    let inner = &mut rows.text[start..start + len - 2];
    Ok(start..start + if escapes { unescape(inner)? } else { inner.len() })
}

fn unescape(string: &mut [u8]) -> Result<usize> {
    let (mut read, mut len) = (0, 0);
    while let Some(&byte) = string.get(read) {
        if byte != b'\\' {
            string[len] = byte;
            (read, len) = (read + 1, len + 1);
            continue;
        }
        let rest = &string[read..];
        let (character, taken) = read_escape(rest).ok_or_else(|| {
            let found = excerpt(&rest[..rest.len().min(6)]);
            Error::data(format!("{found} is no character in JSON; a backslash is written \\\\"))
        })?;
        read += taken;
        len += character.encode_utf8(&mut string[len..read]).len();
    }
    Ok(len)
}

/// The character that the escape at the start of `text` stands for, and the length of the escape.
fn read_escape(text: &[u8]) -> Option<(char, usize)> {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix(b"\\u")?;
        let append = |unit: u16, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16);
        digits.iter().try_fold(0, append)
    };
    let character = match *text.get(1)? {
        b'u' => {
            let character =
                char::decode_utf16([unit(0)?].into_iter().chain(unit(6))).next()?.ok()?;
            return Some((character, 6 * character.len_utf16()));
        }
        b'b' => '\u{8}',
        b'f' => '\u{C}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        itself @ (b'"' | b'\\' | b'/') => char::from(itself),
        _ => return None,
    };
    Some((character, 2))
}
