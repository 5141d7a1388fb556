//! Merges points that lie within a tolerance.
//!
//! Only the points that are kept go into a grid of cells a few tolerances wide. They lie more than
//! a tolerance apart, so a cell holds few of them however many points fall there, and each new point
//! need look at four cells at most. With no tolerance, each position is a cell of its own.

use super::lists::Lists;
use crate::geom::Point;

/// The width of a cell, in tolerances.
const CELL_WIDTH: f64 = 4.0;

/// The most that rounding may add to the tolerance, as a share of it.
const MOST_SLACK: f64 = 1.0 / 1024.0;

/// The numbers of the points that become one, ascending. The first of each group is the one kept.
pub type Groups = Lists<usize>;

/// Groups each point with the earliest kept point that is at most `tolerance` away in the plane.
pub fn merge_points(points: &[Point], tolerance: f64) -> Groups {
    let mut grid = Grid::new(points.len(), tolerance);
    let groups: Vec<usize> = points.iter().map(|&point| grid.group_of(point)).collect();
    Lists::gather(grid.kept.len(), groups.iter().copied().zip(0..))
}

/// A hash table of the points kept, by cell. Cells that share a bucket cost only a distance test.
struct Grid {
    tolerance: f64,
    /// For each bucket, one more than the number of its latest point, or 0.
    buckets: Vec<usize>,
    kept: Vec<Kept>,
}

struct Kept {
    x: f64,
    y: f64,
    /// What the bucket held before.
    earlier: usize,
}

impl Grid {
    fn new(count: usize, tolerance: f64) -> Grid {
        Grid {
            tolerance,
            buckets: vec![0; count.next_power_of_two()],
            kept: Vec::with_capacity(count),
        }
    }

    fn group_of(&mut self, point: Point) -> usize {
        // Decimals are rounded on the way in: 0.4 - 0.1 is a little over 0.3.
        let rounding = f64::EPSILON * (point.x.abs().max(point.y.abs()) + self.tolerance);
        let reach = self.tolerance + rounding.min(MOST_SLACK * self.tolerance);
        let home = self.bucket(self.cell(point.x), self.cell(point.y));
        let mut found = self.earliest(home, point, reach);
        if reach > 0.0 {
            for column in self.cells_around(point.x, reach) {
                for row in self.cells_around(point.y, reach) {
                    let bucket = self.bucket(column, row);
                    let other = (bucket != home).then(|| self.earliest(bucket, point, reach));
                    found = found.into_iter().chain(other.flatten()).min();
                }
            }
        }
        found.unwrap_or_else(|| {
            self.kept.push(Kept { x: point.x, y: point.y, earlier: self.buckets[home] });
            self.buckets[home] = self.kept.len();
            self.kept.len() - 1
        })
    }

    /// The earliest point in `bucket` that is within `reach` of `point`.
    fn earliest(&self, bucket: usize, point: Point, reach: f64) -> Option<usize> {
        let (mut link, mut found) = (self.buckets[bucket], None);
        while let Some(number) = link.checked_sub(1) {
            let kept = &self.kept[number];
            let (dx, dy) = ((kept.x - point.x).abs(), (kept.y - point.y).abs());
            if dx <= reach && dy <= reach && dx.hypot(dy) <= reach {
                found = Some(number);
            }
            link = kept.earlier;
        }
        found
    }

    /// The column or row of a coordinate, as bits that no other has.
    fn cell(&self, coordinate: f64) -> u64 {
        let cell = coordinate / (CELL_WIDTH * self.tolerance);
        // Adding zero turns -0 into 0.
        (if cell.is_finite() { cell.floor() } else { coordinate } + 0.0).to_bits()
    }

    fn cells_around(&self, coordinate: f64, reach: f64) -> impl Iterator<Item = u64> + use<> {
        let [low, own, high] = [-reach, 0.0, reach].map(|shift| self.cell(coordinate + shift));
        [low, high].into_iter().filter(move |&cell| cell != own).chain([own])
    }

    fn bucket(&self, column: u64, row: u64) -> usize {
        let mix = |bits: u64| {
            let product = u128::from(bits) * 0x9E37_79B9_7F4A_7C15;
            (product >> 64) as u64 ^ product as u64
        };
        mix(mix(mix(column) ^ row)) as usize & (self.buckets.len() - 1)
    }
}
