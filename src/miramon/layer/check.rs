//! Validating a layer: its files against each other, and any claim of topology against its geometry.

use super::format::{Header, TOPOLOGICAL};
use super::read::{ArcFile, NodeFile, PointFile, PolygonFile, StoredArc, StoredFace};
use super::standard::{ArcMeasures, FaceMeasures};
use super::{Layer, LayerKind};
use crate::geom::stored::{Elements, element_number};
use crate::geom::topology::{self, Face, Network, Node, NodeKind, OUTSIDE, Partition, Ring};
use crate::geom::{Bounds, Parts, Point};
use crate::stream::ReadOptions;
use crate::table::{Error, Result};

/// How far a stored length or area may be from ours, as a share of it. Programs sum in different orders.
const MEASURE_TOLERANCE: f64 = 1e-6;

fn agree(stored: f64, measured: f64) -> bool {
    (stored - measured).abs() <= MEASURE_TOLERANCE * measured.abs()
}

fn is_finite(vertex: &Point) -> bool {
    vertex.x.is_finite() && vertex.y.is_finite() && !vertex.z.is_infinite()
}

fn claims_topology(header: Header) -> bool {
    header.flags & TOPOLOGICAL != 0
}

impl Layer {
    /// The faults of the layer and of those that it rests on. Damage that stops the reading is an error.
    pub fn check(&self, options: &ReadOptions) -> Result<Vec<Error>> {
        let mut audit = Audit(Vec::new());
        match self.kind {
            LayerKind::Points => audit.points(self)?,
            LayerKind::Arcs | LayerKind::Nodes => audit.lines(&self.arcs()?)?,
            LayerKind::Polygons => audit.polygons(self)?,
        }
        self.family()?.iter().try_for_each(|layer| audit.table(layer, options))?;
        Ok(audit.0)
    }
}

/// The faults found so far.
struct Audit(Vec<Error>);

impl Audit {
    fn require(&mut self, layer: &Layer, holds: bool, fault: impl FnOnce() -> String) {
        self.0.extend((!holds).then(|| Error::data(fault()).in_file(&layer.path)));
    }

    /// Tests a claim of topology, unless the structure is too faulty for that to mean anything.
    fn verify(&mut self, layer: &Layer, header: Header, faults: impl FnOnce() -> Vec<Error>) {
        if self.0.is_empty() && claims_topology(header) {
            self.0.extend(faults().into_iter().map(|fault| fault.in_file(&layer.path)));
        }
    }

    fn extent(&mut self, layer: &Layer, header: Header, found: Bounds) {
        self.require(layer, header.bounds.covers(found), || {
            "the box in the header leaves out some vertices".into()
        });
    }

    fn table(&mut self, layer: &Layer, options: &ReadOptions) -> Result<()> {
        let missing = [layer.table(), layer.rel()].into_iter().filter(|file| !file.exists());
        self.0.extend(missing.map(|file| Error::data("the file is missing").in_file(file)));
        if !layer.table().exists() {
            return Ok(());
        }
        let mut stored = layer.open(options)?;
        let (count, mut next) = (stored.elements.count(), 0);
        let mut faults = Vec::new();
        let unrecorded =
            |element| Error::data(format!("element {element} has no record in its place"));
        stored.table.for_each(|record| {
            let fault = match stored
                .id
                .as_ref()
                .and_then(|id| element_number(id, record))
                .filter(|&element| element < count)
            {
                None => Some(Error::data("it names no element")),
                Some(element) if element + 1 < next => {
                    Some(Error::data(format!("element {element} is out of order")))
                }
                Some(element) => Some(std::mem::replace(&mut next, element + 1))
                    .filter(|&due| due < element)
                    .map(unrecorded),
            };
            faults.extend(fault.map(|fault| fault.at_record(record.number)));
            Ok(())
        })?;
        // MiraMon gives polygon zero no record when it is alone.
        faults.extend((next < count && count > stored.first).then(|| unrecorded(next)));
        self.0.extend(faults.into_iter().map(|fault| fault.in_file(layer.table())));
        Ok(())
    }

    fn points(&mut self, layer: &Layer) -> Result<()> {
        let (mut file, mut parts, mut points) =
            (PointFile::open(layer)?, Parts::default(), Vec::new());
        for number in 0..file.count() {
            file.read(number, &mut parts)?;
            self.require(layer, parts.points.iter().all(is_finite), || {
                format!("point {number} has a coordinate that is not a number")
            });
            points.append(&mut parts.points);
        }
        self.extent(layer, file.0.header, Bounds::of(&points));
        self.verify(layer, file.0.header, || topology::verify_points(&points));
        Ok(())
    }

    fn lines(&mut self, layer: &Layer) -> Result<()> {
        let mut file = ArcFile::open(layer)?;
        let network = self.network(layer, &mut file)?;
        self.verify(layer, file.file.header, || topology::verify_network(&network));
        Ok(())
    }

