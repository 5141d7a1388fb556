//! Reading shapes.

use std::path::Path;

use super::{
    FILE_CODE, HEADER_SIZE, MULTIPATCH, MULTIPOINT, NO_MEASURE, NULL, POINT, POLYGON, POLYLINE,
    RECORD_HEAD, WITH_M, WITH_Z, multipatch,
};
use crate::geom::pages::{Fields, Pages};
use crate::geom::stored::{Elements, StoredLayer, numbered_table};
use crate::geom::{Bounds, Crs, Grouping, LayerType, PartKind, Parts, Point, topology};
use crate::stream::{ReadOptions, Reader, paths};
use crate::table::{Context, Error, Result, notice};

/// Opens a shapefile and its table.
pub fn open(path: &Path, options: &ReadOptions) -> Result<StoredLayer> {
    let shapes = Shapes::open(path)?;
    let table = match paths::companion(path, "dbf") {
        Some(table) => Reader::open(&table, options)?,
        None => {
            notice::warn(
                Error::data("it has no .dbf, so its only attribute is a number, FID").in_file(path),
            );
            numbered_table(shapes.count(), path)?
        }
    };
    let crs = paths::companion(path, "prj").map(|prj| Crs::from_file(&prj)).transpose()?;
    let fields = table.schema().fields();
    Ok(StoredLayer {
        elements: Box::new(shapes),
        first: 0,
        table,
        fields,
        id: None,
        crs: crs.unwrap_or_default(),
    })
}

fn has_heights(shape_type: u64) -> bool {
    (WITH_Z..WITH_M).contains(&shape_type) || shape_type == MULTIPATCH
}

/// Lengths and offsets are big-endian, and count pairs of bytes.
fn words(fields: &mut Fields) -> u64 {
    2 * u64::from(u32::from_be_bytes(fields.bytes()))
}

enum Index {
    Stored(Pages),
    /// The offsets of the shapes, where the `.shx` is lost.
    Found(Vec<u64>),
}

pub(super) struct Shapes {
    file: Pages,
    index: Index,
    /// The box that the header gives.
    pub bounds: Bounds,
    /// The type that the header gives.
    pub shape_type: u64,
}

impl Shapes {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = Pages::open(path)?;
        if file.size() < HEADER_SIZE || file.read(0, 1, 4)?.bytes() != FILE_CODE.to_be_bytes() {
            return Err(file.error("this is not a shapefile"));
        }
        let bounds = Bounds::of(&file.points(36, 2)?);
        let shape_type = file.read(32, 1, 4)?.integer();
        if let Some(index) = paths::companion(path, "shx") {
            return Ok(Self {
                file,
                index: Index::Stored(Pages::open(&index)?),
                bounds,
                shape_type,
            });
        }
        let (mut offsets, mut offset) = (Vec::new(), HEADER_SIZE);
        let end = words(&mut file.read(24, 1, 4)?);
        while offset < end {
            offsets.push(offset);
            offset += RECORD_HEAD + words(&mut file.read(offset + 4, 1, 4)?);
        }
        Ok(Self { file, index: Index::Found(offsets), bounds, shape_type })
    }

    fn read_shape(&mut self, offset: u64, parts: &mut Parts) -> Result<()> {
        if !(HEADER_SIZE..self.file.size()).contains(&offset) {
            let size = self.file.size();
            return Err(self.file.error(format!("the index puts the shape at byte {offset} of {size}; the file is damaged or cut short")));
        }
        let mut head = self.file.read(offset + 4, 1, 8)?;
        let (end, shape_type) = (offset + RECORD_HEAD + words(&mut head), head.integer());
        let mut shape =
            Shape { file: &mut self.file, at: offset + RECORD_HEAD + 4, end, shape_type };
        match shape_type % WITH_Z {
            _ if shape_type == NULL => {}
            _ if shape_type == MULTIPATCH => {
                let patches = shape.patches()?.into_iter();
                let unknown = || self.file.error("a part of the multipatch is of no known type");
                parts.polygons = multipatch::polygons(patches).ok_or_else(unknown)?;
                parts.grouping = Grouping::Multi;
            }
            POINT if shape_type < 30 => parts.points.append(&mut shape.vertices(1)?),
            MULTIPOINT if shape_type < 30 => {
                let count = shape.after_box(1)?.integer();
                parts.points = shape.vertices(count)?;
                parts.grouping = Grouping::Multi;
            }
            POLYLINE if shape_type < 30 => parts.lines = shape.paths()?.collect(),
            POLYGON if shape_type < 30 => {
                parts.polygons = topology::nest(shape.paths()?.map(closed).collect())
            }
            _ => {
                return Err(self.file.error(format!("shapes of type {shape_type} cannot be read")));
            }
        }
        Ok(())
    }
}

