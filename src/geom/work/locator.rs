//! Finding the polygons that hold a point.
//!
//! A grid lists the polygons whose boxes reach into each cell. Each polygon is cut into level bands
//! that list its edges, so a point meets only a few of them however long the outline is.

use std::ops::Range;

use crate::geom::topology::Lists;
use crate::geom::{Bounds, Geometry, Point, Polygon, ring_contains};

const CELLS_PER_POLYGON: f64 = 4.0;
const EDGES_PER_BAND: usize = 8;
/// Slots are made fewer until the average item is in no more than this many.
const MOST_COPIES: usize = 24;

/// Equal slots along one axis.
#[derive(Clone, Copy)]
struct Scale {
    start: f64,
    per_unit: f64,
    count: usize,
}

impl Scale {
    fn new(start: f64, length: f64, count: usize) -> Self {
        Self { start, per_unit: count as f64 / length, count }
    }

    fn slot(self, ordinate: f64) -> usize {
        (((ordinate - self.start) * self.per_unit) as usize).min(self.count - 1)
    }

    fn slots(self, one: f64, other: f64) -> Range<usize> {
        self.slot(one.min(other))..self.slot(one.max(other)) + 1
    }
}

/// The largest of `wanted`, its half and so on that does not make too many `copies` of `items`.
fn affordable(wanted: usize, items: usize, copies: impl Fn(usize) -> usize) -> usize {
    let mut counts = std::iter::successors(Some(wanted), |count| Some(count / 2));
    counts.find(|&count| count <= 1 || copies(count) <= MOST_COPIES * items).unwrap_or(1).max(1)
}

struct Entry {
    bounds: Bounds,
    bands: Scale,
    first_band: usize,
    source: usize,
}

/// An index of polygons.
pub struct Locator {
    columns: Scale,
    rows: Scale,
    /// The entries of each cell, ascending.
    cells: Lists<u32>,
    entries: Vec<Entry>,
    /// The ends of the edges in each band.
    bands: Lists<[[f64; 2]; 2]>,
}

impl Locator {
    /// Indexes the polygons of geometries, each given with its source.
    pub fn new<'a>(sources: impl Iterator<Item = (usize, Geometry<'a>)>) -> Self {
        let (mut entries, mut bands) = (Vec::new(), Lists::new());
        for (source, geometry) in sources {
            entries.extend(geometry.polygons.iter().map(|it| Entry::new(source, it, &mut bands)));
        }
        let all = entries.iter().fold(Bounds::EMPTY, |all, entry| all.union(entry.bounds));
        let scales = |side| {
            [Scale::new(all.min_x, all.width(), side), Scale::new(all.min_y, all.height(), side)]
        };
        let spans = |[columns, rows]: [Scale; 2], Bounds { min_x, max_x, min_y, max_y }| {
            (columns.slots(min_x, max_x), rows.slots(min_y, max_y))
        };
        let side = affordable(
            (CELLS_PER_POLYGON * entries.len() as f64).sqrt() as usize,
            entries.len(),
            |side| {
                let spans = entries.iter().map(|entry| spans(scales(side), entry.bounds));
                spans.map(|(columns, rows)| columns.len() * rows.len()).sum()
            },
        );
        let [columns, rows] = scales(side);
        let places = entries.iter().zip(0..).flat_map(|(entry, number)| {
            let (columns, rows) = spans([columns, rows], entry.bounds);
            rows.flat_map(move |row| {
                columns.clone().map(move |column| (row * side + column, number))
            })
        });
        Self { cells: Lists::gather(side * side, places), columns, rows, entries, bands }
    }

    /// The sources of the polygons that have `point` inside or on their outline, in order.
    pub fn holders(&self, point: Point) -> impl Iterator<Item = usize> {
        let cell = self.rows.slot(point.y) * self.columns.count + self.columns.slot(point.x);
        let near = self.cells[cell].iter().map(|&entry| &self.entries[entry as usize]);
        near.filter(move |entry| self.holds(entry, point)).map(|entry| entry.source)
    }

    fn holds(&self, entry: &Entry, point: Point) -> bool {
        let toggle = |inside: bool, edge: &[[f64; 2]; 2]| {
            Some(inside != ring_contains(&edge.map(|[x, y]| Point::new(x, y)), point)?)
        };
        entry.bounds.covers(Bounds::at(point))
            && self.bands[entry.first_band + entry.bands.slot(point.y)]
                .iter()
                .try_fold(false, toggle)
                != Some(false)
    }
}

impl Entry {
    fn new(source: usize, polygon: &Polygon, all: &mut Lists<[[f64; 2]; 2]>) -> Self {
        let bounds = Bounds::of(polygon.rings.iter().flatten());
        let edges = polygon.rings.iter().flat_map(|ring| ring.windows(2));
        let edges = edges.map(|ends| [ends[0], ends[1]].map(|end| [end.x, end.y]));
        let scale = |count| Scale::new(bounds.min_y, bounds.height(), count);
        let reach = |count, [start, end]: [[f64; 2]; 2]| scale(count).slots(start[1], end[1]);
        let total = edges.clone().count();
        let count = affordable(total / EDGES_PER_BAND, total, |count| {
            edges.clone().map(|edge| reach(count, edge).len()).sum()
        });
        let first_band = all.len();
        if count == 1 {
            all.push(edges);
        } else {
            let places = edges.flat_map(|edge| reach(count, edge).map(move |band| (band, edge)));
            Lists::gather(count, places).iter().for_each(|band| all.push(band.iter().copied()));
        }
        Self { bounds, bands: scale(count), first_band, source }
    }
}
