//! Uniting the geometries of records that agree in some fields.

use std::collections::HashMap;
use std::ops::Range;

use crate::geom::topology::{self, Options, Slivers};
use crate::geom::{Features, Geometry, Parts, Point};
use crate::stream::parallel::{self, Stage};
use crate::table::{Column, Result};

/// A record for each value of `keys`, in the order in which they first appear, with those fields
/// alone and the union of its geometries. Deleted records take no part.
pub fn dissolve(features: &Features, keys: &[Column]) -> Result<Features> {
    let mut result = Features { attributes: keys.to_vec(), ..features.emptied() };
    let (mut numbers, mut groups, mut key) =
        (HashMap::new(), Vec::<Vec<Geometry>>::new(), Vec::new());
    features.report_deleted();
    for (record, geometry) in features.iter().filter(|(record, _)| !record.is_deleted()) {
        key.clear();
        keys.iter().for_each(|column| column.value(record).write_key(&mut key));
        if !numbers.contains_key(&key) {
            numbers.insert(key.clone(), groups.len());
            groups.push(Vec::new());
            result.records.push(record.bytes);
        }
        groups[numbers[&key]].push(geometry);
    }
    // Each thread takes a few groups at a time.
    type State = (Range<usize>, Vec<Parts>);
    let (few, mut next) = (groups.len().div_ceil(16 * parallel::threads()), 0);
    let stage = Stage {
        start: |(share, _): &mut State| {
            *share = next..groups.len().min(next + few);
            next = share.end;
            Ok(share.start < share.end)
        },
        work: |(share, unions): &mut State, _: parallel::Turn| {
            share.try_for_each(|group| union(&groups[group]).map(|parts| unions.push(parts)))
        },
        finish: |(_, unions): &mut State| {
            unions.drain(..).for_each(|mut parts| result.geometries.push(&mut parts));
            Ok(())
        },
    };
    parallel::in_order(parallel::threads(), State::default, stage)?;
    Ok(result)
}

fn union(group: &[Geometry]) -> Result<Parts> {
    let (mut parts, options) = (Parts::default(), Options::default());
    let points: Vec<Point> = group.iter().flat_map(|geometry| geometry.points).copied().collect();
    if !points.is_empty() {
        parts
            .points
            .extend(topology::merge_points(&points, 0.0).iter().map(|same| points[same[0]]));
    }
    if group.iter().any(|geometry| !geometry.lines.is_empty()) {
        let lines = group.iter().flat_map(|geometry| geometry.lines).map(|line| (0, &line[..]));
        parts
            .lines
            .extend(topology::node_lines(lines, &options)?.arcs.into_iter().map(|arc| arc.points));
    }
    if group.iter().any(|geometry| !geometry.polygons.is_empty()) {
        let polygons =
            group.iter().flat_map(|geometry| geometry.polygons).map(|polygon| (0, polygon));
        let whole = topology::partition(polygons, &options, &Slivers::default())?;
        parts.polygons.extend((1..whole.faces.len()).map(|face| whole.polygon(face)));
    }
    Ok(parts)
}
