//! The parts of one kind as the elements of a layer, with topology or just as they came.

use super::topology::{
    self, Arc, Face, Lists, Network, Node, NodeKind, OUTSIDE, Partition, Ring, Sides, Slivers, Step,
};
use super::{Features, Geometry, PartKind, Parts, Point, RecordPicker, changes, oriented, sorting};
use crate::table::notice::{self, Once};
use crate::table::{Error, Result};

/// How near points must be to merge.
#[derive(Clone, Copy, Debug)]
pub enum Tolerance {
    /// In map units.
    Distance(f64),
    /// As near as the same point lies to itself after arithmetic, or after being printed with 15 digits.
    Rounding,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Distance(0.0)
    }
}

impl Tolerance {
    fn among(self, points: &[Point]) -> f64 {
        match self {
            Self::Distance(distance) => distance,
            Self::Rounding => {
                1e-14 * points.iter().map(|it| it.x.abs().max(it.y.abs())).fold(0.0, f64::max)
            }
        }
    }
}

/// How topology is built.
#[derive(Clone, Copy, Debug, Default)]
pub struct Structuring {
    /// Points this near each other merge.
    pub tolerance: Tolerance,
    /// What applies to lines and polygons.
    pub options: topology::Options,
    /// Which polygons are removed, and how.
    pub slivers: Slivers,
}

/// Elements of one kind. Their sources are as [`Features::sources`] numbers them.
#[derive(Clone, Debug)]
pub enum Structure {
    /// Points.
    Points {
        /// Where they are.
        points: Vec<Point>,
        /// What each was made from.
        sources: Lists<usize>,
    },
    /// Arcs and nodes.
    Lines(Network),
    /// Polygons, of which the first is the outside.
    Polygons(Partition),
}

impl Structure {
    /// The parts of one kind: with topology, in which deleted records take no part, or else each
    /// on its own.
    pub fn new<'a>(
        features: &'a Features,
        kind: PartKind,
        structuring: Option<&Structuring>,
    ) -> Result<Self> {
        static TOLERANCE: Once = Once::new();
        let sources =
            features.sources().filter(|(it, _)| structuring.is_none() || !features.is_deleted(*it));
        let lines = |(source, geometry): (usize, Geometry<'a>)| {
            geometry.lines.iter().map(move |line| (source, &line[..]))
        };
        let structure = match (kind, structuring) {
            (PartKind::Points, _) => {
                return Ok(Self::of_points(sources, structuring.map(|how| how.tolerance)));
            }
            (PartKind::Lines, None) => {
                return Ok(Self::Lines(separate_lines(sources.flat_map(lines))));
            }
            (PartKind::Polygons, None) => return Ok(Self::Polygons(separate_polygons(features))),
            (PartKind::Lines, Some(how)) => {
                Self::Lines(topology::node_lines(sources.flat_map(lines), &how.options)?)
            }
            (PartKind::Polygons, Some(how)) => {
                let polygons = sources.flat_map(|(source, geometry)| {
                    geometry.polygons.iter().map(move |polygon| (source, polygon))
                });
                Self::Polygons(topology::partition(polygons, &how.options, &how.slivers)?)
            }
        };
        if structuring
            .is_some_and(|how| matches!(how.tolerance, Tolerance::Distance(it) if it > 0.0))
        {
            TOLERANCE.warn(|| {
                Error::data(format!(
                    "--tolerance merges points alone; --snap joins {kind} that nearly meet"
                ))
            });
        }
        structure.report_vanished(features, kind);
        changes::report_heights(features, kind, &structure);
        Ok(structure)
    }

    fn of_points<'a>(
        sources: impl Iterator<Item = (usize, Geometry<'a>)>,
        tolerance: Option<Tolerance>,
    ) -> Self {
        static HEIGHTS: Once = Once::new();
        let all = sources.flat_map(|(source, geometry)| {
            geometry.points.iter().map(move |point| (source, *point))
        });
        let (owners, mut points): (Vec<_>, Vec<_>) = all.unzip();
        let Some(tolerance) = tolerance else {
            let mut sources = Lists::new();
            owners.into_iter().for_each(|owner| sources.push([owner]));
            return Self::Points { points, sources };
        };
        let mut groups = topology::merge_points(&points, tolerance.among(&points));
        // No group starts before its own number, so the points kept can close ranks in place.
        for (number, group) in groups.iter().enumerate() {
            let kept = points[group[0]];
            if group[1..].iter().any(|&other| points[other].has_z() && points[other].z != kept.z) {
                HEIGHTS.warn(|| Error::data("points of different heights merge and keep the first; --no-topology keeps them apart"));
            }
            points[number] = kept;
        }
        points.truncate(groups.len());
        groups.items_mut().iter_mut().for_each(|member| *member = owners[*member]);
        Self::Points { points, sources: groups }
    }

    /// Says how many sources left no element.
    fn report_vanished(&self, features: &Features, kind: PartKind) {
        let mut used = vec![false; features.geometries.len()];
        (0..self.count())
            .flat_map(|element| self.sources(element))
            .for_each(|&source| used[source] = true);
        let vanished = features
            .live_sources()
            .filter(|(source, geometry)| geometry.count(kind) > 0 && !used[*source])
            .count();
        if vanished > 0 {
            let reason = if kind == PartKind::Lines {
                "have no length"
            } else {
                "have no area or are slivers"
            };
            notice::warn(Error::data(format!(
                "records left out because their {kind} {reason}: {vanished}"
            )));
        }
    }

    /// How many elements there are.
    pub fn count(&self) -> usize {
        match self {
            Self::Points { points, .. } => points.len(),
            Self::Lines(network) => network.arcs.len(),
            Self::Polygons(partition) => partition.faces.len(),
        }
    }

    /// What an element was made from.
    pub fn sources(&self, element: usize) -> &[usize] {
        match self {
            Self::Points { sources, .. } => &sources[element],
            Self::Lines(network) => &network.arcs[element].sources,
            Self::Polygons(partition) => &partition.faces[element].sources,
        }
    }

    pub(super) fn add_geometry(&self, element: usize, parts: &mut Parts) {
        match self {
            Self::Points { points, .. } => parts.points.push(points[element]),
            Self::Lines(network) => parts.lines.push(network.arcs[element].points.clone()),
            Self::Polygons(partition) => parts.polygons.push(partition.polygon(element)),
        }
    }
}

