//! The bytes of geometry files.

use super::format::{
    BACKWARDS, ENDS_RING, HAS_HEIGHTS, HEIGHTS_HEAD, Header, NO_HEIGHT, NO_LIMIT, OUTER, Version,
    flag,
};
use super::standard::{ArcMeasures, FaceMeasures};
use crate::geom::topology::{Face, Network, Partition};
use crate::geom::{Bounds, Point};
use crate::table::{Error, Result};

/// A file being put together.
pub struct Encoder {
    bytes: Vec<u8>,
    header: Header,
}

/// Lists start at multiples of this.
const ALIGNMENT: u64 = 8;

fn height_range<'a>(vertices: impl Iterator<Item = &'a Point> + Clone) -> [f64; 2] {
    let heights = vertices.filter(|vertex| vertex.has_z()).map(|vertex| vertex.z);
    [f64::min, f64::max].map(|pick| heights.clone().reduce(pick).unwrap_or(NO_HEIGHT))
}

/// The vertices whose heights are stored: the first alone if a line is level.
fn stored_heights(vertices: &[Point]) -> &[Point] {
    let level = vertices.iter().all(|vertex| vertex.z.to_bits() == vertices[0].z.to_bits());
    if level { &vertices[..1] } else { vertices }
}

impl Encoder {
    /// The file that `body` fills: in the header's version, or in 2.0 if it outgrows that.
    pub fn encode(header: Header, body: impl Fn(&mut Self) -> Result<()>) -> Result<Vec<u8>> {
        let mut encoder = Self { bytes: Vec::new(), header };
        encoder.put_header();
        body(&mut encoder)?;
        if header.version == Version::Narrow && u32::try_from(encoder.bytes.len()).is_err() {
            drop(encoder);
            return Self::encode(Header { version: Version::Wide, ..header }, body);
        }
        Ok(encoder.bytes)
    }

    fn put_header(&mut self) {
        let Header { kind, version, flags, bounds, count } = self.header;
        self.bytes.reserve((version.header_size() + count * version.entry_size(kind)) as usize);
        self.bytes.extend(
            kind.extension().to_ascii_uppercase().bytes().chain(version.name()).chain([flags]),
        );
        self.bounds(bounds);
        self.words([count, (version == Version::Wide).into()]);
        self.bytes.resize(version.header_size() as usize, 0);
    }

    fn words<const N: usize>(&mut self, words: [u64; N]) {
        for word in words {
            match self.header.version {
                Version::Narrow => self.bytes.extend((word as u32).to_le_bytes()),
                Version::Wide => self.bytes.extend(word.to_le_bytes()),
            }
        }
    }

    fn doubles<const N: usize>(&mut self, doubles: [f64; N]) {
        self.bytes.extend_from_slice(doubles.map(f64::to_le_bytes).as_flattened());
    }

    fn bounds(&mut self, bounds: Bounds) {
        let limits = [bounds.min_x, bounds.max_x, bounds.min_y, bounds.max_y];
        self.doubles(limits.map(|limit| limit.clamp(-NO_LIMIT, NO_LIMIT)));
    }

    fn align(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(ALIGNMENT as usize), 0);
    }

    /// Where the entries of the elements will end, if they start here.
    fn after_entries(&self) -> u64 {
        self.bytes.len() as u64
            + self.header.count * self.header.version.entry_size(self.header.kind)
    }

    pub fn points(&mut self, points: &[Point]) {
        points.iter().for_each(|point| self.doubles([point.x, point.y]));
        self.heights(points.chunks(1));
    }

    pub fn arcs(&mut self, network: &Network, measures: &[ArcMeasures]) {
        let mut offset = self.after_entries();
        for (arc, measures) in network.arcs.iter().zip(measures) {
            self.bounds(measures.bounds);
            self.words([arc.points.len() as u64, offset, arc.start as u64, arc.end as u64]);
            self.doubles([measures.length]);
            offset += 16 * arc.points.len() as u64;
        }
        network
            .arcs
            .iter()
            .flat_map(|arc| &arc.points)
            .for_each(|vertex| self.doubles([vertex.x, vertex.y]));
        self.heights(network.arcs.iter().map(|arc| &arc.points[..]));
    }

    fn heights<'a>(&mut self, elements: impl Iterator<Item = &'a [Point]> + Clone) {
        if self.header.flags & HAS_HEIGHTS == 0 {
            return;
        }
        let mut offset = self.bytes.len() as u64
            + HEIGHTS_HEAD
            + self.header.count * self.header.version.height_entry_size();
        self.doubles([0.0; 2]);
        self.doubles(height_range(elements.clone().flatten()));
        for vertices in elements.clone() {
            let stored = stored_heights(vertices).len();
            let per_vertex: i32 = if stored == vertices.len() { 1 } else { -1 };
            self.doubles(height_range(vertices.iter()));
            self.words([per_vertex.cast_unsigned().into(), offset]);
            offset += 8 * stored as u64;
        }
        for vertex in elements.flat_map(stored_heights) {
            self.doubles([if vertex.has_z() { vertex.z } else { NO_HEIGHT }]);
        }
    }

    pub fn nodes(&mut self, network: &Network) -> Result<()> {
        let mut offset = self.after_entries().next_multiple_of(ALIGNMENT);
        for node in &network.nodes {
            let crowded = |_| {
                Error::data(format!(
                    "{} arcs meet at a node, and the format allows {}",
                    node.arcs.len(),
                    u16::MAX
                ))
            };
            let count = u16::try_from(node.arcs.len()).map_err(crowded)?;
            self.bytes.extend(count.to_le_bytes().into_iter().chain([node.kind as u8, 0]));
            self.words([offset]);
            offset +=
                (u64::from(count) * self.header.version.word_size()).next_multiple_of(ALIGNMENT);
        }
        for node in &network.nodes {
            self.align();
            node.arcs.iter().for_each(|&arc| self.words([arc as u64]));
        }
        self.align();
        Ok(())
    }

    pub fn polygons(&mut self, partition: &Partition, measures: &[FaceMeasures]) {
        partition
            .sides
            .iter()
            .for_each(|sides| self.words([sides.left as u64, sides.right as u64]));
        let mut offset = self.after_entries();
        for face in measures {
            self.bounds(face.bounds);
            self.words([face.arcs as u64, face.outer_arcs as u64, face.rings as u64, offset]);
            self.doubles([face.perimeter, face.area]);
            offset += (face.arcs as u64 * (1 + self.header.version.word_size()))
                .next_multiple_of(ALIGNMENT);
        }
        partition.faces.iter().for_each(|face| self.arc_list(face));
    }

    fn arc_list(&mut self, face: &Face) {
        for ring in &face.rings {
            for (place, step) in (1..).zip(&ring.steps) {
                self.bytes.push(
                    flag(ring.outer, OUTER)
                        | flag(place == ring.steps.len(), ENDS_RING)
                        | flag(step.backwards, BACKWARDS),
                );
                self.words([step.arc as u64]);
            }
        }
        self.align();
    }
}
