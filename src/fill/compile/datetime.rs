//! Reading date and time formats, and the actions that shift a moment.

use super::params::LARGEST_SIZE;
use super::settings::Settings;
use crate::fill::script::{Span, fold, quoted_len};
use crate::fill::values::dates::{CODES, Part, Pattern};
use crate::table::Result;
use crate::table::calendar::{self, Date, DateTime, Time};

/// The most parts in a format.
const MOST_PARTS: usize = 1000;

/// The codes that stand for several others, and what `DATE` and `TIME` are unless a script sets them.
const COMPOUNDS: [(&str, &[&str]); 7] = [
    ("DMY", &["D0", ".", "M0", ".", "Y4"]),
    ("MDY", &["M0", ".", "D0", ".", "Y4"]),
    ("YMD", &["Y4", ".", "M0", ".", "D0"]),
    ("HMS12", &["H12", ":", "MIN", ":", "S", " ", "AM"]),
    ("HMS24", &["H24", ":", "MIN", ":", "S"]),
    ("DATE", &["YMD"]),
    ("TIME", &["HMS24"]),
];

fn starts_with_code(text: &str, code: &str) -> bool {
    text.get(..code.len()).is_some_and(|start| start.eq_ignore_ascii_case(code))
}

/// The code that `text` starts with: the longest that leaves a rest which can be read.
fn code_at(text: &str) -> Option<&'static str> {
    let codes = || CODES.iter().map(|(code, _)| *code).chain(COMPOUNDS.map(|(code, _)| code));
    let leaves_sense = |code: &&str| {
        let rest = &text[code.len()..];
        !rest.starts_with(char::is_alphanumeric) || codes().any(|next| starts_with_code(rest, next))
    };
    codes()
        .filter(|code| starts_with_code(text, code))
        .filter(leaves_sense)
        .max_by_key(|code| code.len())
}

/// Splits `D -3 ...` into its letter, its number and the rest.
fn action_at(actions: Span) -> Option<(char, i64, Span)> {
    let letter = actions.text().chars().next()?.to_ascii_uppercase();
    let amount = "YMDWHNS".contains(letter).then(|| actions.after(1))?;
    let signed = amount.after(usize::from(amount.text().starts_with(';')));
    let len = signed.text().find(|part: char| !part.is_ascii_digit() && !"+- \t".contains(part));
    let len = len.unwrap_or(signed.text().len());
    let (number, rest) = (signed.part(0, len).text().trim_end_matches('+'), signed.after(len));
    let rest = rest.after(usize::from(rest.text().starts_with([';', '&'])));
    Some((letter, fold(number).parse().ok()?, rest))
}

/// Applies a list of action codes.
fn shift(mut moment: DateTime, mut actions: Span) -> Result<DateTime> {
    while !actions.is_empty() {
        let (letter, amount, rest) = action_at(actions).ok_or_else(|| {
            actions.error(format!(
                "{actions} is not an action; write Y, M, D, W, H, N or S and a number, as in D -30"
            ))
        })?;
        let span = jiff::Span::new();
        let span = match letter {
            'Y' => span.try_years(amount),
            'M' => span.try_months(amount),
            'W' => span.try_weeks(amount),
            'D' => span.try_days(amount),
            'H' => span.try_hours(amount),
            'N' => span.try_minutes(amount),
            _ => span.try_seconds(amount),
        };
        let shifted =
            span.and_then(|span| moment.checked_add(span)).ok().filter(|moment| moment.year() > 0);
        moment = shifted.ok_or_else(|| actions.error("this leads outside the years 1 to 9999"))?;
        actions = rest;
    }
    Ok(moment)
}

impl Settings {
    /// The parts that a code stands for, in the statement at `place`. Anything else is literal.
    pub fn expand_code(&self, code: &str, place: usize) -> Pattern {
        let set = match code {
            "DATE" => self.date.at(place),
            "TIME" => self.time.at(place),
            _ => None,
        };
        if let Some(pattern) = set {
            pattern.clone()
        } else if let Some((_, codes)) = COMPOUNDS.iter().find(|(known, _)| *known == code) {
            Pattern(codes.iter().flat_map(|code| self.expand_code(code, place).0).collect())
        } else {
            let part = CODES.into_iter().find(|(known, _)| *known == code).map(|(_, part)| part);
            Pattern(vec![part.unwrap_or_else(|| Part::Literal(code.into()))])
        }
    }

    /// Reads a list of format codes.
    pub fn pattern(&self, mut format: Span, place: usize) -> Result<Pattern> {
        let mut pattern = Pattern::default();
        format.given().ok_or_else(|| {
            format.error("the format is missing; write codes such as Y4 \"-\" M0")
        })?;
        while let Some(first) = format.text().chars().next() {
            let len = if let Some(len) = quoted_len(format.text()) {
                pattern.0.push(Part::Literal(format.part(0, len).value().into()));
                len
            } else if let Some(code) = code_at(format.text()) {
                pattern.0.extend(self.expand_code(code, place).0);
                code.len()
            } else if first.is_ascii_punctuation() {
                pattern.0.extend(
                    (!",;&+".contains(first)).then(|| Part::Literal(format.text()[..1].into())),
                );
                1
            } else {
                let word = format.take(" ;\"");
                return Err(word.error(format!(
                    "{word} is not a date or time code; put text in double quotes"
                )));
            };
            if pattern.0.len() > MOST_PARTS || pattern.extent().room() > LARGEST_SIZE {
                return Err(format.error(format!(
                    "the format is past the limit of {MOST_PARTS} parts or {LARGEST_SIZE} bytes"
                )));
            }
            format = format.after(len);
        }
        Ok(pattern)
    }

    /// The text of `DATETIME`, given its format and actions.
    pub fn datetime(&self, mut params: Span, place: usize) -> Result<String> {
        let pattern = match params.take(";").given() {
            Some(format) => self.pattern(format, place)?,
            None => self.expand_code("DATE", place),
        };
        Ok(pattern.format(shift(self.now, params)?))
    }

    /// Reads one end of a range of moments. A whole day stands for its time `of_day`.
    pub fn moment(&self, written: Span, of_day: Time) -> Result<DateTime> {
        let text = written.value();
        if text.contains(':') {
            let wrong =
                || written.error(format!("{written} is not a moment; write YYYY-MM-DD HH:MM:SS"));
            calendar::parse_datetime(text.as_bytes()).ok_or_else(wrong)
        } else if action_at(written).is_some() {
            shift(self.now, written)
        } else {
            Ok(self.day(written)?.to_datetime(of_day))
        }
    }

    /// Reads one end of a range of days: a date, `TODAY`, or actions on today.
    pub fn day(&self, written: Span) -> Result<Date> {
        let actions = written.strip_keyword("TODAY").unwrap_or(written);
        if actions.is_empty() || action_at(actions).is_some() {
            return shift(self.now, actions).map(DateTime::date);
        }
        calendar::parse_date(written.folded().replace(['.', '/'], "-").as_bytes()).ok_or_else(
            || {
                written.error(format!(
                    "{written} is not a day; write YYYY-MM-DD, TODAY or an action such as Y -5"
                ))
            },
        )
    }
}
