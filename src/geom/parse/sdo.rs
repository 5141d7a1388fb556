//! Oracle's `SDO_GEOMETRY(gtype, srid, point, elements, ordinates)`.

use super::{Builder, Scanner, Type, curve};
use crate::geom::{Point, ring_contains};
use crate::table::{Error, Result};

/// One triplet of `SDO_ELEM_INFO`.
#[derive(Clone, Copy)]
struct Element {
    /// The position of its first ordinate, from 1.
    start: usize,
    kind: usize,
    interpretation: usize,
}

struct Reader<'a> {
    builder: Builder<'a>,
    ordinates: Vec<f64>,
    dimensions: usize,
    /// The position of the measure in a vertex, from 1, or 0.
    measure: usize,
    /// The rings so far of the polygon being read.
    rings: Vec<Vec<Point>>,
}

fn eat_constructor(text: &mut Scanner, name: &str) -> bool {
    let mut ahead = *text;
    let seen = (!ahead.eat_word("MDSYS") || ahead.eat(b'.')) && ahead.eat_word(name);
    if seen {
        *text = ahead;
    }
    seen
}

pub(super) fn is_constructor(text: &str) -> bool {
    eat_constructor(&mut Scanner::new(text), "SDO_GEOMETRY")
}

/// A number, or NaN for `NULL`.
fn nullable(text: &mut Scanner) -> Result<f64> {
    if text.eat_word("NULL") { Ok(f64::NAN) } else { text.number() }
}

/// The numbers of `, NAME(...)`, or none for `, NULL`.
fn array(text: &mut Scanner, name: &str) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    text.require(b',')?;
    if eat_constructor(text, name) {
        text.list(|text| {
            if text.sees(b')') { Ok(()) } else { nullable(text).map(|number| numbers.push(number)) }
        })?;
    } else if !text.eat_word("NULL") {
        return Err(text.expected(&format!("{name} or NULL")));
    }
    Ok(numbers)
}

/// Oracle's older codes are its own, and most have no EPSG code that we know of.
fn epsg_code(srid: u32) -> Option<u32> {
    match srid {
        8307 => Some(4326),
        8265 => Some(4269),
        0 | 8192..=8399 | 32768.. => None,
        code => Some(code),
    }
}

pub(super) fn read(mut text: Scanner, mut builder: Builder) -> Result<Option<u32>> {
    eat_constructor(&mut text, "SDO_GEOMETRY");
    text.require(b'(')?;
    let gtype = nullable(&mut text)? as usize;
    text.require(b',')?;
    let srid = epsg_code(nullable(&mut text)? as u32);
    let point = array(&mut text, "SDO_POINT_TYPE")?;
    let triplets = array(&mut text, "SDO_ELEM_INFO_ARRAY")?;
    let ordinates = array(&mut text, "SDO_ORDINATE_ARRAY")?;
    text.require(b')')?;
    text.finish()?;

    let (dimensions, measure) = (if gtype < 1000 { 2 } else { gtype / 1000 }, gtype / 100 % 10);
    if !(2..=4).contains(&dimensions)
        || measure != 0 && !(3..=dimensions).contains(&measure)
        || gtype % 100 > 9
    {
        return Err(Error::data(format!("{gtype} is not an SDO_GTYPE")));
    }
    builder.declare(match gtype % 100 {
        4 => Type::Collection,
        5.. => Type::MultiPoint,
        _ => Type::Point,
    });
    match (&point[..], triplets.is_empty() && ordinates.is_empty()) {
        ([], true) => {}
        (point @ [_, _, _], true) => builder.point(vertex(point, measure)?),
        (_, true) => return Err(Error::data("SDO_POINT_TYPE takes three values")),
        _ => Reader { builder, ordinates, dimensions, measure, rings: Vec::new() }
            .read(&elements(&triplets)?)?,
    }
    Ok(srid)
}

fn elements(triplets: &[f64]) -> Result<Vec<Element>> {
    let (whole, rest) = triplets.as_chunks::<3>();
    if whole.is_empty()
        || !rest.is_empty()
        || triplets.iter().any(|number| *number < 0.0 || number.fract() != 0.0)
    {
        return Err(Error::data("SDO_ELEM_INFO_ARRAY takes whole numbers in threes"));
    }
    let element =
        |[start, kind, interpretation]: [usize; 3]| Element { start, kind, interpretation };
    Ok(whole.iter().map(|triplet| element(triplet.map(|number| number as usize))).collect())
}

impl Element {
    fn unsupported(self) -> Error {
        let Self { kind, interpretation, .. } = self;
        Error::data(format!(
            "an SDO element of type {kind} and interpretation {interpretation} cannot be read"
        ))
    }
}

