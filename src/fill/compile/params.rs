//! The parameters that several commands and field types share.

use crate::fill::script::Span;
use crate::fill::values::distribution::Distribution;
use crate::fill::values::number::{Digits, Padding};
use crate::fill::values::random::Chance;
use crate::table::{Decimal, Result};

/// The most characters in a field.
pub const LARGEST_SIZE: usize = 65_535;
/// Numbers in scripts have at most this many digits.
pub const MOST_DIGITS: u32 = 30;
pub const MOST_DECIMALS: u8 = 18;
const STEEPEST_ZIPF: f64 = 20.0;

pub const NUMBER_TYPES: [(&str, Digits); 11] = [
    ("B", Digits::BINARY),
    ("H", Digits::HEXADECIMAL),
    ("N", Digits::DECIMAL),
    ("O", Digits::OCTAL),
    ("T", Digits::LETTERS),
    ("BINARY", Digits::BINARY),
    ("HEX", Digits::HEXADECIMAL),
    ("HEXADECIMAL", Digits::HEXADECIMAL),
    ("NUMBER", Digits::DECIMAL),
    ("OCTAL", Digits::OCTAL),
    ("TEXT", Digits::LETTERS),
];
#[derive(Clone, Copy)]
enum Law {
    Normal,
    Zipf,
    Quantiles,
}

const LAWS: [(&str, Law); 3] =
    [("NORMAL", Law::Normal), ("ZIPF", Law::Zipf), ("QUANTILES", Law::Quantiles)];
const PADDINGS: [(&str, Padding); 2] = [("S", Padding::Spaces), ("Z", Padding::Zeros)];

/// Removes the next parameter if it is one of `keywords`, or is empty, and returns its meaning.
pub fn optional<T: Copy>(params: &mut Span, keywords: &[(&str, T)]) -> Option<T> {
    let meaning = params.peek().meaning(keywords);
    if meaning.is_some() || params.peek().is_empty() {
        params.param();
    }
    meaning
}

/// Whether a parameter is one of the words that may follow the ends of a range.
pub fn follows_range(param: Span) -> bool {
    param.is_empty()
        || param.meaning(&NUMBER_TYPES).is_some()
        || param.meaning(&PADDINGS).is_some()
        || starts_distribution(param)
}

pub fn starts_distribution(param: Span) -> bool {
    param.meaning(&LAWS).is_some()
}

/// Removes a number type, which is decimal unless one is written.
pub fn number_type(params: &mut Span) -> Result<Digits> {
    let next = params.peek();
    if !follows_range(next) && next.as_number::<i128>().is_none() {
        return next.one_of("a number type", &NUMBER_TYPES[..5]);
    }
    Ok(optional(params, &NUMBER_TYPES).unwrap_or(Digits::DECIMAL))
}

pub fn padding(params: &mut Span) -> Padding {
    optional(params, &PADDINGS).unwrap_or(Padding::None)
}

pub fn size(written: Span) -> Result<Option<usize>> {
    let read = |written: Span| {
        let size = written.as_number().filter(|size| (1..=LARGEST_SIZE).contains(size));
        size.ok_or_else(|| {
            written
                .error(format!("{written} is not a size; write a number from 1 to {LARGEST_SIZE}"))
        })
    };
    written.given().map(read).transpose()
}

/// A percentage, which is 100 if it is left empty.
pub fn chance(written: Span) -> Result<Chance> {
    let Some(written) = written.given() else { return Ok(Chance::CERTAIN) };
    let percent = written.folded().trim_end_matches('%').parse().ok();
    let percent = percent.filter(|percent: &f64| (0.0..=100.0).contains(percent));
    let wrong = || written.error(format!("{written} is not a percentage from 0 to 100"));
    Ok(Chance(percent.ok_or_else(wrong)? / 100.0))
}

/// A whole number: in decimal if it can be read so, and else in `digits`.
pub fn integer(written: Span, digits: Digits) -> Result<i128> {
    let number = written.as_number().or_else(|| digits.parse(&written.folded()));
    within_limit(number, written, "a whole number")
}

/// A number as a count of its last decimal place.
pub fn units(written: Span, decimals: u8) -> Result<i128> {
    let exact = |number: Decimal| number.rescale(decimals).filter(|scaled| *scaled == number);
    let units = Decimal::parse(written.folded()).and_then(exact).map(Decimal::units);
    within_limit(units, written, &format!("a number with up to {decimals} decimals"))
}

