//! The four conditions.

use super::Compiler;
use super::outline::When;
use crate::fill::plan::{Gate, Match, Test};
use crate::fill::script::{Span, fold};
use crate::fill::values::random::{Chance, Stream};
use crate::table::{Decimal, Result};

#[derive(Clone, Copy)]
enum Kind {
    Choice,
    Data,
    NoData,
    Value,
}

const KINDS: [(&str, Kind); 4] = [
    ("CHOICE", Kind::Choice),
    ("DATA", Kind::Data),
    ("NO DATA", Kind::NoData),
    ("VALUE", Kind::Value),
];

fn single(value: &str, is_quoted: bool) -> Match {
    match Decimal::parse(value) {
        Some(number) if !is_quoted => Match::Numbers(number, number),
        _ if is_quoted => Match::Exactly(value.trim_matches(' ').into()),
        _ => Match::Loosely(fold(value)),
    }
}

fn value_or_range(mut written: Span) -> Result<Match> {
    if !written.has('&') {
        return Ok(single(&written.value(), written.is_quoted()));
    }
    let (first, last) = (written.take("&").folded(), written.folded());
    let is_alike = !first.is_empty() && first.chars().count() == last.chars().count();
    match (Decimal::parse(&first), Decimal::parse(&last)) {
        (Some(first), Some(last)) => Ok(Match::Numbers(first.min(last), first.max(last))),
        _ if is_alike && first <= last => Ok(Match::Texts(first, last)),
        _ => Err(written.error(
            "a range is two numbers, or two texts of one length in order; \
             put a value that has & in double quotes",
        )),
    }
}

impl Compiler<'_> {
    /// Compiles a percentage, or a condition on a field of `table`.
    pub(super) fn gate(&self, when: When, table: usize, stream: Stream) -> Result<Gate> {
        let (field, mut condition, wanted) = match when {
            When::Random(chance) if chance == Chance::CERTAIN => return Ok(Gate::Open),
            When::Random(chance) => return Ok(Gate::Random(chance, stream.named("gate"))),
            When::Tested { field, condition, wanted } => (field, condition, wanted),
        };
        let field = self.field_of(table, field)?.field;
        let kind = condition.param().one_of("a condition", &KINDS)?;
        let test = match kind {
            Kind::Data | Kind::NoData => condition.finish().map(|()| Test::HasData)?,
            Kind::Choice => {
                let list = self.choice(condition.param())?;
                condition.finish()?;
                let quoted = list.quoted.iter().copied().chain(std::iter::repeat(false));
                Test::AnyOf(
                    list.values
                        .iter()
                        .zip(quoted)
                        .map(|(value, quoted)| single(value, quoted))
                        .collect(),
                )
            }
            Kind::Value => {
                condition.given().ok_or_else(|| condition.error("the values are missing"))?;
                Test::AnyOf(condition.split(";").map(value_or_range).collect::<Result<_>>()?)
            }
        };
        Ok(Gate::Tested { field, test, wanted: wanted != matches!(kind, Kind::NoData) })
    }
}
