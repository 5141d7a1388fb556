//! Well-known binary, as ISO 13249 has it, with the low byte first.

use crate::geom::{Geometry, Point};

const LITTLE_ENDIAN: u8 = 1;
const POINT: u32 = 1;
/// What the number of a type grows by in its MULTI form, with heights, and with measures.
const MULTI: u32 = 3;
const WITH_Z: u32 = 1000;
const WITH_M: u32 = 2000;
const COLLECTION: u32 = 7;

/// Appends a geometry. An empty one is a collection of nothing.
pub fn write_wkb(geometry: Geometry, out: &mut Vec<u8>) {
    Writer { has_z: geometry.has_z(), has_m: geometry.has_m(), out }.geometry(geometry);
}

struct Writer<'o> {
    has_z: bool,
    has_m: bool,
    out: &'o mut Vec<u8>,
}

impl Writer<'_> {
    fn geometry(&mut self, geometry: Geometry) {
        let (code, has_members) = match geometry.simple_type() {
            Some((kind, multiple)) => (POINT + kind as u32 + MULTI * u32::from(multiple), multiple),
            None => (COLLECTION, true),
        };
        let code = code + WITH_Z * u32::from(self.has_z) + WITH_M * u32::from(self.has_m);
        self.out.push(LITTLE_ENDIAN);
        self.out.extend_from_slice(&code.to_le_bytes());
        match (geometry.polygons, geometry.lines) {
            _ if has_members => {
                self.count(geometry.parts().count());
                geometry.parts().for_each(|part| self.geometry(part));
            }
            ([polygon], _) => {
                self.count(polygon.rings.len());
                polygon.rings.iter().for_each(|ring| self.path(ring));
            }
            (_, [line]) => self.path(line),
            _ => geometry.points.iter().for_each(|point| self.vertex(point)),
        }
    }

    fn count(&mut self, count: usize) {
        self.out.extend_from_slice(&(count as u32).to_le_bytes());
    }

    fn path(&mut self, path: &[Point]) {
        self.count(path.len());
        path.iter().for_each(|vertex| self.vertex(vertex));
    }

    fn vertex(&mut self, &Point { x, y, z, m }: &Point) {
        let ordinates = [Some(x), Some(y), self.has_z.then_some(z), self.has_m.then_some(m)];
        for ordinate in ordinates.into_iter().flatten() {
            self.out.extend_from_slice(&ordinate.to_le_bytes());
        }
    }
}
