//! Printing a cell as it was written, or a changed one in the manner of its column.

use super::{DatePattern, Frame, Style};
use crate::format::text::{Conventions, DecimalMark, Delimited, Habits, Quoting, Syntax};
use crate::table::calendar;
use crate::table::{Column, Family, Manner, Reading, Record, Result, Value};

/// Prints the cells of one column of a text that is kept as it was written.
#[derive(Clone, Debug)]
pub(super) struct Speller {
    reading: Reading,
    /// Whether the output has the syntax that the cells were written in.
    is_verbatim: bool,
    has_decimal_comma: bool,
    dates: DatePattern,
    logicals: [String; 2],
    /// Whether a backslash between quotes is doubled.
    doubles_backslashes: bool,
    /// In JSON, the comma, the key and the colon, and the length of that comma.
    member: Option<(Vec<u8>, usize)>,
    /// The number that its field had, if each object is to get back its own order of keys.
    pub key_number: Option<usize>,
}

impl Speller {
    /// One for `column`, unless `frame` would print its cells no differently.
    pub fn new(column: &Column, frame: &Frame) -> Option<Self> {
        let (style, is_json) = (&frame.style, matches!(frame.syntax, Some(Syntax::Json { .. })));
        let conventions = Conventions::of(std::slice::from_ref(column))
            .filter(|_| style.shows_spelling || is_json)?;
        let habits =
            Habits::of(column).unwrap_or_else(|| Habits::usual(&conventions, &column.name));
        let is_verbatim = frame.syntax.as_ref().is_some_and(|it| it.has_cells_of(&habits.syntax));
        let member = is_json.then(|| {
            let key = habits.heading.as_ref().filter(|_| is_verbatim && habits.name == column.name);
            let space = if conventions.is_spaced && is_verbatim { " " } else { "" };
            let key = style.spelled(key.unwrap_or(&column.name));
            (format!(",{space}{key}:{space}").into(), 1 + space.len())
        });
        let speller = Self {
            reading: habits.reading(),
            is_verbatim,
            has_decimal_comma: habits.decimal_mark == DecimalMark::Comma && !is_json,
            dates: habits
                .dates
                .map_or(DatePattern::ISO, |it| DatePattern::from_strftime(&it, true)),
            logicals: habits.logicals,
            doubles_backslashes: matches!(
                frame.syntax,
                Some(Syntax::Delimited(Delimited { quoting: Quoting::EscapedQuotes, .. }))
            ),
            member,
            key_number: habits.key_number.filter(|_| is_verbatim),
        };
        let has_own_habit = match column.kind.family() {
            Family::Number => speller.has_decimal_comma,
            Family::Date => speller.dates != style.dates,
            Family::Logical => speller.logicals[1].as_bytes() != style.logicals[1],
            Family::Text | Family::Binary => false,
        };
        (is_json || column.spelling_width > 0 || has_own_habit).then_some(speller)
    }

    /// Whether a number that has only a manner is printed as usual, but for its last zeros.
    pub fn only_trims_numbers(&self) -> bool {
        self.member.is_none() && !self.has_decimal_comma
    }

    /// Appends a cell to `out`, which is empty. `line` is what has been printed, and `plain` is working space.
    pub fn write_cell(
        &self,
        style: &Style,
        (column, record): (&Column, Record),
        line: &[u8],
        plain: &mut Vec<u8>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let (manner, value) = (column.manner(record), column.quiet_value(record));
        if let Some((member, comma_len)) = &self.member {
            if manner == Manner::ABSENT && value.is_blank() {
                return Ok(());
            }
            out.extend_from_slice(&member[if line.ends_with(b"{") { *comma_len } else { 0 }..]);
        }
        let written = column.written(record, self.reading, plain);
        if let Some(written) = written.filter(|_| self.is_verbatim) {
            out.extend_from_slice(written);
            return Ok(());
        }
        // In another syntax, text is its value, and other cells are the words that spelled them.
        let is_text = matches!(value, Value::Text(_)) && !value.is_blank();
        let word = written.filter(|_| style.shows_spelling && !is_text).and_then(unwrapped);
        plain.clear();
        match (word, value) {
            (Some(word), _) => style.write_text(word, out),
            (_, Value::Number(number)) => {
                number.write(plain);
                manner.decimals().inspect(|&decimals| keep_decimals(plain, decimals));
                match plain.iter().position(|&byte| byte == b'.').filter(|_| self.has_decimal_comma)
                {
                    Some(point) => {
                        plain[point] = b',';
                        style.write_text(plain, out);
                    }
                    None => out.extend_from_slice(plain),
                }
            }
            (_, Value::Date(date)) if style.shows_spelling => {
                let mut filled = [0; 32];
                let len = self.dates.fill(&calendar::date_digits(date), &mut filled);
                out.extend_from_slice(&filled[..len]);
            }
            (_, Value::Logical(truth)) if style.shows_spelling => {
                out.extend_from_slice(self.logicals[usize::from(truth)].as_bytes())
            }
            _ => style.write_cell(column, record, plain, out)?,
        }
        if manner.is_quoted() && style.quotes_as_needed && !matches!(value, Value::Null) {
            self.quote(out);
        }
        Ok(())
    }

    /// Puts a printed cell between quotes, unless it needed them.
    fn quote(&self, cell: &mut Vec<u8>) {
        if cell.starts_with(b"\"") {
            return;
        } else if self.doubles_backslashes {
            *cell = bstr::ByteSlice::replace(&cell[..], br"\", br"\\");
        }
        cell.insert(0, b'"');
        cell.push(b'"');
    }
}

/// A cell without its spaces and quotes, if it has no escapes.
fn unwrapped(written: &[u8]) -> Option<&[u8]> {
    let word = match written.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner,
        b"null" => return None,
        word => word,
    };
    memchr::memchr2(b'"', b'\\', word).is_none().then_some(word)
}

/// Gives a number so many decimals, or as many more as its value needs.
fn keep_decimals(number: &mut Vec<u8>, decimals: usize) {
    if number.iter().any(u8::is_ascii_alphabetic) {
        return;
    }
    let point = number.iter().position(|&byte| byte == b'.').unwrap_or(number.len());
    let needed = number[point..].iter().rposition(|byte| (b'1'..=b'9').contains(byte));
    match needed.unwrap_or(0).max(decimals) {
        0 => number.truncate(point),
        decimals => {
            number.resize(point + 1 + decimals, b'0');
            number[point] = b'.';
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_zeros_are_added_or_dropped() {
        for (number, decimals, expected) in [
            ("2.000", 0, "2"),
            ("20", 0, "20"),
            ("20", 2, "20.00"),
            ("2.500", 0, "2.5"),
            ("-2.125", 1, "-2.125"),
            ("1.5e10", 0, "1.5e10"),
        ] {
            let mut number = number.as_bytes().to_vec();
            super::keep_decimals(&mut number, decimals);
            assert_eq!(number, expected.as_bytes());
        }
    }
}
