//! The lengths and areas on the ellipsoid that MiraMon keeps beside those in the plane.

use super::side_table::Values;
use crate::geom::topology::{Face, Network};
use crate::geom::work::Ruler;
use crate::geom::{Crs, Point};
use crate::table::{Error, Result};

/// The arcs of a layer, in degrees.
pub struct OnEllipsoid {
    network: Network,
    ruler: Ruler,
}

impl OnEllipsoid {
    pub fn new(network: &Network, crs: &Crs) -> Result<Self> {
        let definition =
            crs.definition().ok_or_else(|| Error::data("the reference system is not known"))?;
        let mut network = Network { arcs: network.arcs.clone(), nodes: Vec::new() };
        if definition.projection.is_some() || definition.unit != 1.0 {
            crs.transform(None, network.arcs.iter_mut().flat_map(|arc| &mut arc.points))?;
        }
        match network.arcs.iter().flat_map(|arc| &arc.points).all(|vertex| vertex.y.abs() < 90.001)
        {
            true => Ok(Self { network, ruler: Ruler::on(definition.ellipsoid) }),
            false => Err(Error::data("some coordinates lie outside the reference system")),
        }
    }

    /// The length of each arc.
    pub fn of_arcs(&self) -> Vec<Values> {
        let lengths = self.network.arcs.iter().map(|arc| self.ruler.length(&arc.points));
        vec![Values::Measures(lengths.collect())]
    }

    /// The perimeter of each face, and its area.
    pub fn of_faces(&self, faces: &[Face]) -> Vec<Values> {
        let measure = |face: &Face| {
            face.rings.iter().fold((0.0, 0.0), |(perimeter, area), ring| {
                let mut vertices: Vec<Point> = self.network.around(&ring.steps).collect();
                vertices.extend(vertices.first().copied());
                let (round, within) = self.ruler.ring(&vertices);
                (perimeter + round, area - within)
            })
        };
        let (perimeters, areas) = faces.iter().map(measure).unzip();
        vec![Values::Measures(perimeters), Values::Measures(areas)]
    }
}
