//! The parts of a `@FIELD` statement, before any name in it is looked up.

use super::{Item, params};
use crate::fill::script::Span;
use crate::fill::values::random::Chance;
use crate::table::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Key,
    PrimaryForeign,
    SecondaryForeign,
    Data,
}

const ROLES: [(&str, Role); 4] = [
    ("KEY", Role::Key),
    ("PF-KEY", Role::PrimaryForeign),
    ("SF-KEY", Role::SecondaryForeign),
    ("DATA", Role::Data),
];
const VERBS: [(&str, bool); 2] = [("DO", true), ("SKIP", false)];

/// `db;field`.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub table: Span<'a>,
    pub field: Span<'a>,
}

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Chain { size: Option<usize>, types: Span<'a> },
    Parent { link: Link<'a>, least: u32, most: u32, distribution: Span<'a> },
    Foreign { link: Link<'a>, distribution: Span<'a>, only_earlier: bool },
}

/// Which records a field is filled in, or which parents have children.
#[derive(Clone, Copy)]
pub enum When<'a> {
    Random(Chance),
    Tested { field: Span<'a>, condition: Span<'a>, wanted: bool },
}

pub struct Outline<'a> {
    pub item: Item<'a>,
    pub name: String,
    pub source: Source<'a>,
    pub when: When<'a>,
    pub is_key: bool,
    /// Whether it says UNIQUE.
    pub is_unique: bool,
    pub is_nullable: bool,
}

fn link<'a>(params: &mut Span<'a>) -> Result<Link<'a>> {
    Ok(Link {
        table: params.need("the data base")?,
        field: params.need("the field of the data base")?,
    })
}

/// Removes `field;condition`.
fn tested<'a>(params: &mut Span<'a>, wanted: bool) -> Result<When<'a>> {
    let field = params.need("the field to test")?;
    Ok(When::Tested { field, condition: params.take(","), wanted })
}

/// Removes a distribution, if one comes next. A condition on a field of such a name is none.
fn distribution<'a>(params: &mut Span<'a>) -> Option<Span<'a>> {
    let mut rest = *params;
    let mut clause = rest.take(",");
    let is_named = params::starts_distribution(clause.param());
    let next = clause.given().unwrap_or(rest).peek();
    let is_tested = ["DATA", "NO DATA", "VALUE", "CHOICE"].iter().any(|it| next.is(it));
    (is_named && !is_tested).then(|| params.take(","))
}

/// Reads `db;field, min, max, % | field;condition, distribution`. The manual has a point after `min`.
fn parent(mut params: Span) -> Result<(Source, When)> {
    let link = link(&mut params)?;
    let (minimum, maximum) = (params.take(",;."), params.param());
    let read = |written: Span| {
        written.given().map(|it| it.number::<u32>("a number of records")).transpose()
    };
    let least = read(minimum)?.unwrap_or(1);
    let most = read(maximum)?.unwrap_or(least);
    params::span(least.into(), most.into(), maximum)?;
    let (mut when, mut skew) = (When::Random(Chance::CERTAIN), distribution(&mut params));
    if !params.text().starts_with(|first: char| first.is_alphabetic() || first == '"') {
        when = When::Random(params::chance(params.take(",;|"))?);
    }
    skew = skew.or_else(|| distribution(&mut params));
    if !params.is_empty() {
        let wanted = params::optional(&mut params, &VERBS).unwrap_or(true);
        when = tested(&mut params, wanted)?;
    }
    let distribution = skew.or_else(|| distribution(&mut params)).unwrap_or(params.part(0, 0));
    params.finish().map(|()| (Source::Parent { link, least, most, distribution }, when))
}

/// Removes `size, type + type`.
fn chain<'a>(params: &mut Span<'a>) -> Result<Source<'a>> {
    let size = params::size(params.param())?;
    Ok(Source::Chain { size, types: params.take(",") })
}

impl<'a> Outline<'a> {
    pub fn read(item: &Item<'a>) -> Result<Self> {
        let mut params = item.params;
        let role = params.param().one_of("a kind of field", &ROLES)?;
        let name = params.need("the field's name")?.new_name()?;
        let certain = When::Random(Chance::CERTAIN);
        let (source, when) = match role {
            Role::Key => (chain(&mut params)?, certain),
            Role::Data => {
                let when = When::Random(params::chance(params.param())?);
                (chain(&mut params)?, when)
            }
            Role::PrimaryForeign => parent(std::mem::replace(&mut params, item.params.part(0, 0)))?,
            Role::SecondaryForeign => (
                Source::Foreign {
                    link: link(&mut params)?,
                    distribution: params.part(0, 0),
                    only_earlier: false,
                },
                certain,
            ),
        };
        let is_key = matches!(role, Role::Key | Role::PrimaryForeign);
        let mut outline =
            Self { item: *item, name, source, when, is_key, is_unique: false, is_nullable: false };
        while !params.is_empty() {
            outline.read_clause(&mut params)?;
        }
        Ok(outline)
    }

    fn read_clause(&mut self, params: &mut Span<'a>) -> Result<()> {
        let word = params.peek();
        match (&mut self.source, word.meaning(&VERBS)) {
            (_, Some(wanted)) if !self.is_key && matches!(self.when, When::Random(_)) => {
                params.param();
                self.when = tested(params, wanted)?;
            }
            (_, Some(_)) => {
                return Err(word.error("a key takes no condition, and another field only one"));
            }
            _ if word.is("UNIQUE") || word.is_empty() => {
                self.is_unique |= !params.param().is_empty()
            }
            _ if word.is("NULL") => self.is_nullable = !params.param().is_empty(),
            (Source::Foreign { only_earlier, .. }, _) if word.is("EARLIER") => {
                *only_earlier = !params.param().is_empty()
            }
            (Source::Foreign { distribution, .. }, _) if params::starts_distribution(word) => {
                *distribution = params.take(",")
            }
            (Source::Foreign { .. }, _)
                if word.text().starts_with(|first: char| first.is_ascii_digit()) =>
            {
                self.when = When::Random(params::chance(params.param())?);
            }
            _ => {
                let advice = "a type's parameters are separated by semicolons";
                return Err(word.error(format!("{word} is not DO, SKIP, UNIQUE or NULL; {advice}")));
            }
        }
        Ok(())
    }

    pub fn is_parent_key(&self) -> bool {
        matches!(self.source, Source::Parent { .. })
    }

    /// Whether its values should not repeat.
    pub fn is_distinct(&self) -> bool {
        self.is_unique || self.is_key && !self.is_parent_key()
    }

    /// The table and field that it refers to.
    pub fn link(&self) -> Option<Link<'a>> {
        match self.source {
            Source::Chain { .. } => None,
            Source::Parent { link, .. } | Source::Foreign { link, .. } => Some(link),
        }
    }

    /// The field of its own record that its condition tests.
    pub fn tested_field(&self) -> Option<Span<'a>> {
        match (self.source, self.when) {
            (Source::Parent { .. }, _) | (_, When::Random(_)) => None,
            (_, When::Tested { field, .. }) => Some(field),
        }
    }
}
