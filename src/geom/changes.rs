//! Telling what topology has done to the features.

use std::collections::HashMap;

use super::{Features, PartKind, Parts, Point, Structure};
use crate::table::{Error, notice};

/// Says how many vertices of lines or polygons are still there, but at another height.
pub fn report_heights(features: &Features, kind: PartKind, structure: &Structure) {
    if !features.geometries.whole().has_z() {
        return;
    }
    let place = |source: usize, vertex: &Point| (source, vertex.x.to_bits(), vertex.y.to_bits());
    let (mut heights, mut parts) = (HashMap::<_, Vec<f64>>::new(), Parts::default());
    for element in 0..structure.count() {
        parts.clear();
        structure.add_geometry(element, &mut parts);
        for &source in structure.sources(element) {
            for vertex in parts.geometry().vertices() {
                heights.entry(place(source, vertex)).or_default().push(vertex.z);
            }
        }
    }
    let changed = features.live_sources().filter(|&(source, geometry)| {
        let of_kind = geometry.parts().filter(|part| part.count(kind) > 0);
        of_kind.flat_map(|part| part.vertices()).filter(|vertex| vertex.has_z()).any(|vertex| {
            heights.get(&place(source, vertex)).is_some_and(|now| !now.contains(&vertex.z))
        })
    });
    if let count @ 1.. = changed.count() {
        notice::warn(Error::data(format!(
            "records whose heights were replaced where {kind} meet: {count}; --no-topology keeps them"
        )));
    }
}

/// Says how the records of `before` became the `after` that the elements of `structures` make.
pub fn report_records(before: &Features, structures: &[Structure], after: usize) {
    let (mut elements, mut counts) = (vec![0usize; before.geometries.len()], Vec::new());
    for structure in structures {
        let sources = (0..structure.count()).map(|element| structure.sources(element));
        sources.clone().flatten().for_each(|&source| elements[source] += 1);
        let what = match structure {
            Structure::Points { .. } => "places where points merged",
            Structure::Lines(_) => "stretches that lines share",
            Structure::Polygons(_) => "polygons with several records",
        };
        counts.push((what, sources.filter(|sources| sources.len() > 1).count()));
    }
    counts.insert(0, ("records split into parts", elements.iter().filter(|&&it| it > 1).count()));
    let changes = counts.iter().filter(|(_, count)| *count > 0);
    let changes: Vec<_> = changes.map(|(what, count)| format!("{what}: {count}")).collect();
    if !changes.is_empty() {
        notice::warn(Error::data(format!(
            "topology made {after} records of {} ({}); --no-topology leaves every geometry as it is",
            before.records.len(),
            changes.join(", ")
        )));
    }
}
