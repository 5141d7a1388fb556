//! Merges points that lie within a tolerance.
//!
//! Only the points that are kept go into a grid of cells a few tolerances wide. They lie more than
//! a tolerance apart, so a cell holds few of them however many points fall there, and each new point
//! need look at four cells at most. With no tolerance, each position is a cell of its own.

use super::lists::Lists;
use crate::geom::Point;
use crate::{simd, sys};

/// The width of a cell, in tolerances.
const CELL_WIDTH: f64 = 4.0;

/// The most that rounding may add to the tolerance, as a share of it.
const MOST_SLACK: f64 = 1.0 / 1024.0;

/// Beyond this many cells from the origin, neighbouring doubles are farther apart than the tolerance.
const MOST_CELLS: f64 = 1e18;

/// How many points in advance the table is fetched from memory.
const LOOK_AHEAD: usize = 16;

/// The numbers of the points that become one, ascending. The first of each group is the one kept.
pub type Groups = Lists<usize>;

/// Groups each point with the earliest kept point that is at most `tolerance` away in the plane.
pub fn merge_points(points: &[Point], tolerance: f64) -> Groups {
    let mut kept = Kept::new(points, tolerance);
    let (mut groups, mut count) = (Vec::with_capacity(points.len()), 0);
    for number in 0..points.len() {
        if let Some(&coming) = points.get(number + LOOK_AHEAD) {
            kept.prefetch(coming);
        }
        let earlier = kept.find_or_add(number);
        groups.push(earlier.map_or(count, |earlier| groups[earlier]));
        count += usize::from(earlier.is_none());
    }
    Lists::gather(count, groups.iter().copied().zip(0..))
}

/// The points kept so far, in an open hash table by cell.
struct Kept<'a> {
    points: &'a [Point],
    tolerance: f64,
    cells_per_unit: f64,
    /// 0 when free. Otherwise the low bits hold a point's number plus one, and the high bits are
    /// those of its cell's hash.
    slots: Vec<usize>,
    /// The low bits.
    mask: usize,
}

impl<'a> Kept<'a> {
    fn new(points: &'a [Point], tolerance: f64) -> Self {
        let size = (points.len() + points.len() / 2 + 1).next_power_of_two();
        let cells_per_unit = (CELL_WIDTH * tolerance).recip().min(f64::MAX);
        let mut slots = vec![0; size];
        sys::prefer_huge_pages(&mut slots);
        Kept { points, tolerance, cells_per_unit, slots, mask: size - 1 }
    }

    fn prefetch(&self, point: Point) {
        self.for_cells_near(point, self.tolerance, |hash| {
            simd::prefetch(&self.slots[hash & self.mask])
        });
    }

    /// Visits the hash of each cell within `reach` of `point`.
    fn for_cells_near(&self, Point { x, y, .. }: Point, reach: f64, mut visit: impl FnMut(usize)) {
        if reach == 0.0 {
            return visit(hash(self.cell(x), self.cell(y)));
        }
        for column in self.cells_around(x, reach) {
            self.cells_around(y, reach).for_each(|row| visit(hash(column, row)));
        }
    }

    /// The earliest kept point near point `number`, which is itself kept if there is none.
    fn find_or_add(&mut self, number: usize) -> Option<usize> {
        let Point { x, y, .. } = self.points[number];
        // Decimals are rounded on the way in: 0.4 - 0.1 is a little over 0.3.
        let rounding = f64::EPSILON * (x.abs().max(y.abs()) + self.tolerance);
        let reach = self.tolerance + rounding.min(MOST_SLACK * self.tolerance);
        let mut earliest = number;
        self.for_cells_near(self.points[number], reach, |hash| {
            for other in self.in_cell(hash) {
                let (dx, dy) = (self.points[other].x - x, self.points[other].y - y);
                if dx.abs() <= reach && dy.abs() <= reach && dx.hypot(dy) <= reach {
                    earliest = earliest.min(other);
                }
            }
        });
        if earliest < number {
            return Some(earliest);
        }
        let home = hash(self.cell(x), self.cell(y));
        let free = home.wrapping_add(self.taken_from(home).count()) & self.mask;
        self.slots[free] = home & !self.mask | (number + 1);
        None
    }

    /// The points of the cell with this hash, and rarely one of another.
    fn in_cell(&self, hash: usize) -> impl Iterator<Item = usize> {
        let alike = self.taken_from(hash).filter(move |slot| slot ^ hash <= self.mask);
        alike.map(|slot| (slot & self.mask) - 1)
    }

    /// The slots from that of `hash` up to the next free one.
    fn taken_from(&self, hash: usize) -> impl Iterator<Item = usize> {
        (hash & self.mask..).map(|at| self.slots[at & self.mask]).take_while(|&slot| slot != 0)
    }

    /// The column or row of a coordinate.
    fn cell(&self, coordinate: f64) -> i64 {
        let cell = coordinate * self.cells_per_unit;
        // Adding zero turns -0 into 0.
        if cell.abs() < MOST_CELLS { cell as i64 } else { (coordinate + 0.0).to_bits() as i64 }
    }

    fn cells_around(&self, coordinate: f64, reach: f64) -> impl Iterator<Item = i64> + use<> {
        let [low, own, high] = [-reach, 0.0, reach].map(|shift| self.cell(coordinate + shift));
        [low, high].into_iter().filter(move |&cell| cell != own).chain([own])
    }
}

fn hash(column: i64, row: i64) -> usize {
    let mix = |bits: u64| {
        let product = u128::from(bits) * 0x9E37_79B9_7F4A_7C15;
        (product >> 64) as u64 ^ product as u64
    };
    mix(mix(mix(column as u64) ^ row as u64)) as usize
}