    fn network(&mut self, layer: &Layer, file: &mut ArcFile) -> Result<Network> {
        let mut network = Network::default();
        let mut room = file.file.pages.size() as usize / 16;
        for number in 0..file.count() {
            let StoredArc { arc, bounds, length } = file.arc(number)?;
            room = room.checked_sub(arc.points.len()).ok_or_else(|| {
                file.file.pages.error("the arcs have more vertices than the file")
            })?;
            let measured = ArcMeasures::of(&arc.points);
            self.require(layer, arc.points.len() > 1, || {
                format!("arc {number} has only one vertex")
            });
            self.require(layer, arc.points.iter().all(is_finite), || {
                format!("arc {number} has a coordinate that is not a number")
            });
            self.require(layer, bounds.covers(measured.bounds), || {
                format!("arc {number} leaves its box")
            });
            self.require(layer, agree(length, measured.length), || {
                format!("arc {number} has length {}, not {length}", measured.length)
            });
            network.arcs.push(arc);
        }
        self.extent(
            layer,
            file.file.header,
            Bounds::of(network.arcs.iter().flat_map(|arc| &arc.points)),
        );
        self.nodes(&layer.sibling(LayerKind::Nodes), &mut network).map(|()| network)
    }

    /// Compares the nodes with the ends of the arcs, and adds them to `network`.
    fn nodes(&mut self, layer: &Layer, network: &mut Network) -> Result<()> {
        let mut file = NodeFile::open(layer)?;
        let mut ends = vec![Vec::new(); file.count() as usize];
        for (number, arc) in network.arcs.iter().enumerate() {
            for (node, place) in
                [(arc.start, arc.points[0]), (arc.end, arc.points[arc.points.len() - 1])]
            {
                self.require(layer, node < ends.len(), || {
                    format!("arc {number} ends at node {node}, which does not exist")
                });
                ends.get_mut(node).into_iter().for_each(|ends| ends.push((number, place)));
            }
        }
        for (number, ends) in ends.iter().enumerate() {
            let (code, mut listed) = file.node(number as u64)?;
            let mut arcs: Vec<_> = ends.iter().map(|(arc, _)| *arc).collect();
            arcs.dedup();
            listed.sort_unstable();
            listed.dedup();
            let kind = NodeKind::of(arcs.len(), ends.len());
            self.require(layer, listed == arcs, || {
                format!("node {number} does not list the arcs that end at it")
            });
            self.require(layer, code == kind as u8, || {
                format!("node {number} is of type {}, not {code}", kind as u8)
            });
            self.require(layer, ends.iter().all(|(_, place)| place.coincides(ends[0].1)), || {
                format!("the arcs of node {number} end at different places")
            });
            network.nodes.push(Node { kind, arcs });
        }
        Ok(())
    }

    fn polygons(&mut self, layer: &Layer) -> Result<()> {
        let mut file = PolygonFile::open(layer)?;
        let network = self.network(&layer.arcs()?, &mut file.arcs)?;
        let sides = (0..file.arcs.count()).map(|arc| file.sides(arc)).collect::<Result<_>>()?;
        let (mut faces, mut walks) = (Vec::new(), vec![0u8; network.arcs.len()]);
        self.require(layer, file.count() > 0, || "polygon zero is missing".into());
        for number in 0..file.count() {
            let face = file.face(number)?;
            for step in face.rings.iter().flat_map(|ring| &ring.steps) {
                // Grouped polygons may share an arc without topology, but not beyond all reason.
                let times = walks
                    .get_mut(step.arc)
                    .and_then(|times| times.checked_add(1).inspect(|more| *times = *more));
                times.ok_or_else(|| {
                    file.file.pages.error(format!(
                        "polygon {number} lists arc {}, which is missing or used too often",
                        step.arc
                    ))
                })?;
            }
            self.face(layer, number, &face, &network, file.file.header);
            faces.push(Face { rings: face.rings, sources: Vec::new() });
        }
        self.verify(layer, file.file.header, || {
            topology::verify_partition(&Partition { network, sides, faces })
        });
        Ok(())
    }

    fn face(
        &mut self,
        layer: &Layer,
        number: u64,
        face: &StoredFace,
        network: &Network,
        header: Header,
    ) {
        let closes = |ring: &Ring| {
            let mut joints = ring.steps.iter().zip(ring.steps.iter().cycle().skip(1));
            joints.all(|(&step, &next)| network.ends(step)[1] == network.ends(next)[0])
        };
        let measured = FaceMeasures::of(&face.rings, network, &mut Vec::new());
        let mut require = |holds: bool, fault: &str| {
            self.require(layer, holds, || format!("polygon {number} {fault}"))
        };
        require(face.rings.iter().all(closes), "has a ring whose arcs do not join");
        require(
            (face.ring_count, face.outer_arcs)
                == (measured.rings as u64, measured.outer_arcs as u64),
            "miscounts its rings or outer arcs",
        );
        // Programs disagree on the measures of the outside.
        if number != OUTSIDE as u64 {
            require(
                face.rings.first().is_some_and(|ring| ring.outer),
                "does not start with an outer ring",
            );
            require(
                face.bounds.covers(measured.bounds) && header.bounds.covers(measured.bounds),
                "leaves its box or that of the layer",
            );
            require(
                agree(face.perimeter, measured.perimeter),
                "does not have the perimeter that is stored",
            );
            require(
                agree(face.area, measured.area),
                "does not have the area that is stored, or a ring turns the wrong way",
            );
        }
    }
}
