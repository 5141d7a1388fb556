//! Well-known text, with the extensions of PostGIS.

use super::{Builder, Scanner, TYPE_NAMES, Type, deeper};
use crate::geom::Point;
use crate::table::{Error, Result};

/// What follows X and Y in each vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ordinates {
    /// Not declared: a third is Z and a fourth M.
    AsFound,
    Z,
    M,
    Zm,
}

const SUFFIXES: [(&str, Ordinates); 3] =
    [("Z", Ordinates::Z), ("M", Ordinates::M), ("ZM", Ordinates::Zm)];

/// What is known of the geometry being read.
#[derive(Clone, Copy)]
struct Tag {
    declared: Type,
    ordinates: Ordinates,
    depth: usize,
}

pub(super) fn read(mut text: Scanner, mut builder: Builder) -> Result<Option<u32>> {
    let mut srid = None;
    if text.eat_word("SRID") {
        text.require(b'=')?;
        srid = Some(text.number()? as u32).filter(|&code| code > 0);
        text.require(b';')?;
    }
    let tag = Tag { declared: Type::Collection, ordinates: Ordinates::AsFound, depth: 0 }
        .member(&mut text, None)?;
    builder.declare(tag.declared);
    tag.body(&mut text, &mut builder)?;
    text.finish().map(|()| srid)
}

impl Tag {
    /// The tag of the next member, which is of type `implied` unless it names another.
    fn member(self, text: &mut Scanner, implied: Option<Type>) -> Result<Tag> {
        let (depth, mut ahead) = (deeper(self.depth)?, *text);
        let word = ahead.word();
        if let Some(declared) =
            implied.filter(|_| word.is_empty() || word.eq_ignore_ascii_case("EMPTY"))
        {
            return Ok(Tag { declared, depth, ..self });
        }
        let named = TYPE_NAMES.iter().find_map(|&(name, declared)| {
            let (_, suffix) = word
                .split_at_checked(name.len())
                .filter(|(start, _)| start.eq_ignore_ascii_case(name))?;
            let mut suffixes = SUFFIXES.iter();
            let ordinates = match suffix {
                "" => suffixes
                    .find(|(word, _)| ahead.eat_word(word))
                    .map_or(self.ordinates, |found| found.1),
                _ => suffixes.find(|(word, _)| word.eq_ignore_ascii_case(suffix))?.1,
            };
            Some(Tag { declared, ordinates, depth })
        });
        let tag = named.ok_or_else(|| text.expected("a geometry type such as POINT"))?;
        *text = ahead;
        Ok(tag)
    }

    fn body(self, text: &mut Scanner, builder: &mut Builder) -> Result<()> {
        let implied = match self.declared {
            _ if text.eat_word("EMPTY") => return Ok(()),
            Type::Point => {
                text.require(b'(')?;
                self.vertex(text, builder).map(|point| builder.point(point))?;
                return text.require(b')');
            }
            Type::LineString | Type::CircularString | Type::CompoundCurve => {
                return self.curve(text, builder).and_then(|line| builder.line(line));
            }
            Type::Polygon | Type::Triangle | Type::CurvePolygon => {
                let mut rings = Vec::with_capacity(1);
                text.list(|text| self.inner_curve(text, builder).map(|ring| rings.push(ring)))?;
                return builder.polygon(rings);
            }
            Type::MultiPoint => Some(Type::Point),
            Type::MultiLineString | Type::MultiCurve => Some(Type::LineString),
            Type::MultiPolygon | Type::MultiSurface | Type::PolyhedralSurface | Type::Tin => {
                Some(Type::Polygon)
            }
            Type::Collection => None,
        };
        text.list(|text| {
            let bare_point = implied == Some(Type::Point) && { *text }.number().is_ok();
            if bare_point {
                self.vertex(text, builder).map(|point| builder.point(point))
            } else {
                self.member(text, implied)?.body(text, builder)
            }
        })
    }

    fn inner_curve(self, text: &mut Scanner, builder: &mut Builder) -> Result<Vec<Point>> {
        self.member(text, Some(Type::LineString))?.curve(text, builder)
    }

    fn curve(self, text: &mut Scanner, builder: &mut Builder) -> Result<Vec<Point>> {
        let mut line = Vec::with_capacity(8);
        match self.declared {
            _ if text.eat_word("EMPTY") => {}
            Type::LineString | Type::CircularString => {
                text.list(|text| self.vertex(text, builder).map(|vertex| line.push(vertex)))?
            }
            Type::CompoundCurve => {
                text.list(|text| Builder::join(&mut line, self.inner_curve(text, builder)?))?
            }
            other => return Err(Error::data(format!("a {other:?} stands where a curve should"))),
        }
        if self.declared == Type::CircularString { builder.arcs(&line) } else { Ok(line) }
    }

    fn vertex(self, text: &mut Scanner, builder: &mut Builder) -> Result<Point> {
        let (x, y) = (text.number()?, text.number()?);
        let mut next = |declared: &[Ordinates]| {
            let found =
                self.ordinates == Ordinates::AsFound && !text.sees(b',') && !text.sees(b')');
            (found || declared.contains(&self.ordinates)).then(|| text.number()).transpose()
        };
        let z = next(&[Ordinates::Z, Ordinates::Zm])?;
        let m = next(&[Ordinates::M, Ordinates::Zm])?;
        if self.ordinates == Ordinates::AsFound {
            let count = 2 + z.iter().chain(&m).count();
            let before = *builder.undeclared.get_or_insert(count);
            if count != before {
                return Err(Error::data(format!(
                    "the vertex at {x} {y} has {count} numbers, but those before it have {before}; a comma may be missing"
                )));
            }
        }
        Builder::vertex([x, y, z.unwrap_or(f64::NAN), m.unwrap_or(f64::NAN)])
    }
}
