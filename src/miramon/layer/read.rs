//! Reading the elements of geometry files.

use super::Layer;
use super::format::{BACKWARDS, ENDS_RING, HAS_HEIGHTS, HEIGHTS_HEAD, LayerFile, NO_HEIGHT, OUTER};
use crate::geom::stored::Elements;
use crate::geom::topology::{Arc, Ring, Sides, Step};
use crate::geom::{Bounds, LayerType, PartKind, Parts, Point, Polygon};
use crate::table::Result;
use crate::table::notice::Once;

/// Gives `vertices` their heights from the section at `section`, if the file has one.
fn add_heights(
    file: &mut LayerFile,
    section: u64,
    element: u64,
    vertices: &mut [Point],
) -> Result<()> {
    static SEVERAL: Once = Once::new();
    if file.header.flags & HAS_HEIGHTS == 0 {
        return Ok(());
    }
    let (version, size) = (file.header.version, file.header.version.height_entry_size());
    let mut entry =
        file.pages.read(section + HEIGHTS_HEAD + element * size + 16, 2, version.word_size())?;
    let (per_vertex, offset) = (version.word(&mut entry) as i32, version.word(&mut entry));
    if per_vertex.unsigned_abs() > 1 {
        SEVERAL.warn(|| {
            file.pages
                .error(format!("element {element} has several heights; only the first is read"))
        });
    }
    let present = |z: f64| if z > NO_HEIGHT { z } else { f64::NAN };
    match per_vertex {
        0 => {}
        ..0 => {
            let level = present(file.pages.read(offset, 1, 8)?.double());
            vertices.iter_mut().for_each(|vertex| vertex.z = level);
        }
        _ => {
            let mut heights = file.pages.read(offset, vertices.len() as u64, 8)?;
            vertices.iter_mut().for_each(|vertex| vertex.z = present(heights.double()));
        }
    }
    Ok(())
}

fn layer_type(file: &LayerFile, kind: PartKind) -> LayerType {
    LayerType { has_z: file.header.flags & HAS_HEIGHTS != 0, ..LayerType::plain(kind) }
}

pub struct PointFile(pub LayerFile);

impl PointFile {
    pub fn open(layer: &Layer) -> Result<Self> {
        LayerFile::open(layer).map(Self)
    }
}

impl Elements for PointFile {
    fn layer_type(&self) -> Option<LayerType> {
        Some(layer_type(&self.0, PartKind::Points))
    }

    fn count(&self) -> u64 {
        self.0.header.count
    }

    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()> {
        parts.points.push(self.0.entry(element)?.point());
        let heights = self.0.end_of_entries()?;
        add_heights(&mut self.0, heights, element, &mut parts.points)
    }
}

pub struct ArcFile {
    pub file: LayerFile,
    /// Where the last arc's vertices end.
    heights: u64,
}

/// An arc, with what its entry says of it.
pub struct StoredArc {
    pub arc: Arc,
    pub bounds: Bounds,
    pub length: f64,
}

impl ArcFile {
    pub fn open(layer: &Layer) -> Result<Self> {
        let mut file = LayerFile::open(layer)?;
        let (version, mut heights) = (file.header.version, 0);
        if let Some(last) = file.header.count.checked_sub(1) {
            let mut entry = file.entry(last)?;
            let (_, count, offset) =
                (entry.bounds(), version.word(&mut entry), version.word(&mut entry));
            heights = file.pages.end_of(offset, count, 16)?;
        }
        Ok(Self { file, heights })
    }

    pub fn arc(&mut self, number: u64) -> Result<StoredArc> {
        let version = self.file.header.version;
        let mut entry = self.file.entry(number)?;
        let bounds = entry.bounds();
        let [count, offset, start, end] = [(); 4].map(|()| version.word(&mut entry));
        let length = entry.double();
        if count == 0 {
            return Err(self
                .file
                .pages
                .error(format!("arc {number} has no vertices; the layer is damaged")));
        }
        let mut points = self.file.pages.points(offset, count)?;
        add_heights(&mut self.file, self.heights, number, &mut points)?;
        Ok(StoredArc {
            arc: Arc { points, start: start as usize, end: end as usize, sources: Vec::new() },
            bounds,
            length,
        })
    }
}

impl Elements for ArcFile {
    fn layer_type(&self) -> Option<LayerType> {
        Some(layer_type(&self.file, PartKind::Lines))
    }

    fn count(&self) -> u64 {
        self.file.header.count
    }

    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()> {
        self.arc(element).map(|stored| parts.lines.push(stored.arc.points))
    }
}

pub struct NodeFile {
    pub file: LayerFile,
    arcs: ArcFile,
}