impl Reader<'_> {
    fn read(mut self, mut elements: &[Element]) -> Result<()> {
        while let Some(&element) = elements.split_off_first() {
            let is_compound = matches!(element.kind, 4 | 5 | 1005 | 2005);
            let pieces = elements
                .split_off(..if is_compound { element.interpretation } else { 0 })
                .ok_or_else(|| Error::data("a compound SDO element lacks some of its pieces"))?;
            let end = elements.first().map_or(self.ordinates.len() + 1, |next| next.start);
            match (element.kind, element.interpretation) {
                // Private data, the direction of a point, and the headings of solids and surfaces.
                (0 | 1006 | 2006, _) | (1, 0) | (1007, 1) => {}
                (1, _) => self
                    .vertices(element.start, end)?
                    .into_iter()
                    .for_each(|point| self.builder.point(point)),
                (2, 1 | 2) => self.path(element, end).and_then(|line| self.builder.line(line))?,
                (4, _) => self.compound(pieces, end).and_then(|line| self.builder.line(line))?,
                (3 | 1003 | 2003, _) => {
                    self.path(element, end).and_then(|ring| self.add_ring(element, ring))?
                }
                (5 | 1005 | 2005, _) => {
                    self.compound(pieces, end).and_then(|ring| self.add_ring(element, ring))?
                }
                _ => return Err(element.unsupported()),
            }
        }
        self.builder.polygon(self.rings)
    }

    fn add_ring(&mut self, element: Element, ring: Vec<Point>) -> Result<()> {
        let lies_within = |outer: &Vec<Point>| {
            ring.iter().find_map(|vertex| ring_contains(outer, *vertex)) == Some(true)
        };
        // The old types 3 and 5 do not say whether they are holes.
        let is_hole = element.kind > 2000
            || element.kind < 1000 && self.rings.first().is_some_and(lies_within);
        if !is_hole {
            self.builder.polygon(std::mem::take(&mut self.rings))?;
        } else if self.rings.is_empty() {
            return Err(Error::data("an SDO hole comes before any outer ring"));
        }
        self.rings.push(ring);
        Ok(())
    }

    fn compound(&mut self, pieces: &[Element], end: usize) -> Result<Vec<Point>> {
        let mut line = Vec::new();
        for (index, &piece) in pieces.iter().enumerate() {
            if piece.kind != 2 || piece.interpretation > 2 {
                return Err(piece.unsupported());
            }
            // The joint is stored once, as the start of the next piece.
            let end = pieces
                .get(index + 1)
                .map_or(end, |next| next.start.saturating_add(self.dimensions));
            Builder::join(&mut line, self.path(piece, end)?)?;
        }
        Ok(line)
    }

    fn path(&mut self, element: Element, end: usize) -> Result<Vec<Point>> {
        let vertices = self.vertices(element.start, end)?;
        match (element.interpretation, &vertices[..]) {
            (1, _) => Ok(vertices),
            (2, _) => self.builder.arcs(&vertices),
            (3, &[low, high]) => {
                Ok(vec![low, Point { x: high.x, ..low }, high, Point { x: low.x, ..high }, low])
            }
            (3, _) => Err(Error::data("an SDO rectangle takes two corners")),
            (4, through) => {
                let circle = through.try_into().ok().and_then(curve::circle);
                self.builder.arcs(&circle.ok_or_else(|| {
                    Error::data("an SDO circle takes three points that are not in line")
                })?)
            }
            _ => Err(element.unsupported()),
        }
    }

    /// The vertices from the ordinate at `start` to the one before `end`, both counted from 1.
    fn vertices(&self, start: usize, end: usize) -> Result<Vec<Point>> {
        let ordinates = self.ordinates.get(start.wrapping_sub(1)..end.wrapping_sub(1));
        let ordinates = ordinates
            .filter(|found| !found.is_empty() && found.len().is_multiple_of(self.dimensions));
        let refuse = || {
            Error::data(format!("the SDO element at ordinate {start} does not hold whole vertices"))
        };
        let vertices = ordinates.ok_or_else(refuse)?.chunks(self.dimensions);
        vertices.map(|ordinates| vertex(ordinates, self.measure)).collect()
    }
}

/// The measure is the third ordinate if `measure` says so, and otherwise any fourth.
fn vertex(ordinates: &[f64], measure: usize) -> Result<Point> {
    let places = if measure == 3 { [0, 1, 3, 2] } else { [0, 1, 2, 3] };
    Builder::vertex(places.map(|place| ordinates.get(place).copied().unwrap_or(f64::NAN)))
}
