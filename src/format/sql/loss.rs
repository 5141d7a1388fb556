//! What a column would do to a value without a word.

use bstr::ByteSlice;

use super::column::SqlColumn;
use super::profile::{self, Cell, Profile};
use super::sql_type::SqlType;
use crate::table::calendar;

/// A date or a time in any of the spellings that servers take, cut round its time of day.
struct Moment<'a> {
    before: &'a [u8],
    clock: &'a [u8],
    after: &'a [u8],
}

impl<'a> Moment<'a> {
    fn new(text: &'a [u8], sql_type: &SqlType) -> Self {
        let digits_before =
            |at: usize| text[..at].iter().rev().take_while(|it| it.is_ascii_digit()).count();
        let start = match text.find_byte(b':') {
            Some(colon) => colon - digits_before(colon),
            None if text.get(..10).and_then(calendar::parse_date).is_some() => {
                text.len() - text[10..].trim_start_with(|it| it == ' ' || it == 'T').len()
            }
            None if *sql_type == SqlType::Time => 0,
            None => text.len(),
        };
        let (before, rest) = text.split_at(start);
        let len = rest.iter().take_while(|it| it.is_ascii_digit() || b":.".contains(it)).count();
        Self { before, clock: &rest[..len], after: &rest[len..] }
    }

    /// Whether an offset or a name follows the time. A year, a half of the day or an era may.
    fn has_zone(&self) -> bool {
        self.after.fields_with(char::is_whitespace).any(|word| {
            let is_known =
                [b"am", b"pm", b"bc", b"ad"].iter().any(|it| word.eq_ignore_ascii_case(*it));
            let is_date = word[0].is_ascii_digit() && !word.iter().any(u8::is_ascii_alphabetic);
            !is_known && !is_date
        })
    }

    fn has_time(&self) -> bool {
        self.clock.iter().any(|digit| (b'1'..=b'9').contains(digit))
    }
}

/// Whether a number has no digit but zeros past the decimal place `place`.
fn ends_by(text: &[u8], place: i32) -> bool {
    let Some(number) = profile::number(text) else {
        // Money is also written with a sign and with commas.
        return profile::fraction_digits(text) <= place.max(0) as usize;
    };
    let mut whole = Vec::new();
    number.write_fixed(0, &mut whole);
    let tens = place.min(0).unsigned_abs() as usize;
    number.decimals_needed() <= place.max(0) as usize
        && whole.iter().rev().take(tens).all(|&digit| digit == b'0')
}

impl SqlColumn {
    /// How it would change `text` without a word, if it would.
    pub fn silent_loss(&self, text: &[u8]) -> Option<&'static str> {
        use SqlType::*;
        match self.sql_type {
            Date | Time | Timestamp | ZonedTimestamp => self.loss_of_time(text),
            Varchar(length) => (text.ends_with(b" ") && profile::characters(text) > length)
                .then_some("is too long"),
            _ if self.sql_type.is_number() => {
                let numbers = Profile::of(Cell::Text(text)).numbers;
                let fits = numbers.is_none_or(|it| it.fit(&self.sql_type, self.keeps_doubles))
                    && self.rounds_at.is_none_or(|place| ends_by(text, place));
                (!fits).then_some("has too many digits")
            }
            _ => None,
        }
    }

    fn loss_of_time(&self, text: &[u8]) -> Option<&'static str> {
        let moment = Moment::new(text, &self.sql_type);
        let is_too_fine = |digits| profile::fraction_digits(moment.clock) > digits;
        match self.sql_type {
            SqlType::Date | SqlType::Time | SqlType::Timestamp if moment.has_zone() => {
                Some("has a time zone")
            }
            SqlType::Time if moment.before.iter().any(u8::is_ascii_digit) => Some("has a date"),
            SqlType::Date => moment.has_time().then_some("has a time of day"),
            _ => self.second_digits.is_some_and(is_too_fine).then_some("has too fine a time"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zones_are_told_from_eras_years_and_halves_of_the_day() {
        let loss =
            |sql_type, text: &str| SqlColumn::new("c", sql_type).silent_loss(text.as_bytes());
        for text in [
            "2020-01-01 10:00 PST",
            "2020-01-01T10:00Z",
            "2020-01-01 Europe/Rome",
            "1/2/20 1:00-03",
        ] {
            assert_eq!(loss(SqlType::Timestamp, text), Some("has a time zone"), "{text}");
        }
        for text in
            ["0044-03-15 01:02:03.5 BC", "Jan 8 04:05:06 1999", "2020-01-01 1:00PM", "infinity"]
        {
            assert_eq!(loss(SqlType::Timestamp, text), None, "{text}");
        }
        assert_eq!(loss(SqlType::Time, "040506+08"), Some("has a time zone"));
        assert_eq!(loss(SqlType::Time, "-838:59:59"), None);
        assert_eq!(loss(SqlType::Date, "1/2/2020 10:00"), Some("has a time of day"));
        assert_eq!(loss(SqlType::Date, "2020-01-01 00:00:00"), None);
    }
}
