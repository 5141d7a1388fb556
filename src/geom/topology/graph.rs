//! The vertices of edges that meet only at their ends, and the regions between those edges.
//!
//! Both fall out of the sweep. A region opens between two edges that leave a vertex, and two regions
//! prove to be one where the edges between them end and none goes on. Sweeping over a triangle
//! inside a square, the square's west corner opens region 1, the triangle's opens region 2, and the
//! triangle takes region 1 for its outer side from the edge that passes below it. So islands nest
//! without any search for what contains them.

use super::edge::{Edge, Place};
use super::model::{OUTSIDE, Sides};
use super::sets::Sets;
use super::sweep::{Stop, sweep};

/// How some edges hang together.
pub struct Graph {
    /// The vertices, ascending.
    pub places: Vec<Place>,
    /// The vertices at the start and end of each edge.
    pub ends: Vec<[usize; 2]>,
    /// The regions beside each edge. The unbounded one is [`OUTSIDE`].
    pub sides: Vec<Sides>,
    /// For each region from 1, an edge that has it on the left and an earlier region on the right.
    pub floors: Vec<usize>,
}

/// What is known of edges that cross or touch.
pub struct Tangle {
    /// The vertices, ascending.
    pub places: Vec<Place>,
    /// At least one of any two edges that cross or touch.
    pub suspects: Vec<usize>,
}

impl Graph {
    /// Traces `edges`, which are distinct and ascending.
    pub fn trace(edges: &[Edge]) -> Result<Graph, Tangle> {
        let mut graph = Graph {
            places: Vec::new(),
            ends: vec![[0; 2]; edges.len()],
            sides: vec![Sides::default(); edges.len()],
            floors: Vec::new(),
        };
        let mut regions = Sets::new(1);
        let suspects = sweep(edges, |stop| graph.add(&stop, &mut regions));
        if !suspects.is_empty() {
            return Err(Tangle { places: graph.places, suspects });
        }
        graph.renumber(regions.into_roots());
        Ok(graph)
    }

    /// The number of regions, the outside included.
    pub fn regions(&self) -> usize {
        self.floors.len() + 1
    }

    /// The vertex at `place`, if there is one.
    pub fn vertex_at(&self, place: Place) -> Option<usize> {
        self.places.binary_search(&place).ok()
    }

    fn add(&mut self, stop: &Stop, regions: &mut Sets) {
        let vertex = self.places.len();
        self.places.push(stop.place);
        stop.ending.iter().for_each(|&edge| self.ends[edge][1] = vertex);
        stop.starting.iter().for_each(|&edge| self.ends[edge][0] = vertex);

        let mut lower = stop.below.map_or(OUTSIDE, |edge| self.sides[edge].left);
        let upper = stop.above.map_or(OUTSIDE, |edge| self.sides[edge].right);
        let Some((&top, others)) = stop.starting.split_last() else {
            return regions.unite(lower, upper);
        };
        for &edge in others {
            let opened = regions.add();
            self.floors.push(edge);
            self.sides[edge] = Sides { left: opened, right: lower };
            lower = opened;
        }
        self.sides[top] = Sides { left: upper, right: lower };
    }

    /// Gives one number to the regions that proved to be one.
    fn renumber(&mut self, roots: Vec<usize>) {
        let mut numbers = vec![OUTSIDE; roots.len()];
        for (region, floor) in (1..).zip(std::mem::take(&mut self.floors)) {
            if roots[region] == region {
                numbers[region] = self.regions();
                self.floors.push(floor);
            }
        }
        for sides in &mut self.sides {
            *sides = sides.map(|region| numbers[roots[region]]);
        }
    }
}
