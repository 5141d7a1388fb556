//! Reading geometries from the text and binary forms that databases give, and coordinates from text.

mod builder;
mod curve;
mod degrees;
mod geojson;
mod json;
mod scanner;
mod sdo;
mod wkb;
mod wkt;

pub use builder::coordinate;
pub use degrees::{Axis, degrees};
pub use geojson::read as geojson;
pub use json::Json;
pub use wkb::is_binary;

use super::Parts;
use crate::table::{Error, Result, excerpt};
use builder::Builder;
use scanner::Scanner;

/// The deepest that geometries may lie within each other.
const DEEPEST_NESTING: usize = 64;

/// A type of ISO 13249, under the number that WKB gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Type {
    Point = 1,
    LineString,
    Polygon,
    MultiPoint,
    MultiLineString,
    MultiPolygon,
    Collection,
    CircularString,
    CompoundCurve,
    CurvePolygon,
    MultiCurve,
    MultiSurface,
    PolyhedralSurface = 15,
    Tin,
    Triangle,
}

const TYPE_NAMES: [(&str, Type); 17] = [
    ("POINT", Type::Point),
    ("LINESTRING", Type::LineString),
    ("POLYGON", Type::Polygon),
    ("MULTIPOINT", Type::MultiPoint),
    ("MULTILINESTRING", Type::MultiLineString),
    ("MULTIPOLYGON", Type::MultiPolygon),
    ("GEOMETRYCOLLECTION", Type::Collection),
    ("GEOMCOLLECTION", Type::Collection),
    ("LINEARRING", Type::LineString),
    ("CIRCULARSTRING", Type::CircularString),
    ("COMPOUNDCURVE", Type::CompoundCurve),
    ("CURVEPOLYGON", Type::CurvePolygon),
    ("MULTICURVE", Type::MultiCurve),
    ("MULTISURFACE", Type::MultiSurface),
    ("POLYHEDRALSURFACE", Type::PolyhedralSurface),
    ("TIN", Type::Tin),
    ("TRIANGLE", Type::Triangle),
];

/// Fills the empty `parts` from WKT, EWKT, WKB (raw or in hexadecimal) or Oracle's constructor text.
/// Returns the EPSG code that the geometry states, if any.
pub fn geometry(cell: &[u8], parts: &mut Parts) -> Result<Option<u32>> {
    let builder = Builder::new(parts);
    if wkb::is_binary(cell) {
        return wkb::read(cell, builder);
    }
    let text = std::str::from_utf8(cell)
        .map_err(|_| Error::data(format!("{} is not a geometry", excerpt(cell))))?
        .trim();
    if let Some(bytes) = wkb::from_hexadecimal(text)? {
        wkb::read(&bytes, builder)
    } else if sdo::is_constructor(text) {
        sdo::read(Scanner::new(text), builder)
    } else {
        wkt::read(Scanner::new(text), builder)
    }
}

fn deeper(depth: usize) -> Result<usize> {
    let refuse = || Error::data(format!("geometries are nested more than {DEEPEST_NESTING} deep"));
    (depth < DEEPEST_NESTING).then_some(depth + 1).ok_or_else(refuse)
}