impl Elements for Shapes {
    fn count(&self) -> u64 {
        match &self.index {
            Index::Stored(index) => index.size().saturating_sub(HEADER_SIZE) / RECORD_HEAD,
            Index::Found(offsets) => offsets.len() as u64,
        }
    }

    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()> {
        let offset = match &mut self.index {
            Index::Stored(index) => {
                words(&mut index.read(HEADER_SIZE + element * RECORD_HEAD, 1, 4)?)
            }
            Index::Found(offsets) => offsets[element as usize],
        };
        self.read_shape(offset, parts).at_record(element + 1)
    }

    fn layer_type(&self) -> Option<LayerType> {
        let kind = match self.shape_type % WITH_Z {
            _ if self.shape_type == MULTIPATCH => PartKind::Polygons,
            POINT | MULTIPOINT => PartKind::Points,
            POLYLINE => PartKind::Lines,
            POLYGON => PartKind::Polygons,
            _ => return None,
        };
        let is_multipoint = self.shape_type % WITH_Z == MULTIPOINT;
        Some(LayerType { kind, is_multipoint, has_z: has_heights(self.shape_type) })
    }
}

/// One record of the file, being read from its start to its end.
struct Shape<'a> {
    file: &'a mut Pages,
    at: u64,
    end: u64,
    shape_type: u64,
}

impl Shape<'_> {
    fn take(&mut self, count: u64, size: u64) -> Result<Fields<'_>> {
        let start = self.at;
        self.at += count * size;
        if self.at > self.end {
            return Err(self
                .file
                .error("the shape is longer than its record; the file is damaged"));
        }
        self.file.read(start, count, size)
    }

    fn after_box(&mut self, integers: u64) -> Result<Fields<'_>> {
        self.at += 32;
        self.take(integers, 4)
    }

    fn vertices(&mut self, count: u64) -> Result<Vec<Point>> {
        let is_point = self.shape_type % WITH_Z == POINT && self.shape_type != MULTIPATCH;
        let range = if is_point { 0 } else { 16 };
        let mut pairs = self.take(count, 16)?;
        let mut vertices: Vec<_> = (0..count).map(|_| pairs.point()).collect();
        if has_heights(self.shape_type) {
            self.at += range;
            let mut heights = self.take(count, 8)?;
            vertices.iter_mut().for_each(|vertex| vertex.z = heights.double());
        }
        self.at += range;
        if self.shape_type > WITH_Z && self.at + 8 * count <= self.end {
            let mut measures = self.take(count, 8)?;
            for vertex in &mut vertices {
                vertex.m = Some(measures.double()).filter(|m| *m > NO_MEASURE).unwrap_or(f64::NAN);
            }
        }
        Ok(vertices)
    }

    fn paths(&mut self) -> Result<impl Iterator<Item = Vec<Point>> + use<>> {
        Ok(self.patches()?.into_iter().map(|(_, path)| path))
    }

    /// The parts that have vertices, each with its type if this is a multipatch.
    fn patches(&mut self) -> Result<Vec<(u64, Vec<Point>)>> {
        let mut counts = self.after_box(2)?;
        let (paths, count) = (counts.integer(), counts.integer());
        let mut starts = self.take(paths, 4)?;
        let limits: Vec<_> =
            (0..paths).map(|_| starts.integer() as usize).chain([count as usize]).collect();
        if !limits.is_sorted() {
            return Err(self
                .file
                .error("the parts of the shape are out of order; the file is damaged"));
        }
        let mut types = self.take(if self.shape_type == MULTIPATCH { paths } else { 0 }, 4)?;
        let types: Vec<_> = (0..paths).map(|_| types.integer()).collect();
        let vertices = self.vertices(count)?;
        let patches =
            types.into_iter().zip(limits.windows(2)).filter(|(_, pair)| pair[0] < pair[1]);
        Ok(patches
            .map(|(patch_type, pair)| (patch_type, vertices[pair[0]..pair[1]].to_vec()))
            .collect())
    }
}

fn closed(mut ring: Vec<Point>) -> Vec<Point> {
    if !ring[0].coincides(ring[ring.len() - 1]) {
        ring.push(ring[0]);
    }
    ring
}
