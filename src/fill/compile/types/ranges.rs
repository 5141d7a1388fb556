//! The types that draw from a range: `INTEGER`, `DECIMAL`, `DATE`, `TIMESTAMP` and `LOGICAL`.

use super::{Site, Typed, is_number};
use crate::fill::compile::params::{self, MOST_DECIMALS, NUMBER_TYPES, Scale};
use crate::fill::compile::settings::Settings;
use crate::fill::plan::{Draw, Shape};
use crate::fill::script::Span;
use crate::fill::values::Extent;
use crate::fill::values::counter::Ladder;
use crate::fill::values::dates::MOMENT_LEN;
use crate::fill::values::distribution::Distribution;
use crate::fill::values::number::{Digits, Notation};
use crate::table::calendar::{Date, DateTime, Time};
use crate::table::{Decimal, Kind, Result};

const SECONDS_A_DAY: f64 = 86_400.0;
const ISO_DATE_LEN: usize = "YYYY-MM-DD".len();
const COMPACT_DATE_LEN: usize = "YYYYMMDD".len();

/// Whether a size comes before the two ends of a range.
pub fn starts_with_size(mut params: Span) -> bool {
    let [first, _, third, fourth] = [(); 4].map(|()| params.param());
    let has_three_numbers =
        !params::follows_range(third) || fourth.meaning(&NUMBER_TYPES).is_some();
    first.is_empty()
        || has_three_numbers && is_number(first) && first.text().len() < COMPACT_DATE_LEN
}

fn ends<'a>(params: &mut Span<'a>) -> Result<(Span<'a>, Span<'a>)> {
    Ok((params.need("the start of the range")?, params.need("the end of the range")?))
}

/// Numbers between two ends, which `read` gives as counts of the last decimal place.
fn numbers(
    (start, end): (Span, Span),
    read: impl Fn(Span) -> Result<i128>,
    mut notation: Notation,
    mut params: Span,
    size: Option<usize>,
    site: &Site,
) -> Result<Typed> {
    let (first, last) = (read(start)?, read(end)?);
    let (least, distance) = (first.min(last), first.abs_diff(last));
    let step = distance / u128::from(u64::MAX) + 1;
    let (ladder, span) = (Ladder { least, step: step as u64 }, (distance / step) as u64 + 1);
    notation.padding = params::padding(&mut params);
    let unit = 10u64.pow(notation.decimals.into()) as f64 / step as f64;
    let position =
        |mean: Span| Ok(mean.number::<f64>("a number")? * unit - least as f64 / step as f64);
    let distribution = params::distribution(params, &Scale { position: &position, unit, span })?;
    Ok(Typed::numbers(ladder, span, notation, size, site, Draw::Random(distribution, site.stream)))
}

/// `INTEGER;size;start;end;type;padding;distribution`.
pub fn integer(mut params: Span, size: Option<usize>, site: &Site) -> Result<Typed> {
    let ends = ends(&mut params)?;
    let digits = params::number_type(&mut params)?;
    numbers(ends, |end| params::integer(end, digits), Notation::plain(digits), params, size, site)
}

/// `DECIMAL;size;start;end;decimals;padding;distribution`.
pub fn decimal(mut params: Span, size: Option<usize>, site: &Site) -> Result<Typed> {
    let (start, end) = ends(&mut params)?;
    let written = if is_number(params.peek()) || params.peek().is_empty() {
        params.param().given()
    } else {
        None
    };
    let shown = |end: Span| Decimal::parse(end.folded()).map_or(0, Decimal::scale);
    let decimals = written.map_or(Ok(shown(start).max(shown(end)).min(MOST_DECIMALS)), decimals)?;
    let notation = Notation { decimals, ..Notation::plain(Digits::DECIMAL) };
    let typed =
        numbers((start, end), |end| params::units(end, decimals), notation, params, size, site)?;
    check_point_fits(decimals, size.into_iter().chain(site.size).min(), start).map(|()| typed)
}

pub fn decimals(written: Span) -> Result<u8> {
    let decimals = written.as_number().filter(|&decimals| decimals <= MOST_DECIMALS);
    decimals.ok_or_else(|| {
        written.error(format!("{written} is not a number of decimals from 0 to {MOST_DECIMALS}"))
    })
}