impl Structuring {
    /// The features once they have topology: a record for each one of each element, in the order of
    /// their sources. Deleted records, and those without a geometry, stay as they are.
    pub fn apply(&self, features: &Features) -> Result<Features> {
        let structures =
            features.kinds().into_iter().map(|kind| Structure::new(features, kind, Some(self)));
        let structures = structures.collect::<Result<Vec<_>>>()?;
        let elements = structures.iter().flat_map(|structure| {
            (0..structure.count()).filter_map(move |element| {
                Some((*structure.sources(element).first()?, Some((structure, element))))
            })
        });
        let untouched = features
            .sources()
            .filter(|(source, geometry)| geometry.is_empty() || features.is_deleted(*source))
            .map(|(source, _)| (source, None));
        let mut order: Vec<_> = elements.chain(untouched).collect();
        sorting::sort_by_key(&mut order, |(source, _)| *source);

        let (mut result, mut parts) = (features.emptied(), Parts::default());
        let mut picker = RecordPicker::new(features, &features.attributes);
        for (source, element) in order {
            let alone = [source];
            for &index in picker
                .pick(element.map_or(&alone, |(structure, element)| structure.sources(element)))
            {
                match element {
                    Some((structure, element)) => structure.add_geometry(element, &mut parts),
                    None => parts = features.geometries.get(index).into(),
                }
                result.records.push(features.records.block().get(index).bytes);
                result.geometries.push(&mut parts);
            }
        }
        changes::report_records(features, &structures, result.records.len());
        Ok(result)
    }
}

/// Adds an arc with nodes of its own, and returns its number.
fn add_separate_arc(network: &mut Network, points: Vec<Point>, sources: Vec<usize>) -> usize {
    let (arc, start) = (network.arcs.len(), network.nodes.len());
    let closed = points[0].coincides(points[points.len() - 1]);
    let kinds: &[_] = if closed { &[NodeKind::Ring] } else { &[NodeKind::End; 2] };
    network.nodes.extend(kinds.iter().map(|&kind| Node { kind, arcs: vec![arc] }));
    network.arcs.push(Arc { points, start, end: network.nodes.len() - 1, sources });
    arc
}

fn separate_lines<'a>(lines: impl Iterator<Item = (usize, &'a [Point])>) -> Network {
    let mut network = Network::default();
    lines
        .for_each(|(source, line)| _ = add_separate_arc(&mut network, line.to_vec(), vec![source]));
    network
}

/// A face for each source, whose rings are each one closed arc.
fn separate_polygons(features: &Features) -> Partition {
    let mut partition = Partition { faces: vec![Face::default()], ..Partition::default() };
    for (source, geometry) in
        features.sources().filter(|(_, geometry)| !geometry.polygons.is_empty())
    {
        let mut face = Face { rings: Vec::new(), sources: vec![source] };
        for (place, ring) in
            geometry.polygons.iter().flat_map(|polygon| polygon.rings.iter().enumerate())
        {
            let outer = place == 0;
            let arc = add_separate_arc(
                &mut partition.network,
                oriented(ring, outer).into_owned(),
                Vec::new(),
            );
            partition.sides.push(Sides { left: OUTSIDE, right: partition.faces.len() });
            face.rings.push(Ring { outer, steps: vec![Step { arc, backwards: false }] });
        }
        partition.faces.push(face);
    }
    partition
}