fn within_limit(number: Option<i128>, written: Span, what: &str) -> Result<i128> {
    match number {
        Some(number) if number.unsigned_abs() < 10u128.pow(MOST_DIGITS) => Ok(number),
        Some(_) => {
            Err(written.error(format!("{written} is past the limit of {MOST_DIGITS} digits")))
        }
        None => Err(written.error(format!("{written} is not {what}"))),
    }
}

/// How many numbers there are from `least` to `most`, which is written at `end`.
pub fn span(least: i128, most: i128, end: Span) -> Result<u64> {
    if most < least {
        return Err(end.error(format!(
            "the range ends at {end}, before it starts; put the smaller end first"
        )));
    }
    u64::try_from(most - least + 1)
        .map_err(|_| end.error(format!("the range is past the limit of {} values", u64::MAX)))
}

/// How a distribution's parameters relate to the values that it picks from.
pub struct Scale<'f> {
    /// The position of a value, counted from 0 at the first.
    pub position: &'f dyn Fn(Span) -> Result<f64>,
    /// How many values make a difference of one.
    pub unit: f64,
    pub span: u64,
}

impl Scale<'static> {
    /// For values that are known by their number, from 1.
    pub fn ordinal(span: u64) -> Self {
        Self {
            position: &|number| Ok(number.number::<f64>("a position, counted from 1")? - 1.0),
            unit: 1.0,
            span,
        }
    }
}

fn positive(written: Span, what: &str, most: f64) -> Result<f64> {
    let number = written.as_number().filter(|&number| number > 0.0 && number <= most);
    number.ok_or_else(|| written.error(format!("{written} is not {what}")))
}

/// Reads what is left of `params` as a distribution, which is even if nothing is.
pub fn distribution(mut params: Span, scale: &Scale) -> Result<Distribution> {
    let Some(name) = params.param().given() else {
        return params.finish().map(|()| Distribution::Uniform);
    };
    let place = |mean: Span| {
        let position =
            Some((scale.position)(mean)?).filter(|at| (0.0..scale.span as f64).contains(at));
        position.ok_or_else(|| mean.error(format!("the mean {mean} is outside the range")))
    };
    let distribution = match name.one_of("a distribution", &LAWS)? {
        Law::Normal => {
            let mean = params.param().given().map(place).transpose()?;
            let deviation =
                params.param().given().map(|it| positive(it, "a deviation above 0", f64::MAX));
            Distribution::Normal {
                mean,
                deviation: deviation.transpose()?.map(|it| it * scale.unit),
            }
        }
        Law::Zipf => {
            let what = format!("an exponent above 0 and up to {STEEPEST_ZIPF}");
            let exponent = params.param().given().map(|it| positive(it, &what, STEEPEST_ZIPF));
            Distribution::Zipf { exponent: exponent.transpose()?.unwrap_or(1.0) }
        }
        Law::Quantiles => {
            let mut cuts = Vec::new();
            while let Some(written) = params.param().given() {
                // The ends themselves may be missed by a rounding error.
                let (at, last) = ((scale.position)(written)?.round(), (scale.span - 1) as f64);
                let slack = last * 1e-9;
                if !(-slack..=last + slack).contains(&at) || cuts.last() > Some(&(at as u64)) {
                    return Err(written.error(format!(
                        "the quantile {written} is outside the range, or below the one before it"
                    )));
                }
                cuts.push(at as u64);
            }
            Distribution::Quantiles(cuts)
        }
    };
    params.finish().map(|()| distribution)
}

/// Reads a weight for each of `count` values.
pub fn weights(params: Span, count: usize) -> Result<Distribution> {
    let (mut totals, mut total) = (Vec::new(), 0.0);
    for written in params.split(";") {
        let weight = written
            .folded()
            .trim_end_matches('%')
            .parse::<f64>()
            .ok()
            .filter(|weight| (0.0..1e100).contains(weight));
        total += weight.ok_or_else(|| {
            written.error(format!("{written} is not a weight; write a number from 0 up"))
        })?;
        totals.push(total);
    }
    if totals.len() != count || total == 0.0 {
        return Err(params.error(format!(
            "the list has {count} values; give each a weight, and one at least above 0"
        )));
    }
    Ok(Distribution::Weighted(totals))
}