impl NodeFile {
    pub fn open(layer: &Layer) -> Result<Self> {
        Ok(Self { file: LayerFile::open(layer)?, arcs: ArcFile::open(&layer.arcs()?)? })
    }

    /// The code of a node's kind, and its arcs.
    pub fn node(&mut self, number: u64) -> Result<(u8, Vec<usize>)> {
        let version = self.file.header.version;
        let mut entry = self.file.entry(number)?;
        let (count, [code, _], offset) =
            (u16::from_le_bytes(entry.bytes()), entry.bytes(), version.word(&mut entry));
        let mut list = self.file.pages.read(offset, count.into(), version.word_size())?;
        Ok((code, (0..count).map(|_| version.word(&mut list) as usize).collect()))
    }
}

impl Elements for NodeFile {
    fn count(&self) -> u64 {
        self.file.header.count
    }

    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()> {
        if let Some(&first) = self.node(element)?.1.first() {
            let Arc { points, start, .. } = self.arcs.arc(first as u64)?.arc;
            parts.points.extend(if start as u64 == element {
                points.first()
            } else {
                points.last()
            });
        }
        Ok(())
    }
}

pub struct PolygonFile {
    pub file: LayerFile,
    pub arcs: ArcFile,
}

/// The rings of a polygon, with what its entry says of them.
pub struct StoredFace {
    pub rings: Vec<Ring>,
    pub bounds: Bounds,
    pub outer_arcs: u64,
    pub ring_count: u64,
    pub perimeter: f64,
    pub area: f64,
}

impl PolygonFile {
    pub fn open(layer: &Layer) -> Result<Self> {
        let (mut file, arcs) = (LayerFile::open(layer)?, ArcFile::open(&layer.arcs()?)?);
        file.entries =
            file.pages.end_of(file.entries, arcs.count(), 2 * file.header.version.word_size())?;
        file.end_of_entries().map(|_| Self { file, arcs })
    }

    pub fn sides(&mut self, arc: u64) -> Result<Sides> {
        let version = self.file.header.version;
        let mut pair = self.file.pages.read(
            version.header_size() + arc * 2 * version.word_size(),
            2,
            version.word_size(),
        )?;
        Ok(Sides {
            left: version.word(&mut pair) as usize,
            right: version.word(&mut pair) as usize,
        })
    }

    pub fn face(&mut self, number: u64) -> Result<StoredFace> {
        let version = self.file.header.version;
        let mut entry = self.file.entry(number)?;
        let bounds = entry.bounds();
        let [count, outer_arcs, ring_count, offset] = [(); 4].map(|()| version.word(&mut entry));
        let (perimeter, area) = (entry.double(), entry.double());
        let mut list = self.file.pages.read(offset, count, 1 + version.word_size())?;
        let (mut rings, mut steps) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let [flags] = list.bytes();
            steps.push(Step {
                arc: version.word(&mut list) as usize,
                backwards: flags & BACKWARDS != 0,
            });
            if flags & ENDS_RING != 0 {
                rings.push(Ring { outer: flags & OUTER != 0, steps: std::mem::take(&mut steps) });
            }
        }
        if !steps.is_empty() {
            return Err(self.file.pages.error(format!(
                "the last ring of polygon {number} has no end; the layer is damaged"
            )));
        }
        Ok(StoredFace { rings, bounds, outer_arcs, ring_count, perimeter, area })
    }
}

impl Elements for PolygonFile {
    fn layer_type(&self) -> Option<LayerType> {
        Some(layer_type(&self.arcs.file, PartKind::Polygons))
    }

    fn count(&self) -> u64 {
        self.file.header.count
    }

    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()> {
        // No polygon walks an arc more than twice, which bounds what a damaged list can ask for.
        let mut allowance = 2 * self.arcs.file.pages.size() as usize / 16;
        for ring in self.face(element)?.rings {
            let mut vertices = Vec::new();
            for step in &ring.steps {
                let mut points = self.arcs.arc(step.arc as u64)?.arc.points;
                let too_many = || {
                    self.file
                        .pages
                        .error(format!("polygon {element} repeats its arcs; the layer is damaged"))
                };
                allowance = allowance.checked_sub(points.len()).ok_or_else(too_many)?;
                if step.backwards {
                    points.reverse();
                }
                vertices.pop();
                vertices.append(&mut points);
            }
            // Two arcs may reach the first node at different heights.
            if let ([first, .., last], 2..) = (&mut vertices[..], ring.steps.len()) {
                last.z = first.z;
            }
            match parts.polygons.last_mut().filter(|_| !ring.outer) {
                Some(polygon) => polygon.rings.push(vertices),
                None => parts.polygons.push(Polygon { rings: vec![vertices] }),
            }
        }
        Ok(())
    }
}
