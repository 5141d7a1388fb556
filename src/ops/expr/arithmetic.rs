//! Numbers: exact decimals where they have the digits, and doubles where they were never exact.

use super::arguments::Arguments;
use crate::table::{Decimal, Error, Number, Result, Value, excerpt};

/// The decimals of a quotient, and the least that it has of significant digits.
const QUOTIENT_DIGITS: i64 = 18;
const DOUBLE_DIGITS: i64 = 16;
/// Past this many decimals, a result that no longer fits comes of quotients or doubles.
const MOST_EXACT_DECIMALS: usize = 14;

/// `exact` of the two arguments. If that has too many digits, `rough` serves for numbers that are
/// measurements or quotients, and it is an error for the rest.
#[inline]
fn combine<'a>(
    arguments: &Arguments,
    exact: impl Fn(Decimal, Decimal) -> Option<Decimal>,
    rough: impl Fn(f64, f64) -> f64,
) -> Result<Value<'a>> {
    let (left, right) = (arguments.number(0), arguments.number(1));
    match left.to_decimal().zip(right.to_decimal()).and_then(|(left, right)| exact(left, right)) {
        Some(result) => Ok(Value::decimal(result)),
        None if is_rough(left) || is_rough(right) => {
            finite(arguments, rough(left.to_f64(), right.to_f64()))
        }
        None => Err(failure(arguments, "needs more than 38 digits")),
    }
}

#[cold]
fn is_rough(number: Number) -> bool {
    matches!(number, Number::Double(_))
        || number.decimals_needed() > MOST_EXACT_DECIMALS
        || Value::Number(number).to_string().contains('e')
}

fn finite<'a>(arguments: &Arguments, result: f64) -> Result<Value<'a>> {
    if !result.is_finite() {
        return Err(failure(arguments, "has no finite result; if() can leave such values out"));
    }
    Ok(Value::double(result))
}

#[cold]
fn failure(arguments: &Arguments, reason: &str) -> Error {
    let given = arguments.values.iter().filter(|value| !value.is_blank());
    let given: Vec<_> = given.map(|value| excerpt(value.to_string())).collect();
    Error::data(format!("the calculation on {} {reason}", given.join(" and ")))
}

fn check_divisor(arguments: &Arguments) -> Result<()> {
    if arguments.number(1).to_decimal().is_some_and(|divisor| divisor.units() == 0) {
        return Err(Error::data("division by zero; A / nullif(B, 0) gives a blank instead"));
    }
    Ok(())
}

pub fn add<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    combine(&arguments, Decimal::checked_add, |left, right| left + right)
}

pub fn subtract<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    combine(&arguments, Decimal::checked_sub, |left, right| left - right)
}

pub fn multiply<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    combine(&arguments, Decimal::checked_mul, |left, right| left * right)
}

pub fn divide<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    check_divisor(&arguments)?;
    let (dividend, divisor) = (arguments.number(0), arguments.number(1));
    match dividend.to_decimal().and_then(|dividend| quotient(dividend, divisor.to_decimal()?)) {
        Some(quotient) => Ok(Value::decimal(quotient)),
        None => finite(&arguments, dividend.to_f64() / divisor.to_f64()),
    }
}

/// With [`QUOTIENT_DIGITS`], or as many as there is room for. `None` if a double would have more.
pub fn quotient(dividend: Decimal, divisor: Decimal) -> Option<Decimal> {
    let magnitude = |number: Decimal| {
        let digits = number.units().unsigned_abs().checked_ilog10().unwrap_or(0);
        i64::from(digits) - i64::from(number.scale())
    };
    let zeros = magnitude(divisor) - magnitude(dividend);
    let most = u8::try_from(QUOTIENT_DIGITS + zeros.max(0)).ok()?;
    let least = u8::try_from((DOUBLE_DIGITS + zeros).max(0)).ok()?;
    let quotient = (least..=most).rev().find_map(|scale| dividend.checked_div(divisor, scale));
    quotient.map(Decimal::trimmed)
}

pub fn remainder<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    check_divisor(&arguments)?;
    combine(&arguments, Decimal::checked_rem, |left, right| left % right)
}

pub fn power<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let (base, exponent) = (arguments.number(0), arguments.number(1));
    let exact = || {
        let (base, times) = (base.to_decimal()?, exponent.to_decimal()?.to_integer()?);
        (0..u8::try_from(times).ok()?)
            .try_fold(Decimal::new(1, 0), |power, _| power.checked_mul(base))
    };
    match exact() {
        Some(power) => Ok(Value::decimal(power)),
        None => finite(&arguments, base.to_f64().powf(exponent.to_f64())),
    }
}

pub fn abs<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let exact =
        |number: Decimal, _| Some(Decimal::new(number.units().checked_abs()?, number.scale()));
    combine(&arguments, exact, |number, _| number.abs())
}

pub fn round<'a>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let decimals = arguments.whole(1)?;
    let exact = |number: Decimal, _| match u8::try_from(decimals) {
        Ok(decimals) => number.rescale(decimals),
        Err(_) => {
            let unit = Decimal::new(10i128.checked_pow(u32::try_from(-decimals).ok()?)?, 0);
            number.checked_div(unit, 0)?.checked_mul(unit)
        }
    };
    let factor = 10f64.powi(decimals as i32);
    combine(&arguments, exact, |number, _| (number * factor).round() / factor)
}

/// Drops the decimals: downwards if `TOWARD` is -1, upwards if it is 1, and else toward zero.
pub fn to_whole<'a, const TOWARD: i128>(arguments: Arguments<'_, 'a>) -> Result<Value<'a>> {
    let exact = |number: Decimal, _| {
        let fraction = number.checked_rem(Decimal::new(1, 0))?;
        let step = if fraction.units().signum() == TOWARD { TOWARD } else { 0 };
        number.checked_sub(fraction)?.rescale(0)?.checked_add(Decimal::new(step, 0))
    };
    combine(&arguments, exact, |number, _| match TOWARD {
        -1 => number.floor(),
        1 => number.ceil(),
        _ => number.trunc(),
    })
}

pub fn in_doubles<'a>(arguments: &Arguments, function: fn(f64) -> f64) -> Result<Value<'a>> {
    finite(arguments, function(arguments.number(0).to_f64()))
}
