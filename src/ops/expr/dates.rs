//! Functions on dates. A date meets a time of day as its midnight.

use jiff::Span;

use super::arguments::Arguments;
use super::arithmetic::quotient;
use super::compare::moment;
use crate::table::calendar::{self, Date, DateTime};
use crate::table::{Decimal, Error, Result, Value, excerpt};

/// Reads an ISO date, with or without a time, or eight digits.
pub fn parse(text: &[u8]) -> Result<Value<'static>> {
    let (text, date) = (text.trim_ascii(), calendar::parse_date(text.trim_ascii()));
    let value =
        date.map(Value::Date).or_else(|| calendar::parse_datetime(text).map(Value::DateTime));
    value.or(text.is_empty().then_some(Value::Blank)).ok_or_else(|| {
        Error::data(format!("{} is not a date; write it as YYYY-MM-DD", excerpt(text)))
    })
}

fn argument(arguments: &Arguments, index: usize) -> DateTime {
    moment(arguments.values[index]).unwrap_or_default()
}

fn shifted<'a>(arguments: &Arguments, span: Option<Span>) -> Result<Value<'a>> {
    let later = span.and_then(|span| argument(arguments, 0).checked_add(span).ok());
    match (later.filter(|later| later.year() >= 0), arguments.values[0]) {
        (Some(later), Value::Date(_)) => Ok(Value::Date(later.date())),
        (Some(later), _) => Ok(Value::DateTime(later)),
        (None, from) => Err(Error::data(format!(
            "moving {from} by {} leaves the years 0 to 9999",
            arguments.values[1]
        ))),
    }
}

pub fn add_days<'a, const SIGN: i64>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    shifted(&arguments, Span::new().try_days(SIGN * arguments.whole(1)?).ok())
}

pub fn add_months<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    shifted(&arguments, Span::new().try_months(arguments.whole(1)?).ok())
}

pub fn days_between<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    const MILLISECONDS_A_DAY: i64 = 86_400_000;
    let apart = argument(&arguments, 0).duration_since(argument(&arguments, 1)).as_millis() as i64;
    if apart % MILLISECONDS_A_DAY == 0 {
        return Ok(Value::decimal(apart / MILLISECONDS_A_DAY));
    }
    Ok(quotient(apart.into(), MILLISECONDS_A_DAY.into()).map_or(Value::Blank, Value::decimal))
}

pub fn day_of<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(Value::Date(argument(&arguments, 0).date()))
}

pub fn from_text<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    parse(arguments.text(0))
}

pub fn from_parts<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let (year, month, day) = (arguments.whole(0)?, arguments.whole(1)?, arguments.whole(2)?);
    let date =
        || Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok();
    let refuse = || Error::data(format!("there is no day {day} in month {month} of year {year}"));
    date().filter(|_| year >= 0).map(Value::Date).ok_or_else(refuse)
}

pub fn digits<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let digits = calendar::date_digits(argument(&arguments, 0).date());
    arguments.buffer.extend_from_slice(&digits);
    Ok(Value::text(arguments.buffer))
}

pub fn part<'a, T: Into<i64>>(arguments: &Arguments, pick: fn(DateTime) -> T) -> Result<Value<'a>> {
    Ok(Value::decimal(Decimal::from(pick(argument(arguments, 0)).into())))
}

pub fn weekday<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    part(&arguments, |moment| moment.weekday().to_monday_one_offset())
}
