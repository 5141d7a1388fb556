//! Writing shapes, with their index, table and reference system.

use std::borrow::Cow;
use std::path::Path;

use super::{
    FILE_CODE, HEADER_SIZE, MULTIPOINT, NO_MEASURE, NULL, POINT, POLYGON, POLYLINE, RECORD_HEAD,
    WITH_M, WITH_Z,
};
use crate::geom::{
    Attributes, Bounds, Features, Geometry, LayerType, Limits, PartKind, Point, oriented,
};
use crate::stream::{Destination, Staging, paths};
use crate::table::{Context, Draft, Error, Field, Fit, Result, Value, notice};

const VERSION: u64 = 1000;
/// Offsets count pairs of bytes in a signed 32 bits.
const LARGEST_FILE: usize = 2 * i32::MAX as usize;
/// Spatial indexes, which would point at the wrong shapes.
const INDEXES: [&str; 3] = ["qix", "sbn", "sbx"];

/// Stages the files of a shapefile. The features fit `layer_type`.
pub fn stage(features: &Features, layer_type: LayerType, path: &Path, fit: Fit) -> Result<Staging> {
    let beside = |extension| paths::companion_to_write(path, extension);
    let mut staging = Staging::default();
    let [shapes, index] = encode(features, layer_type).in_file(path)?;
    staging.write(path, &shapes)?;
    staging.write(&beside("shx"), &index)?;
    staging.merge(stage_table(features, &beside("dbf"), fit)?);
    let prj = features.crs.prj();
    match &prj {
        Some(text) => staging.write(&beside("prj"), text)?,
        None if features.crs.is_stated() => notice::warn(
            Error::data(format!(
                "no .prj is written, since we lack the text for {}; --crs takes a .prj file",
                features.crs
            ))
            .in_file(path),
        ),
        None => {}
    }
    let stale = INDEXES.into_iter().chain(prj.is_none().then_some("prj"));
    stale
        .filter_map(|extension| paths::beside(path, extension))
        .for_each(|file| staging.remove(file));
    Ok(staging)
}

fn stage_table(features: &Features, path: &Path, fit: Fit) -> Result<Staging> {
    // Most programs refuse a table without fields.
    let counter = features.attributes.is_empty().then(|| Field::numeric("FID", 10, 0));
    let limits = Limits { classic: true, floats: true, encoding: features.schema.encoding() };
    let attributes =
        Attributes::new(features, &features.attributes, counter.into_iter().collect(), limits)
            .in_file(path)?;
    let mut writer = Destination::file(path).table(&attributes.schema, None)?;
    let mut draft = Draft::new(&attributes.schema, fit);
    for (record, _) in features.iter() {
        attributes.projection.apply(record, &mut draft).in_file(path)?;
        if features.attributes.is_empty() {
            draft.set(&attributes.schema.columns()[0], Value::decimal(record.number as i64 - 1))?;
        }
        writer.write(draft.bytes())?;
    }
    writer.stage()
}

/// The bytes of the `.shp` and the `.shx`.
fn encode(features: &Features, layer_type: LayerType) -> Result<[Vec<u8>; 2]> {
    let whole = features.geometries.whole();
    let flat_type = match layer_type.kind {
        PartKind::Points if layer_type.is_multipoint => MULTIPOINT,
        PartKind::Points => POINT,
        PartKind::Lines => POLYLINE,
        PartKind::Polygons => POLYGON,
    };
    let (with_z, with_m) = (layer_type.has_z, whole.has_m());
    if with_z && !whole.vertices().all(|vertex| vertex.has_z()) {
        notice::warn(Error::data(
            "a shapefile has heights everywhere or nowhere, so the missing ones become 0",
        ));
    }
    let [mut shapes, mut index] =
        [(); 2].map(|()| Encoder { bytes: Vec::new(), flat_type, with_z, with_m });
    shapes.header(whole);
    index.header(whole);
    for (record, geometry) in features.iter() {
        let start = shapes.bytes.len();
        shapes.bytes.extend((record.number as u32).to_be_bytes());
        shapes.bytes.extend([0; 4]);
        shapes.shape(geometry);
        if shapes.bytes.len() > LARGEST_FILE {
            return Err(Error::data(
                "a shapefile holds at most 4 GB of shapes; a MiraMon layer has no such limit",
            ));
        }
        let length = words(shapes.bytes.len() - start - RECORD_HEAD as usize);
        shapes.bytes[start + 4..][..4].copy_from_slice(&length);
        index.bytes.extend([words(start), length].as_flattened());
    }
    Ok([shapes, index].map(|Encoder { mut bytes, .. }| {
        let length = words(bytes.len());
        bytes[24..28].copy_from_slice(&length);
        bytes
    }))
}

