//! The table of operators and functions that need all their arguments.

use std::cmp::Ordering;

use super::arguments::Arguments;
use super::compare::{compare, unpadded};
use super::{arithmetic, dates, regex, text};
use crate::table::{Family, Result, Value};

type Body = for<'v, 'a> fn(Arguments<'v, 'a>) -> Result<Value<'a>>;

#[derive(Debug)]
pub struct Function {
    /// Its spellings, with spaces between.
    names: &'static str,
    /// `None` takes any type, blanks included.
    pub parameters: &'static [Option<Family>],
    pub result: Family,
    body: Body,
}

impl Function {
    pub fn named(name: &str) -> impl Iterator<Item = &'static Self> {
        FUNCTIONS.iter().filter(move |function| function.names.split(' ').any(|own| own == name))
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.iter().flat_map(|function| function.names.split(' '))
    }

    /// Its first spelling.
    pub fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// A blank number, date or logical makes the result blank.
    #[inline]
    pub fn call<'a>(&self, arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
        let mut pairs = self.parameters.iter().zip(arguments.values);
        if pairs.any(|(family, value)| family.is_some() && matches!(value, Value::Blank)) {
            return Ok(if self.result == Family::Text { Value::text("") } else { Value::Blank });
        }
        (self.body)(arguments)
    }
}

fn is_blank<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    Ok(Value::Logical(unpadded(arguments.values[0]).is_blank()))
}

fn extreme<'a, const GREATEST: bool>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let [left, right, _] = *arguments.values;
    Ok(if (compare(left, right) == Some(Ordering::Less)) == GREATEST { right } else { left })
}

const fn function(
    names: &'static str,
    parameters: &'static [Option<Family>],
    result: Family,
    body: Body,
) -> Function {
    Function { names, parameters, result, body }
}

const ANY: Option<Family> = None;
const TEXT: Option<Family> = Some(Family::Text);
const NUMBER: Option<Family> = Some(Family::Number);
const DATE: Option<Family> = Some(Family::Date);

