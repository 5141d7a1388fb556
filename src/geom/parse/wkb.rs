//! Well-known binary: ISO's, that of PostGIS, and the wrappings of GeoPackage and MySQL.

use super::{Builder, TYPE_NAMES, Type, deeper};
use crate::geom::Point;
use crate::table::{Error, Result, excerpt};

const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;
const GEOPACKAGE: &[u8] = b"GP\0";
/// Oracle numbers the five curved types from here.
const ORACLE_CURVES: u32 = 1_000_001;

/// Whether a cell starts as a binary geometry does.
pub fn is_binary(cell: &[u8]) -> bool {
    matches!(cell, [0 | 1, ..]) || cell.starts_with(GEOPACKAGE) || is_mysql(cell)
}

/// MySQL puts an SRID before little-endian WKB. No other form has these bytes there.
fn is_mysql(bytes: &[u8]) -> bool {
    matches!(bytes, [_, _, _, 0, 1, 1..=7, 0, 0, 0, ..])
}

/// The bytes that `text` spells, if it starts as WKB in hexadecimal does.
pub(super) fn from_hexadecimal(text: &str) -> Result<Option<Vec<u8>>> {
    let digits =
        ["\\x", "0x", "0X"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(&pair[0])? << 4 | digit(pair.get(1)?)?) as u8);
    let bytes = digits.as_bytes().chunks(2).map(byte);
    let mut start = [u8::MAX; 9];
    start.iter_mut().zip(bytes.clone().map_while(|it| it)).for_each(|(slot, byte)| *slot = byte);
    if !is_binary(&start) {
        return Ok(None);
    }
    bytes
        .collect::<Option<_>>()
        .map(Some)
        .ok_or_else(|| Error::data(format!("{} is not WKB in hexadecimal", excerpt(text))))
}

pub(super) fn read(bytes: &[u8], builder: Builder) -> Result<Option<u32>> {
    let mut reader = Reader { bytes, builder, srid: None };
    if let Some(&[flags, ..]) = bytes.strip_prefix(GEOPACKAGE) {
        reader.take::<4>()?;
        reader.srid = Some(reader.integer(flags & 1 == 1)?);
        for _ in 0..[0, 4, 6, 6, 8, 0, 0, 0][usize::from(flags >> 1 & 7)] {
            reader.take::<8>()?;
        }
    } else if is_mysql(bytes) {
        reader.srid = Some(reader.integer(true)?);
    }
    let head = reader.head(0)?;
    reader.builder.declare(head.declared);
    reader.body(head)?;
    // A field of fixed width pads what it holds.
    if reader.bytes.iter().any(|byte| !b"\0 ".contains(byte)) {
        return Err(Error::data(format!("{} bytes follow the WKB geometry", reader.bytes.len())));
    }
    Ok(reader.srid.filter(|&code| code as i32 > 0))
}

#[derive(Clone, Copy)]
struct Head {
    declared: Type,
    little_endian: bool,
    has_z: bool,
    has_m: bool,
    depth: usize,
}

struct Reader<'a> {
    bytes: &'a [u8],
    builder: Builder<'a>,
    srid: Option<u32>,
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (taken, rest) = self
            .bytes
            .split_first_chunk()
            .ok_or_else(|| Error::data("the WKB geometry is cut short"))?;
        self.bytes = rest;
        Ok(*taken)
    }

    fn integer(&mut self, little_endian: bool) -> Result<u32> {
        self.take().map(if little_endian { u32::from_le_bytes } else { u32::from_be_bytes })
    }

    fn head(&mut self, depth: usize) -> Result<Head> {
        let little_endian = match self.take()? {
            [order @ (0 | 1)] => order == 1,
            [order] => return Err(Error::data(format!("{order} is not a WKB byte order"))),
        };
        let flagged = self.integer(little_endian)?;
        if flagged & HAS_SRID != 0 {
            self.srid = Some(self.integer(little_endian)?);
        }
        let code = match flagged & !(HAS_Z | HAS_M | HAS_SRID) {
            code if (ORACLE_CURVES..ORACLE_CURVES + 5).contains(&code) => {
                code - ORACLE_CURVES + Type::CircularString as u32
            }
            code => code,
        };
        let known =
            TYPE_NAMES.iter().find(|(_, known)| *known as u32 == code % 1000 && code < 4000);
        Ok(Head {
            declared: known
                .ok_or_else(|| Error::data(format!("{code} is not a WKB geometry type")))?
                .1,
            little_endian,
            has_z: flagged & HAS_Z != 0 || code % 2000 >= 1000,
            has_m: flagged & HAS_M != 0 || code >= 2000,
            depth: deeper(depth)?,
        })
    }

    /// Reads a count and that many items. Memory grows with the items found, not with the count.
    fn list<T>(
        &mut self,
        head: Head,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..self.integer(head.little_endian)?).map(|_| item(self)).collect()
    }

    fn body(&mut self, head: Head) -> Result<()> {
        match head.declared {
            Type::Point => match self.ordinates(head)? {
                [x, y, ..] if x.is_nan() && y.is_nan() => Ok(()),
                ordinates => Builder::vertex(ordinates).map(|point| self.builder.point(point)),
            },
            Type::LineString | Type::CircularString | Type::CompoundCurve => {
                self.curve(head).and_then(|line| self.builder.line(line))
            }
            Type::Polygon | Type::Triangle => self
                .list(head, |reader| reader.vertices(head))
                .and_then(|rings| self.builder.polygon(rings)),
            Type::CurvePolygon => self.curves(head).and_then(|rings| self.builder.polygon(rings)),
            _ => self
                .list(head, |reader| reader.head(head.depth).and_then(|member| reader.body(member)))
                .map(drop),
        }
    }

    fn curves(&mut self, head: Head) -> Result<Vec<Vec<Point>>> {
        self.list(head, |reader| reader.head(head.depth).and_then(|member| reader.curve(member)))
    }

    fn curve(&mut self, head: Head) -> Result<Vec<Point>> {
        match head.declared {
            Type::LineString => self.vertices(head),
            Type::CircularString => {
                self.vertices(head).and_then(|controls| self.builder.arcs(&controls))
            }
            Type::CompoundCurve => {
                let mut line = Vec::new();
                self.curves(head)?
                    .into_iter()
                    .try_for_each(|piece| Builder::join(&mut line, piece))?;
                Ok(line)
            }
            other => Err(Error::data(format!("a {other:?} stands where a curve should"))),
        }
    }

    fn vertices(&mut self, head: Head) -> Result<Vec<Point>> {
        self.list(head, |reader| Builder::vertex(reader.ordinates(head)?))
    }

    fn ordinates(&mut self, head: Head) -> Result<[f64; 4]> {
        let mut next = |present: bool| match present {
            true => self.take().map(if head.little_endian {
                f64::from_le_bytes
            } else {
                f64::from_be_bytes
            }),
            false => Ok(f64::NAN),
        };
        Ok([next(true)?, next(true)?, next(head.has_z)?, next(head.has_m)?])
    }
}