fn words(bytes: usize) -> [u8; 4] {
    ((bytes / 2) as u32).to_be_bytes()
}

/// A height or a measure, as it is stored.
type Extra = fn(&Point) -> f64;
const HEIGHT: Extra = |vertex| if vertex.has_z() { vertex.z } else { 0.0 };
const MEASURE: Extra = |vertex| if vertex.has_m() { vertex.m } else { f64::MIN };

struct Encoder {
    bytes: Vec<u8>,
    flat_type: u64,
    with_z: bool,
    with_m: bool,
}

impl Encoder {
    fn integer(&mut self, integer: u64) {
        self.bytes.extend((integer as u32).to_le_bytes());
    }

    fn doubles(&mut self, doubles: impl IntoIterator<Item = f64>) {
        doubles.into_iter().for_each(|double| self.bytes.extend(double.to_le_bytes()));
    }

    fn shape_type(&mut self) {
        self.integer(match (self.with_z, self.with_m) {
            (true, _) => self.flat_type + WITH_Z,
            (false, true) => self.flat_type + WITH_M,
            (false, false) => self.flat_type,
        });
    }

    fn bounds(&mut self, geometry: Geometry) {
        let bounds @ Bounds { min_x, max_x, min_y, max_y } = geometry.bounds();
        self.doubles(if bounds.is_empty() { [0.0; 4] } else { [min_x, min_y, max_x, max_y] });
    }

    fn range(&mut self, geometry: Geometry, extra: Extra) {
        let values = geometry.vertices().map(extra).filter(|value| *value > NO_MEASURE);
        let widen = |[low, high]: [f64; 2], [value, _]: [f64; 2]| [low.min(value), high.max(value)];
        self.doubles(values.map(|value| [value; 2]).reduce(widen).unwrap_or([0.0; 2]));
    }

    fn header(&mut self, whole: Geometry) {
        self.bytes.extend(FILE_CODE.to_be_bytes());
        self.bytes.resize(28, 0);
        self.integer(VERSION);
        self.shape_type();
        self.bounds(whole);
        self.range(whole, HEIGHT);
        self.range(whole, MEASURE);
        self.bytes.resize(HEADER_SIZE as usize, 0);
    }

    fn shape(&mut self, geometry: Geometry) {
        if geometry.is_empty() {
            return self.integer(NULL);
        }
        self.shape_type();
        let extras = [self.with_z.then_some(HEIGHT), self.with_m.then_some(MEASURE)];
        let extras = extras.into_iter().flatten();
        if let (POINT, [point]) = (self.flat_type, geometry.points) {
            return self
                .doubles([point.x, point.y].into_iter().chain(extras.map(|extra| extra(point))));
        }
        let rings = geometry.polygons.iter().flat_map(|polygon| polygon.rings.iter().enumerate());
        let rings = rings.map(|(place, ring)| oriented(ring, place == 0));
        let paths: Vec<_> = geometry.lines.iter().map(Cow::from).chain(rings).collect();
        let vertices = || geometry.points.iter().chain(paths.iter().flat_map(|path| path.iter()));
        self.bounds(geometry);
        if self.flat_type != MULTIPOINT {
            self.integer(paths.len() as u64);
        }
        self.integer(vertices().count() as u64);
        paths.iter().fold(0, |start, path| {
            self.integer(start);
            start + path.len() as u64
        });
        self.doubles(vertices().flat_map(|vertex| [vertex.x, vertex.y]));
        for extra in extras {
            self.range(geometry, extra);
            self.doubles(vertices().map(extra));
        }
    }
}
