//! The field types.

mod computed;
mod pattern;
mod ranges;
mod realistic;
mod sequences;

use std::sync::Arc;

use super::{Compiler, params};
use crate::fill::plan::{Draw, FieldId, Piece, Shape};
use crate::fill::script::Span;
use crate::fill::values::Extent;
use crate::fill::values::counter::{Face, Ladder};
use crate::fill::values::distribution::Distribution;
use crate::fill::values::lifelike::Part;
use crate::fill::values::number::{Notation, Padding};
use crate::fill::values::random::Stream;
use crate::fill::values::words::{Case, Style, Words};
use crate::table::{Kind, Result};

pub use pattern::parse as parse_pattern;
pub use sequences::Pick;

/// The size of a `TEXT` or `EXPRESSION` when neither it nor its field has one.
const USUAL_SIZE: usize = 20;

/// Where a field type stands.
#[derive(Clone, Copy)]
pub struct Site {
    pub field: FieldId,
    /// Its position in the chain.
    pub piece: usize,
    /// The place of the statement in the script.
    pub place: usize,
    /// The size of the field, and what the other types leave of it.
    pub size: Option<usize>,
    pub left: Option<usize>,
    pub is_alone: bool,
    /// Whether the field's condition rests on a counter.
    pub tests_counter: bool,
    pub stream: Stream,
}

/// A compiled field type, and the kind of field that it makes when it stands alone.
pub struct Typed {
    pub piece: Piece,
    pub extent: Extent,
    pub kind: Kind,
    pub decimals: u8,
}

impl Typed {
    fn text(shape: Shape, draw: Draw, span: u64, extent: Extent) -> Self {
        Self {
            piece: Piece { shape, draw, span, cut: None },
            extent,
            kind: Kind::Text,
            decimals: 0,
        }
    }

    fn cut_to(mut self, size: Option<usize>) -> Self {
        self.piece.cut = size.filter(|&size| size < self.extent.longest);
        self
    }

    /// One of `texts`, cut to `size`.
    fn texts(texts: &Arc<[String]>, size: Option<usize>, draw: Draw) -> Self {
        let cut = |size| texts.iter().map(|text| text.chars().take(size).collect()).collect();
        let texts = size
            .filter(|&size| texts.iter().any(|text| text.len() > size))
            .map_or_else(|| texts.clone(), cut);
        let (span, extent) = (texts.len() as u64, Extent::of_texts(&texts));
        Self::text(Shape::Face(Face::Texts(texts)), draw, span, extent)
    }

    fn literal(text: String, size: Option<usize>) -> Self {
        Self::texts(&[text].into(), size, Draw::Fixed(0))
    }

    /// One of `span` numbers of a ladder, in a `notation` that has no width yet.
    fn numbers(
        ladder: Ladder,
        span: u64,
        mut notation: Notation,
        size: Option<usize>,
        site: &Site,
        draw: Draw,
    ) -> Self {
        let natural = Face::Numbers(ladder, Notation { padding: Padding::None, ..notation })
            .extent(span)
            .longest;
        let width = size.or(site.size.filter(|_| site.is_alone)).unwrap_or(natural);
        notation.width = width.min(site.size.unwrap_or(width));
        let face = Face::Numbers(ladder, notation);
        let extent = face.extent(span);
        let number = Self::text(Shape::Face(face), draw, span, extent);
        if notation.is_numeric() {
            Self { kind: Kind::Numeric, decimals: notation.decimals, ..number }
        } else {
            number
        }
    }
}

#[derive(Clone, Copy)]
enum Type {
    Choice,
    Count,
    CountSet,
    Date,
    DateTime,
    Decimal,
    Expression,
    Integer,
    Logical,
    Luhn,
    Pattern,
    Person,
    Phrase(Part),
    Place,
    Project,
    Table,
    Text,
    Timestamp,
    Uuid,
}

