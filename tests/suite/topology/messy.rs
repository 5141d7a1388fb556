//! Seeded polygons of the kinds that break geometry code.

use dbtools::geom::{Point, Polygon};
use fastrand::Rng;

/// Shapes are drawn in a square of this side, and then put into a frame.
const SIDE: u32 = 12;

/// Where on earth the shapes lie, and how large their unit is.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: [f64; 2],
    unit: f64,
}

/// UTM, degrees, degrees around the origin, and whole numbers.
pub const FRAMES: [Frame; 4] = [
    Frame { origin: [431_207.3, 4_582_114.7], unit: 10.1 },
    Frame { origin: [2.173_4, 41.385_1], unit: 0.000_7 },
    Frame { origin: [-0.6, -0.6], unit: 0.1 },
    Frame { origin: [0.0, 0.0], unit: 1.0 },
];

/// A kind of trouble.
#[derive(Clone, Copy, Debug)]
pub enum Mess {
    /// Rectangles on a lattice, with shared corners and collinear overlaps.
    Rectangles,
    /// Rings through lattice points at random, which cross and retrace themselves.
    Scribbles,
    /// Copies of one outline, with extra vertices along its sides.
    Retraced,
    /// Thin triangles whose sides all pass through one point.
    Fan,
    /// Holes in islands in holes, some of them touching.
    Nested,
    /// Rings that crowd around one point, as closely as their vertices are nudged.
    Crowd,
}

pub const MESSES: [Mess; 6] =
    [Mess::Rectangles, Mess::Scribbles, Mess::Retraced, Mess::Fan, Mess::Nested, Mess::Crowd];

type Outline = Vec<[f64; 2]>;

pub struct Case {
    rng: Rng,
    frame: Frame,
    /// How far each vertex may be nudged.
    jitter: f64,
}

impl Case {
    pub fn new(frame: Frame, seed: u64) -> Case {
        let last_place = f64::EPSILON * (frame.origin[1].abs() + frame.unit * f64::from(SIDE));
        let jitter = [0.0, 1.0, 4.0, 30.0, 1e6][seed as usize % 5] * last_place;
        Case { rng: Rng::with_seed(seed), frame, jitter }
    }

    pub fn polygons(&mut self, mess: Mess, count: usize) -> Vec<Polygon> {
        let model = self.scribble(4);
        let mut polygon = |number: usize| {
            let outlines = match mess {
                Mess::Rectangles => vec![rectangle(self.corner(), self.corner())],
                Mess::Scribbles => vec![self.scribble(3 + number % 6)],
                Mess::Retraced => vec![self.retrace(&model)],
                Mess::Fan => vec![self.blade()],
                Mess::Nested => self.frames(),
                Mess::Crowd => {
                    vec![[[1.0; 2]; 4].into_iter().chain(self.scribble(number % 3)).collect()]
                }
            };
            Polygon { rings: outlines.iter().map(|outline| self.ring(outline)).collect() }
        };
        (0..count).map(&mut polygon).collect()
    }

    pub fn unit(&self) -> f64 {
        self.frame.unit
    }

    /// A point anywhere among the shapes.
    pub fn probe(&mut self) -> Point {
        let spot = [(); 2].map(|()| self.rng.f64() * f64::from(SIDE));
        self.place(spot)
    }

    fn corner(&mut self) -> [f64; 2] {
        [(); 2].map(|()| f64::from(self.rng.u32(0..=SIDE)))
    }

    fn scribble(&mut self, corners: usize) -> Outline {
        (0..corners).map(|_| self.corner()).collect()
    }

    fn retrace(&mut self, model: &Outline) -> Outline {
        let mut outline = Outline::new();
        for (from, to) in model.iter().zip(model.iter().cycle().skip(1)) {
            let steps = self.rng.u32(1..5);
            outline.extend((0..steps).map(|step| {
                let share = f64::from(step) / f64::from(steps);
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
            }));
        }
        outline
    }

    fn blade(&mut self) -> Outline {
        let spread = [3.0, 1e-3, 1e-9][self.rng.usize(..3)];
        let (sin, cos) = (0.7 + self.rng.f64() * spread).sin_cos();
        let tip = |distance: f64| [6.1 + distance * cos, 5.9 + distance * sin];
        vec![tip(1.0 + 4.0 * self.rng.f64()), tip(-1.0 - 4.0 * self.rng.f64()), self.corner()]
    }

    fn frames(&mut self) -> Vec<Outline> {
        let (mut near, mut far) = ([0.0; 2], [f64::from(SIDE); 2]);
        let mut shrink = |_| {
            near = near.map(|edge| edge + f64::from(self.rng.u32(0..4)) / 2.0);
            far = far.map(|edge| edge - f64::from(self.rng.u32(0..4)) / 2.0);
            rectangle(near, far)
        };
        (0..4).map(&mut shrink).collect()
    }

    fn ring(&mut self, outline: &Outline) -> Vec<Point> {
        let mut ring: Vec<Point> = outline.iter().map(|&spot| self.place(spot)).collect();
        ring.push(ring[0]);
        ring
    }

    fn place(&mut self, spot: [f64; 2]) -> Point {
        let Frame { origin, unit } = self.frame;
        let [x, y] = [0, 1].map(|axis| {
            origin[axis] + spot[axis] * unit + (2.0 * self.rng.f64() - 1.0) * self.jitter
        });
        Point::new(x, y)
    }
}

fn rectangle([west, south]: [f64; 2], [east, north]: [f64; 2]) -> Outline {
    vec![[west, south], [east, south], [east, north], [west, north]]
}
