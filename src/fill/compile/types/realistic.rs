//! The types that look like real data: people, places, phrases, patterns and identifiers.

use super::{Site, Typed, pattern};
use crate::fill::compile::Compiler;
use crate::fill::plan::{Draw, Shape};
use crate::fill::script::{Span, fold};
use crate::fill::values::Extent;
use crate::fill::values::distribution::Distribution;
use crate::fill::values::identifiers::UUID_LEN;
use crate::fill::values::lexicon::ENGLISH;
use crate::fill::values::lifelike::{Lifelike, Part, SHORTEST_EMAIL};
use crate::fill::values::random::Stream;
use crate::table::Result;

pub const OF_PERSON: &[(&str, Part)] = &[
    ("FIRST", Part::First),
    ("LAST", Part::Last),
    ("FULL", Part::Full),
    ("EMAIL", Part::Email),
    ("PHONE", Part::Phone),
];
pub const OF_PLACE: &[(&str, Part)] = &[
    ("STREET", Part::Street),
    ("CITY", Part::City),
    ("POSTCODE", Part::Postcode),
    ("REGION", Part::Region),
    ("COUNTRY", Part::Country),
];

impl Compiler<'_> {
    /// `PERSON;size;part;label` or `PLACE;size;part;label`, given the parts that it has.
    pub(super) fn shared_part(
        &self,
        mut params: Span,
        parts: &[(&str, Part)],
        size: Option<usize>,
        site: &Site,
    ) -> Result<Typed> {
        let written = params.param();
        let part = written.one_of("a part", parts)?;
        let is_cramped = size.into_iter().chain(site.size).any(|size| size < SHORTEST_EMAIL);
        if part == Part::Email && is_cramped {
            return Err(written
                .error(format!("an e-mail address needs a size of {SHORTEST_EMAIL} or more")));
        }
        // No field has a name with a space, once it is folded.
        let table = self.randomness.named(&fold(&self.plan.tables[site.field.table].name));
        let stream = table.named("the person").named(&params.param().folded());
        self.lifelike(params, part, size, site, stream)
    }

    /// A part that is made from `stream`.
    pub(super) fn lifelike(
        &self,
        params: Span,
        part: Part,
        size: Option<usize>,
        site: &Site,
        stream: Stream,
    ) -> Result<Typed> {
        params.finish()?;
        let lexicon = self.settings.locale.at(site.place).copied().unwrap_or(&ENGLISH);
        let rule = Lifelike::new(part, lexicon, size.into_iter().chain(site.size).min(), stream);
        let (extent, rule) = (rule.extent(), rule.in_field(site.stream));
        Ok(Typed::text(Shape::Lifelike(rule), Draw::Fixed(0), 1, extent).cut_to(size))
    }
}

/// `PATTERN;size;"regular expression"`.
pub fn pattern(mut params: Span, size: Option<usize>, site: &Site) -> Result<Typed> {
    let written = params.need("the pattern")?;
    if !written.is_quoted() {
        return Err(written.error("a pattern goes in double quotes"));
    }
    params.finish()?;
    let template = pattern::parse(&written.value())
        .map_err(|reason| written.error(format!("the pattern cannot be used: {reason}")))?;
    let (extent, draw) = (template.extent(), Draw::Random(Distribution::Uniform, site.stream));
    Ok(Typed::text(Shape::Template(template, site.stream), draw, 1, extent).cut_to(size))
}

/// `UUID;size`.
pub fn uuid(params: Span, size: Option<usize>, site: &Site) -> Result<Typed> {
    params.finish()?;
    let extent = Extent::ascii(UUID_LEN);
    Ok(Typed::text(Shape::Uuid(site.stream), Draw::Fixed(0), 1, extent).cut_to(size))
}

/// `LUHN`, which is written at `name`.
pub fn check_digit(name: Span, params: Span, site: &Site) -> Result<Typed> {
    if site.piece == 0 {
        return Err(
            name.error("LUHN checks the digits before it, as in PATTERN;;\"\\d{15}\" + LUHN")
        );
    }
    params.finish().map(|()| Typed::text(Shape::CheckDigit, Draw::Fixed(0), 1, Extent::ascii(1)))
}
