//! Reading shapes.

use std::path::Path;

use super::{
    FILE_CODE, HEADER_SIZE, MULTIPOINT, NO_MEASURE, NULL, POINT, POLYGON, POLYLINE, RECORD_HEAD,
    WITH_M, WITH_Z,
};
use crate::geom::pages::{Fields, Pages};
use crate::geom::stored::{Elements, StoredLayer};
use crate::geom::{
    Bounds, Crs, Grouping, Parts, Point, Polygon, ring_contains, signed_area, sorting,
};
use crate::stream::{ReadOptions, Reader, paths};
use crate::table::{Context, Result};

/// Opens a shapefile and its table.
pub fn open(path: &Path, options: &ReadOptions) -> Result<StoredLayer> {
    let shapes = Shapes::open(path)?;
    let table = paths::companion(path, "dbf").unwrap_or_else(|| path.with_extension("dbf"));
    let table = Reader::open(&table, options)?;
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
}

impl Shapes {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = Pages::open(path)?;
        if file.size() < HEADER_SIZE || file.read(0, 1, 4)?.bytes() != FILE_CODE.to_be_bytes() {
            return Err(file.error("this is not a shapefile"));
        }
        let bounds = Bounds::of(&file.points(36, 2)?);
        if let Some(index) = paths::companion(path, "shx") {
            return Ok(Self { file, index: Index::Stored(Pages::open(&index)?), bounds });
        }
        let (mut offsets, mut offset) = (Vec::new(), HEADER_SIZE);
        let end = words(&mut file.read(24, 1, 4)?);
        while offset < end {
            offsets.push(offset);
            offset += RECORD_HEAD + words(&mut file.read(offset + 4, 1, 4)?);
        }
        Ok(Self { file, index: Index::Found(offsets), bounds })
    }

    fn read_shape(&mut self, offset: u64, parts: &mut Parts) -> Result<()> {
        let mut head = self.file.read(offset + 4, 1, 8)?;
        let (end, shape_type) = (offset + RECORD_HEAD + words(&mut head), head.integer());
        let mut shape =
            Shape { file: &mut self.file, at: offset + RECORD_HEAD + 4, end, shape_type };
        match shape_type % WITH_Z {
            _ if shape_type == NULL => {}
            POINT if shape_type < 30 => parts.points.append(&mut shape.vertices(1)?),
            MULTIPOINT if shape_type < 30 => {
                let count = shape.after_box(1)?.integer();
                parts.points = shape.vertices(count)?;
                parts.grouping = Grouping::Multi;
            }
            POLYLINE if shape_type < 30 => parts.lines = shape.paths()?,
            POLYGON if shape_type < 30 => parts.polygons = nest(shape.paths()?),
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
        let range = if self.shape_type % WITH_Z == POINT { 0 } else { 16 };
        let mut pairs = self.take(count, 16)?;
        let mut vertices: Vec<_> = (0..count).map(|_| pairs.point()).collect();
        if (WITH_Z..WITH_M).contains(&self.shape_type) {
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

    fn paths(&mut self) -> Result<Vec<Vec<Point>>> {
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
        let vertices = self.vertices(count)?;
        Ok(limits
            .windows(2)
            .filter(|pair| pair[0] < pair[1])
            .map(|pair| vertices[pair[0]..pair[1]].to_vec())
            .collect())
    }
}

/// Makes a polygon of each clockwise ring, and gives each other ring to the smallest that surrounds
/// it. One that none surrounds is a polygon too.
fn nest(mut rings: Vec<Vec<Point>>) -> Vec<Polygon> {
    rings
        .iter_mut()
        .filter(|ring| !ring[0].coincides(ring[ring.len() - 1]))
        .for_each(|open| open.push(open[0]));
    let (outers, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| signed_area(ring) < 0.0);
    let mut by_size: Vec<_> =
        outers.iter().map(|ring| (-signed_area(ring), Bounds::of(ring))).enumerate().collect();
    sorting::sort_by(&mut by_size, |(_, (left, _)), (_, (right, _))| left.total_cmp(right));
    let mut polygons: Vec<_> =
        outers.into_iter().map(|ring| Polygon { rings: vec![ring] }).collect();
    for hole in holes {
        let bounds = Bounds::of(&hole);
        let surrounds = |outer: &[Point]| {
            hole.iter().find_map(|vertex| ring_contains(outer, *vertex)) != Some(false)
        };
        let mut candidates =
            by_size.iter().filter(|(_, (_, outer))| outer.covers(bounds)).map(|(index, _)| *index);
        match candidates.find(|&index| surrounds(&polygons[index].rings[0])) {
            Some(index) => polygons[index].rings.push(hole),
            None => polygons.push(Polygon { rings: vec![hole] }),
        }
    }
    polygons
}