/// Of those that share a name, the first that fits is taken.
static FUNCTIONS: &[Function] = {
    use Family::{Date, Logical, Number, Text};
    &[
        function("+", &[NUMBER, NUMBER], Number, arithmetic::add),
        function("+", &[TEXT, TEXT], Text, text::concat),
        function("+", &[DATE, NUMBER], Date, dates::add_days::<1>),
        function("-", &[NUMBER, NUMBER], Number, arithmetic::subtract),
        function("-", &[DATE, NUMBER], Date, dates::add_days::<-1>),
        function("-", &[DATE, DATE], Number, dates::days_between),
        function("*", &[NUMBER, NUMBER], Number, arithmetic::multiply),
        function("/", &[NUMBER, NUMBER], Number, arithmetic::divide),
        function("% mod", &[NUMBER, NUMBER], Number, arithmetic::remainder),
        function("^ power pow", &[NUMBER, NUMBER], Number, arithmetic::power),
        function("abs", &[NUMBER], Number, arithmetic::abs),
        function("round", &[NUMBER], Number, arithmetic::round),
        function("round", &[NUMBER, NUMBER], Number, arithmetic::round),
        function("int trunc", &[NUMBER], Number, arithmetic::to_whole::<0>),
        function("floor", &[NUMBER], Number, arithmetic::to_whole::<-1>),
        function("ceil ceiling", &[NUMBER], Number, arithmetic::to_whole::<1>),
        function("sqrt", &[NUMBER], Number, |it| arithmetic::in_doubles(&it, f64::sqrt)),
        function("exp", &[NUMBER], Number, |it| arithmetic::in_doubles(&it, f64::exp)),
        function("ln", &[NUMBER], Number, |it| arithmetic::in_doubles(&it, f64::ln)),
        function("log10", &[NUMBER], Number, |it| arithmetic::in_doubles(&it, f64::log10)),
        function("min least", &[NUMBER, NUMBER], Number, extreme::<false>),
        function("min least", &[DATE, DATE], Date, extreme::<false>),
        function("min least", &[TEXT, TEXT], Text, extreme::<false>),
        function("max greatest", &[NUMBER, NUMBER], Number, extreme::<true>),
        function("max greatest", &[DATE, DATE], Date, extreme::<true>),
        function("max greatest", &[TEXT, TEXT], Text, extreme::<true>),
        function("isblank isnull empty", &[ANY], Logical, is_blank),
        function("|| concat", &[ANY, ANY], Text, text::concat),
        function("text str", &[ANY], Text, text::concat),
        function("text", &[NUMBER, NUMBER], Text, text::with_decimals),
        function("str", &[NUMBER, NUMBER], Text, text::right_aligned),
        function("str", &[NUMBER, NUMBER, NUMBER], Text, text::right_aligned),
        function("number val", &[TEXT], Number, text::to_number),
        function("length len", &[TEXT], Number, text::length),
        function("upper", &[TEXT], Text, text::upper),
        function("lower", &[TEXT], Text, text::lower),
        function("proper", &[TEXT], Text, text::proper),
        // What `ilike` does to both sides.
        function("~", &[TEXT], Text, text::caseless),
        function("fold", &[TEXT], Text, text::fold),
        function("trim alltrim", &[TEXT], Text, text::trim::<true, true>),
        function("ltrim", &[TEXT], Text, text::trim::<true, false>),
        function("rtrim", &[TEXT], Text, text::trim::<false, true>),
        function("left", &[TEXT, NUMBER], Text, text::left),
        function("right", &[TEXT, NUMBER], Text, text::right),
        function("substr substring", &[TEXT, NUMBER], Text, text::substring),
        function("substr substring", &[TEXT, NUMBER, NUMBER], Text, text::substring),
        function("split_part", &[TEXT, TEXT, NUMBER], Text, text::split_part),
        function("replace strtran", &[TEXT, TEXT, TEXT], Text, text::replace),
        function("repeat replicate", &[TEXT, NUMBER], Text, text::repeat),
        function("lpad padl", &[ANY, NUMBER], Text, text::pad::<true>),
        function("lpad padl", &[ANY, NUMBER, TEXT], Text, text::pad::<true>),
        function("rpad padr", &[ANY, NUMBER], Text, text::pad::<false>),
        function("rpad padr", &[ANY, NUMBER, TEXT], Text, text::pad::<false>),
        function("chr", &[NUMBER], Text, text::character),
        function("instr", &[TEXT, TEXT], Number, |it| Ok(text::position(it.text(0), it.text(1)))),
        function("at", &[TEXT, TEXT], Number, |it| Ok(text::position(it.text(1), it.text(0)))),
        function("contains", &[TEXT, TEXT], Logical, |it| Ok(text::has(it.text(0), it.text(1)))),
        function("$", &[TEXT, TEXT], Logical, text::is_within),
        function("startswith", &[TEXT, TEXT], Logical, text::starts_with),
        function("endswith", &[TEXT, TEXT], Logical, text::ends_with),
        function("like", &[TEXT, TEXT], Logical, text::like),
        function("like", &[TEXT, TEXT, TEXT], Logical, text::like),
        function("matches", &[TEXT, TEXT], Logical, regex::matches),
        function("regex_extract", &[TEXT, TEXT], Text, regex::extract),
        function("regex_extract", &[TEXT, TEXT, NUMBER], Text, regex::extract),
        function("regex_extract", &[TEXT, TEXT, TEXT], Text, regex::extract),
        function("regex_replace", &[TEXT, TEXT, TEXT], Text, regex::replace),
        function("parse_date", &[TEXT, TEXT], Date, dates::from_format),
        // Text input may have found the dates by itself.
        function("parse_date", &[DATE, TEXT], Date, |it| Ok(it.values[0])),
        function("format_date", &[DATE, TEXT], Text, dates::formatted),
        function("add_seconds", &[DATE, NUMBER], Date, dates::add_seconds),
        function("date", &[DATE], Date, dates::day_of),
        function("date stod", &[TEXT], Date, dates::from_text),
        function("date", &[NUMBER, NUMBER, NUMBER], Date, dates::from_parts),
        function("dtos", &[DATE], Text, dates::digits),
        function("add_months gomonth", &[DATE, NUMBER], Date, dates::add_months),
        function("year", &[DATE], Number, |it| dates::part(&it, |at| at.year())),
        function("month", &[DATE], Number, |it| dates::part(&it, |at| at.month())),
        function("day", &[DATE], Number, |it| dates::part(&it, |at| at.day())),
        function("hour", &[DATE], Number, |it| dates::part(&it, |at| at.hour())),
        function("minute", &[DATE], Number, |it| dates::part(&it, |at| at.minute())),
        function("second", &[DATE], Number, |it| dates::part(&it, |at| at.second())),
        function("weekday", &[DATE], Number, dates::weekday),
    ]
};
