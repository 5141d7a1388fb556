//! The grid that crossings are rounded to, with exact answers about its cells.

use super::edge::{Edge, Place};

/// The side of a cell, in units in the last place of the largest coordinate on its axis. Its borders
/// must be doubles.
const CELL_SIDE: f64 = 4.0;

/// Cells are sized as for a coordinate of at least this, which keeps their borders from underflow.
const LEAST_MAGNITUDE: f64 = 1e-60;

/// A column and a row. A cell includes its west and south borders only.
pub type Cell = [i64; 2];

/// Cells centred on the multiples of a power of two.
pub struct Grid {
    axes: [Axis; 2],
}

struct Axis {
    half_side: f64,
}

impl Axis {
    fn new(coordinates: impl Iterator<Item = f64>) -> Axis {
        let largest = coordinates.map(f64::abs).fold(LEAST_MAGNITUDE, f64::max);
        Axis { half_side: CELL_SIDE / 2.0 * (largest.next_up() - largest) }
    }

    fn cell(&self, coordinate: f64) -> i64 {
        let halves = coordinate / self.half_side;
        let floor = halves as i64 - i64::from((halves as i64 as f64) > halves);
        (floor + 1) >> 1
    }

    /// The least coordinate in `cell`.
    fn border(&self, cell: i64) -> f64 {
        (2 * cell - 1) as f64 * self.half_side
    }

    /// The first coordinate of the crossing of two segments, rounded within its true cell.
    fn crossing(&self, one: Segment, other: Segment, estimate: f64) -> f64 {
        let span = |[start, end]: Segment| (start[0].min(end[0]), start[0].max(end[0]));
        let (least, most) = (span(one).0.max(span(other).0), span(one).1.min(span(other).1));
        let estimate = estimate.max(least).min(most);
        let (mut low, guess, mut high) = (self.cell(least), self.cell(estimate), self.cell(most));
        let mut likely = [guess, guess + 1, guess - 1, guess + 2].into_iter();
        let gap_before = gap(one, other, least);
        while low < high {
            let probe = likely.find(|&cell| low < cell && cell <= high);
            let probe = probe.unwrap_or(low + (high - low + 1) / 2);
            let gap = gap(one, other, self.border(probe));
            if gap == 0.0 || (gap > 0.0) == (gap_before > 0.0) {
                low = probe
            } else {
                high = probe - 1
            }
        }
        estimate.max(self.border(low)).min(self.border(low + 1).next_down())
    }
}

/// Two ends, each with the coordinate of interest first.
type Segment = [[f64; 2]; 2];

/// A multiple of how far one segment's line is above the other's at abscissa `at`. The sign is exact.
///
/// Lift `one` into space as (x, y, x) and `other` as (`at`, y, x). Seen along the y axis the two
/// lines meet where x is `at`, so the volume between them is proportional to the gap there.
fn gap(one: Segment, other: Segment, at: f64) -> f64 {
    let [a, b] = one.map(|[x, y]| robust::Coord3D { x, y, z: x });
    let [c, d] = other.map(|[x, y]| robust::Coord3D { x: at, y, z: x });
    robust::orient3d(a, b, c, d)
}

impl Grid {
    /// The grid for a layer with these vertices.
    pub fn new(places: &[Place]) -> Grid {
        let (xs, ys) = (places.iter().map(|place| place.x), places.iter().map(|place| place.y));
        Grid { axes: [Axis::new(xs), Axis::new(ys)] }
    }

    pub fn cell(&self, place: Place) -> Cell {
        [self.axes[0].cell(place.x), self.axes[1].cell(place.y)]
    }

    /// More than any two coordinates in one cell differ by.
    pub fn reach(&self) -> f64 {
        2.0 * self.axes[0].half_side.max(self.axes[1].half_side)
    }

    /// Whether `edge` has a point in `cell`.
    pub fn passes(&self, edge: &Edge, cell: Cell) -> bool {
        let (start, end) = (self.cell(edge.from), self.cell(edge.to));
        let spans = |axis: usize| {
            (start[axis].min(end[axis])..=start[axis].max(end[axis])).contains(&cell[axis])
        };
        let side = |east: i64, north: i64| {
            let [x, y] = &self.axes;
            edge.side(Place { x: x.border(cell[0] + east), y: y.border(cell[1] + north) })
        };
        if cell == start || cell == end {
            true
        } else if !spans(0) || !spans(1) {
            false
        } else if edge.from.y <= edge.to.y {
            side(0, 1) > 0.0 && side(1, 0) < 0.0 || start[0] == end[0] || start[1] == end[1]
        } else {
            side(1, 1) > 0.0 && side(0, 0) <= 0.0
        }
    }

    /// Where two edges that cross do so, rounded to a place in the same cell as the true crossing.
    pub fn crossing(&self, one: &Edge, other: &Edge) -> Place {
        let estimate = one.crossing(other);
        let by_x = |edge: &Edge| [edge.from, edge.to].map(|end| [end.x, end.y]);
        let by_y = |edge: &Edge| [edge.from, edge.to].map(|end| [end.y, end.x]);
        Place::new(
            self.axes[0].crossing(by_x(one), by_x(other), estimate.x),
            self.axes[1].crossing(by_y(one), by_y(other), estimate.y),
        )
    }
}
