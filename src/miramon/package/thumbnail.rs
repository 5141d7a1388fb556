//! A small picture of the points and lines of some layers, as a PNG.

use std::path::Path;

use crate::geom::stored::Elements;
use crate::geom::{Bounds, Geometry, Parts, Point, shapefile};
use crate::miramon::layer::{Layer, LayerKind};
use crate::stream::{ReadOptions, paths};

const SIDE: usize = 256;
const MARGIN: f64 = 8.0;
/// Each row starts with a byte for its filter, which is none.
const ROW: usize = 1 + SIDE / 8;
/// Of a layer with more, an even sample is drawn.
const MOST_ELEMENTS: u64 = 50_000;

/// The geometries of a file. Polygons show through their arcs, and a layer that cannot be read does not show.
fn elements(file: &Path) -> Option<Box<dyn Elements>> {
    match Layer::at(file) {
        Some(layer) if matches!(layer.kind, LayerKind::Points | LayerKind::Arcs) => {
            layer.elements().ok()
        }
        _ if paths::has_extension(file, "shp") => {
            Some(shapefile::open(file, &ReadOptions::default()).ok()?.elements)
        }
        _ => None,
    }
}

fn each_geometry<'a>(files: impl Iterator<Item = &'a Path>, mut visit: impl FnMut(Geometry)) {
    let mut parts = Parts::default();
    for mut layer in files.filter_map(elements) {
        for element in
            (0..layer.count()).step_by(layer.count().div_ceil(MOST_ELEMENTS).max(1) as usize)
        {
            parts.clear();
            if layer.read(element, &mut parts).is_ok() {
                visit(parts.geometry());
            }
        }
    }
}

/// A bit for each pixel, set where there is ink.
struct Canvas {
    rows: Vec<u8>,
    bounds: Bounds,
}

impl Canvas {
    fn place(&self, point: &Point) -> [f64; 2] {
        let Bounds { min_x, max_x, min_y, max_y, .. } = self.bounds;
        let scale = (SIDE as f64 - 2.0 * MARGIN)
            / self.bounds.width().max(self.bounds.height()).max(1e-300);
        [point.x - min_x.midpoint(max_x), min_y.midpoint(max_y) - point.y]
            .map(|it| it * scale + SIDE as f64 / 2.0)
    }

    fn ink(&mut self, pixel: [f64; 2]) {
        let [x, y] = pixel.map(|it| (it as usize).min(SIDE - 1));
        self.rows[y * ROW + 1 + x / 8] |= 0x80 >> (x % 8);
    }

    fn draw(&mut self, geometry: Geometry) {
        for point in geometry.points {
            let [x, y] = self.place(point);
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]
                .into_iter()
                .for_each(|[across, down]| self.ink([x + across, y + down]));
        }
        let rings = geometry.polygons.iter().flat_map(|polygon| &polygon.rings);
        for ends in geometry.lines.iter().chain(rings).flat_map(|path| path.windows(2)) {
            let ([x, y], [end_x, end_y]) = (self.place(&ends[0]), self.place(&ends[1]));
            let steps = (end_x - x).abs().max((end_y - y).abs()).ceil().clamp(1.0, SIDE as f64);
            for share in (0..=steps as u32).map(|step| f64::from(step) / steps) {
                self.ink([x + share * (end_x - x), y + share * (end_y - y)]);
            }
        }
    }
}

/// The picture of the vector layers among `files`.
pub fn of<'a>(files: impl Iterator<Item = &'a Path> + Clone) -> Vec<u8> {
    let mut canvas = Canvas { rows: vec![0; SIDE * ROW], bounds: Bounds::EMPTY };
    each_geometry(files.clone(), |geometry| canvas.bounds = canvas.bounds.union(geometry.bounds()));
    each_geometry(files, |geometry| canvas.draw(geometry));
    png(&canvas.rows)
}

fn png(rows: &[u8]) -> Vec<u8> {
    const ONE_BIT_WITH_PALETTE: [u8; 5] = [1, 3, 0, 0, 0];
    const PAPER_AND_INK: [u8; 6] = [0xFF, 0xFF, 0xFF, 0x1F, 0x4E, 0x79];
    let side = (SIDE as u32).to_be_bytes();
    let mut pixels = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    let pixels = std::io::Write::write_all(&mut pixels, rows)
        .and_then(|()| pixels.finish())
        .unwrap_or_default();
    let header = [&side[..], &side, &ONE_BIT_WITH_PALETTE].concat();
    let mut file = b"\x89PNG\r\n\x1A\n".to_vec();
    for (kind, data) in
        [(b"IHDR", &header[..]), (b"PLTE", &PAPER_AND_INK), (b"IDAT", &pixels), (b"IEND", &[])]
    {
        let (chunk, mut checksum) = ([kind, data].concat(), flate2::Crc::new());
        checksum.update(&chunk);
        file.extend(
            [&(data.len() as u32).to_be_bytes(), &chunk[..], &checksum.sum().to_be_bytes()]
                .concat(),
        );
    }
    file
}