const TYPES: [(&str, Type); 20] = [
    ("CHOICE", Type::Choice),
    ("COMPANY", Type::Phrase(Part::Company)),
    ("COUNT", Type::Count),
    ("COUNT SET", Type::CountSet),
    ("DATE", Type::Date),
    ("DATETIME", Type::DateTime),
    ("DECIMAL", Type::Decimal),
    ("EXPRESSION", Type::Expression),
    ("INTEGER", Type::Integer),
    ("LOGICAL", Type::Logical),
    ("LUHN", Type::Luhn),
    ("PATTERN", Type::Pattern),
    ("PERSON", Type::Person),
    ("PLACE", Type::Place),
    ("PROJECT", Type::Project),
    ("SENTENCE", Type::Phrase(Part::Sentence)),
    ("TABLE", Type::Table),
    ("TEXT", Type::Text),
    ("TIMESTAMP", Type::Timestamp),
    ("UUID", Type::Uuid),
];
const STYLES: [(&str, Style); 4] = [
    ("FREE", Style::Free),
    ("NAME", Style::Name),
    ("ALPHA", Style::Alpha),
    ("ALPHANUM", Style::Alphanumeric),
];
const CASES: [(&str, Case); 6] = [
    ("U", Case::Upper),
    ("L", Case::Lower),
    ("M", Case::Mixed),
    ("UPPER", Case::Upper),
    ("LOWER", Case::Lower),
    ("MIXED", Case::Mixed),
];

fn is_number(param: Span) -> bool {
    !param.is_quoted() && param.as_number::<i64>().is_some()
}

/// Removes the size that `params` start with. It may be left empty, or left out with its semicolon.
fn leading_size(params: &mut Span) -> Result<Option<usize>> {
    if is_number(params.peek()) || params.peek().is_empty() {
        params::size(params.param())
    } else {
        Ok(None)
    }
}

/// Whether a type takes whatever room it is given.
pub fn is_elastic(mut written: Span) -> bool {
    matches!(written.param().meaning(&TYPES), Some(Type::Text | Type::Expression))
        && !is_number(written.peek())
}

impl Compiler<'_> {
    pub(super) fn field_type(&mut self, mut params: Span, site: &Site) -> Result<Typed> {
        if params.is_quoted() {
            let literal = Typed::literal(params.param().value(), None);
            return params.finish().map(|()| literal);
        }
        let name = params.param();
        let kind = name.one_of("a field type", &TYPES)?;
        let has_size = match kind {
            Type::Integer | Type::Decimal | Type::Date | Type::Timestamp => {
                ranges::starts_with_size(params)
            }
            Type::Logical => params.has(';'),
            _ => true,
        };
        let size = if has_size { leading_size(&mut params)? } else { None };
        match kind {
            Type::Choice => self.choice_type(params, size, site),
            Type::Table => self.table_type(params, size, site),
            Type::Count => self.count_type(params, size, site),
            Type::CountSet => self.count_set_type(params, size, site),
            Type::Integer => ranges::integer(params, size, site),
            Type::Decimal => ranges::decimal(params, size, site),
            Type::Logical => ranges::logical(params, site),
            Type::Date => ranges::date(params, size, site, &self.settings),
            Type::Timestamp => ranges::timestamp(params, size, site, &self.settings),
            Type::Person => self.shared_part(params, realistic::OF_PERSON, size, site),
            Type::Place => self.shared_part(params, realistic::OF_PLACE, size, site),
            Type::Phrase(part) => self.lifelike(params, part, size, site, site.stream),
            Type::Pattern => realistic::pattern(params, size, site),
            Type::Uuid => realistic::uuid(params, size, site),
            Type::Luhn => realistic::check_digit(name, params, site),
            Type::Expression => {
                self.expression_type(params, size.or(site.left).unwrap_or(USUAL_SIZE), site)
            }
            Type::Text => text(params, size.or(site.left).unwrap_or(USUAL_SIZE), site),
            Type::DateTime => Ok(Typed::literal(self.settings.datetime(params, site.place)?, size)),
            Type::Project => {
                let project = self.settings.project.at(site.place).cloned();
                params.finish()?;
                Ok(Typed::literal(
                    project.ok_or_else(|| name.error("the script has no @PROJECT text"))?,
                    size,
                ))
            }
        }
    }
}

/// `TEXT;size;type;case;"pad"`.
fn text(mut params: Span, size: usize, site: &Site) -> Result<Typed> {
    let written = params.param();
    let style =
        (!written.is_quoted()).then(|| written.one_of("a type of text", &STYLES)).transpose()?;
    let case = match params.is_quoted() {
        true => None,
        false => {
            params.param().given().map(|case| case.one_of("a letter case", &CASES)).transpose()?
        }
    };
    let (case, pad) = (case.unwrap_or(Case::Mixed), params.param().value());
    params.finish()?;
    let Some(style) = style else {
        let text = case.apply(&written.value());
        return Ok(Typed::literal(
            text.chars().chain(pad.chars().cycle()).take(size).collect(),
            None,
        ));
    };
    let words = Words::new(style, case, size, &pad);
    let extent = words.extent();
    Ok(Typed::text(
        Shape::Words(words, site.stream),
        Draw::Random(Distribution::Uniform, site.stream),
        1,
        extent,
    ))
}
