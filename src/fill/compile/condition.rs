//! The four conditions.

use super::Compiler;
use super::outline::When;
use crate::fill::plan::{FieldId, Gate, Match, Piece, Shape, Test};
use crate::fill::script::{Span, fold};
use crate::fill::values::counter::Face;
use crate::fill::values::number::Digits;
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

/// The numbers between two ends, if the field has `digits` of its own and both are written in them.
fn counts(first: &str, last: &str, digits: Option<Digits>) -> Option<Match> {
    let digits = digits?;
    let (first, last) = (digits.parse_signed(first)?, digits.parse_signed(last)?);
    Some(Match::Counts(digits, first.min(last), first.max(last)))
}

fn single(value: &str, is_quoted: bool, digits: Option<Digits>) -> Match {
    match Decimal::parse(value) {
        Some(number) if !is_quoted => {
            counts(&fold(value), &fold(value), digits).unwrap_or(Match::Numbers(number, number))
        }
        _ if is_quoted => Match::Exactly(value.trim_matches(' ').into()),
        _ => Match::Loosely(fold(value)),
    }
}

fn value_or_range(mut written: Span, digits: Option<Digits>) -> Result<Match> {
    if !written.has('&') {
        return Ok(single(&written.value(), written.is_quoted(), digits));
    }
    let (first, last) = (written.take("&").folded(), written.folded());
    if let Some(counts) = counts(&first, &last, digits) {
        return Ok(counts);
    }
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
    /// The number type of a field that is one number, and not a decimal one.
    fn digits_of(&self, id: FieldId) -> Option<Digits> {
        let content = &self.plan.field(id).content;
        match content.pieces() {
            [Piece { shape: Shape::Face(Face::Numbers(_, notation)), .. }] => {
                Some(notation.digits).filter(|&digits| digits != Digits::DECIMAL)
            }
            _ => self.digits_of(content.key()?),
        }
    }

    /// Compiles a percentage, or a condition on a field of `table`.
    pub(super) fn gate(&self, when: When, table: usize, stream: Stream) -> Result<Gate> {
        let (field, mut condition, wanted) = match when {
            When::Random(chance) if chance == Chance::CERTAIN => return Ok(Gate::Open),
            When::Random(chance) => return Ok(Gate::Random(chance, stream.named("gate"))),
            When::Tested { field, condition, wanted } => (field, condition, wanted),
        };
        let id @ FieldId { field, .. } = self.field_of(table, field)?;
        let digits = self.digits_of(id);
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
                        .map(|(value, quoted)| single(value, quoted, digits))
                        .collect(),
                )
            }
            Kind::Value => {
                condition.given().ok_or_else(|| condition.error("the values are missing"))?;
                Test::AnyOf(
                    condition
                        .split(";")
                        .map(|it| value_or_range(it, digits))
                        .collect::<Result<_>>()?,
                )
            }
        };
        Ok(Gate::Tested { field, test, wanted: wanted != matches!(kind, Kind::NoData) })
    }
}
