//! The geometries of a layer that is being written: their bytes, and what they have in common.

use crate::geom::print::write_wkb;
use crate::geom::{Bounds, Crs, Geometry, PartKind, Parts, parse};
use crate::table::{Error, Result, Value};

/// The mark and the version, and the flags for the low byte first and for a box in X and Y.
const START: &[u8] = b"GP\0";
const LITTLE_ENDIAN: u8 = 1;
const WITH_BOX: u8 = 1 << 1;
/// The number of a plane that is not defined.
pub const NO_SYSTEM: i32 = -1;

/// The bytes of a cell that holds a geometry.
pub fn cell(value: Value<'_>) -> Option<&[u8]> {
    match value {
        _ if value.is_blank() => None,
        Value::Text(text) | Value::Invalid(text) => Some(text.bytes),
        Value::Binary(bytes) => Some(bytes),
        _ => None,
    }
}

pub struct Shapes {
    pub crs: Crs,
    /// The number that the file has for `crs`.
    pub system: i32,
    pub bounds: Bounds,
    /// The type of all so far, or GEOMETRY if they differ.
    pub type_name: Option<&'static str>,
    count: u64,
    with_z: u64,
    with_m: u64,
    parts: Parts,
    bytes: Vec<u8>,
}

fn type_name(geometry: Geometry) -> &'static str {
    let single = ["POINT", "LINESTRING", "POLYGON"];
    let multiple = ["MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON"];
    geometry.simple_type().map_or("GEOMETRYCOLLECTION", |(kind, is_multiple)| {
        (if is_multiple { multiple } else { single })[kind as usize]
    })
}

impl Shapes {
    pub fn new(crs: Crs) -> Self {
        Self {
            system: system_number(&crs),
            crs,
            bounds: Bounds::EMPTY,
            type_name: None,
            count: 0,
            with_z: 0,
            with_m: 0,
            parts: Parts::default(),
            bytes: Vec::new(),
        }
    }

    /// The blob for a geometry in any form that dbgeom reads; null for an empty one.
    pub fn encode(&mut self, value: Value) -> Result<Value<'_>> {
        let Some(cell) = cell(value) else { return Ok(Value::Null) };
        self.parts.clear();
        if let Some(code) = parse::geometry(cell, &mut self.parts)? {
            self.take_system(code)?;
        }
        let geometry = self.parts.geometry();
        if geometry.is_empty() {
            return Ok(Value::Null);
        }
        let (own, bounds) = (type_name(geometry), geometry.bounds());
        self.type_name =
            Some(if self.type_name.is_none_or(|all| all == own) { own } else { "GEOMETRY" });
        self.bounds = self.bounds.union(bounds);
        self.count += 1;
        self.with_z += u64::from(geometry.has_z());
        self.with_m += u64::from(geometry.has_m());

        let has_box = geometry.simple_type() != Some((PartKind::Points, false));
        self.bytes.clear();
        self.bytes.extend_from_slice(START);
        self.bytes.push(LITTLE_ENDIAN | if has_box { WITH_BOX } else { 0 });
        self.bytes.extend_from_slice(&self.system.to_le_bytes());
        if has_box {
            let Bounds { min_x, max_x, min_y, max_y } = bounds;
            self.bytes.extend([min_x, max_x, min_y, max_y].into_iter().flat_map(f64::to_le_bytes));
        }
        write_wkb(geometry, &mut self.bytes);
        Ok(Value::Binary(&self.bytes))
    }

    /// Hears of a geometry that states its own system.
    fn take_system(&mut self, code: u32) -> Result<()> {
        if self.count == 0 && !self.crs.is_stated() {
            *self =
                Self { parts: std::mem::take(&mut self.parts), ..Self::new(Crs::from_epsg(code)) };
        } else if self.crs.epsg() != Some(code) {
            let found = format!("this is in EPSG:{code}, and the layer's system is {}", self.crs);
            return Err(Error::data(found + "; a layer has only one"));
        }
        Ok(())
    }

    /// Whether none, all or some have heights, as 0, 1 or 2; and the same for measures. A layer
    /// of mixed types never says all, since GeoPandas would not open it.
    pub fn dimensions(&self) -> [u8; 2] {
        [self.with_z, self.with_m].map(|with| match with {
            0 => 0,
            _ if with == self.count && self.type_name != Some("GEOMETRY") => 1,
            _ => 2,
        })
    }
}

/// Its EPSG code. A system with only a definition gets a number above those codes that follows from
/// the text, so that layers in one file agree on it before the file is open.
fn system_number(crs: &Crs) -> i32 {
    const FIRST_OWN: i32 = 1 << 30;
    let hash = |text: Vec<u8>| {
        text.iter().fold(0, |hash: i32, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
    };
    let own = || crs.prj().map(|text| FIRST_OWN + hash(text).rem_euclid(FIRST_OWN));
    crs.epsg().and_then(|code| code.try_into().ok()).or_else(own).unwrap_or(NO_SYSTEM)
}