pub fn check_point_fits(decimals: u8, size: Option<usize>, place: Span) -> Result<()> {
    let least = usize::from(decimals) + "0.".len();
    match decimals > 0 && size.is_some_and(|size| size < least) {
        true => Err(place.error(format!("{decimals} decimals need a size of {least} or more"))),
        false => Ok(()),
    }
}

/// The characters of a typed date that has `size` for itself: it drops its hyphens if it must.
pub fn date_len(size: Option<usize>, place: Span) -> Result<usize> {
    let fitting = [ISO_DATE_LEN, COMPACT_DATE_LEN]
        .into_iter()
        .find(|&len| size.is_none_or(|size| size >= len));
    fitting.ok_or_else(|| place.error(format!("a date needs a size of {COMPACT_DATE_LEN} or more")))
}

/// `DATE;size;first;last;format;distribution`.
pub fn date(
    mut params: Span,
    size: Option<usize>,
    site: &Site,
    settings: &Settings,
) -> Result<Typed> {
    let (start, end) = ends(&mut params)?;
    let first = settings.day(start)?;
    let days_to = |day: Date| day.duration_since(first).as_hours() / 24;
    let span = params::span(0, days_to(settings.day(end)?).into(), end)?;
    let format =
        if params::starts_distribution(params.peek()) { None } else { params.param().given() };
    let pattern = format.map(|format| settings.pattern(format, site.place)).transpose()?;
    let position = |mean: Span| Ok(days_to(settings.day(mean)?) as f64);
    let distribution =
        params::distribution(params, &Scale { position: &position, unit: 1.0, span })?;
    let draw = Draw::Random(distribution, site.stream);
    if let Some(pattern) = pattern {
        let extent = pattern.extent();
        return Ok(
            Typed::text(Shape::FormattedDay(first, pattern), draw, span, extent).cut_to(size)
        );
    }
    let len = date_len(size.into_iter().chain(site.size).min(), start)?;
    Ok(Typed {
        kind: Kind::Date,
        ..Typed::text(Shape::Day(first, len), draw, span, Extent::ascii(len))
    })
}

/// `TIMESTAMP;size;first;last;distribution`, or `TIMESTAMP;size;first;STEP;seconds;jitter`.
pub fn timestamp(
    mut params: Span,
    size: Option<usize>,
    site: &Site,
    settings: &Settings,
) -> Result<Typed> {
    let (start, end) = ends(&mut params)?;
    if size.into_iter().chain(site.size).any(|size| size < MOMENT_LEN) {
        return Err(start.error(format!("a timestamp needs a size of {MOMENT_LEN} or more")));
    }
    let first = settings.moment(start, Time::MIN)?;
    let seconds_to = |moment: DateTime| moment.duration_since(first).as_secs();
    let last = if end.is("STEP") { DateTime::MAX } else { settings.moment(end, Time::MAX)? };
    let span = params::span(0, seconds_to(last).into(), end)?;
    let draw = if end.is("STEP") {
        let seconds =
            |written: Span| written.number::<u32>("a whole number of seconds").map(u64::from);
        let step = seconds(params.need("the step in seconds")?)?;
        let jitter = params.param().given().map_or(Ok(0), seconds)?;
        params.finish().map(|()| Draw::Rising { step, jitter, stream: site.stream })?
    } else {
        let position = |at: Span| Ok(seconds_to(settings.moment(at, Time::MIN)?) as f64);
        let scale = Scale { position: &position, unit: SECONDS_A_DAY, span };
        Draw::Random(params::distribution(params, &scale)?, site.stream)
    };
    let moments = Typed::text(Shape::Moment(first), draw, span, Extent::ascii(MOMENT_LEN));
    Ok(Typed { kind: Kind::DateTime, ..moments })
}

/// `LOGICAL;percent`.
pub fn logical(mut params: Span, site: &Site) -> Result<Typed> {
    let chance = params.param().given().map(params::chance).transpose()?;
    params.finish()?;
    let distribution =
        chance.map(|chance| Distribution::Weighted(vec![chance.0, 1.0])).unwrap_or_default();
    let letters = ["T", "F"].map(String::from).into();
    Ok(Typed {
        kind: Kind::Logical,
        ..Typed::texts(&letters, None, Draw::Random(distribution, site.stream))
    })
}
