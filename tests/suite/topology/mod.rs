//! Topology, through the library: worked cases, and properties of seeded messy input.

mod lines;
mod messy;
mod points;
mod polygons;
mod properties;
mod simplify;
mod slivers;
mod verify;

use dbtools::geom::topology::{self, Face, Network, Options, Partition, Slivers};
use dbtools::geom::{Point, Polygon, signed_area};

/// The vertices of `x y[ z], ...`.
fn line(text: &str) -> Vec<Point> {
    let point = |text: &str| {
        let mut numbers = text.split_whitespace().map(|number| number.parse().unwrap());
        let mut next = || numbers.next().unwrap_or(f64::NAN);
        Point { x: next(), y: next(), z: next(), m: f64::NAN }
    };
    text.split(',').map(point).collect()
}

/// The polygon whose rings, not yet closed, are parted by `/`.
fn polygon(text: &str) -> Polygon {
    Polygon { rings: text.split('/').map(|ring| closed(line(ring))).collect() }
}

fn closed(mut ring: Vec<Point>) -> Vec<Point> {
    ring.push(ring[0]);
    ring
}

fn rectangle(west: f64, south: f64, east: f64, north: f64) -> Polygon {
    polygon(&format!("{west} {south}, {east} {south}, {east} {north}, {west} {north}"))
}

fn messages(faults: Vec<dbtools::table::Error>) -> Vec<String> {
    faults.iter().map(ToString::to_string).collect()
}

/// The verified network of lines whose sources count from 0.
fn network_with(lines: &[Vec<Point>], options: Options) -> Network {
    let network =
        topology::node_lines(lines.iter().map(Vec::as_slice).enumerate(), &options).unwrap();
    assert_eq!(messages(topology::verify_network(&network)), [""; 0]);
    network
}

fn network(lines: &[&str]) -> Network {
    network_with(&lines.iter().copied().map(line).collect::<Vec<_>>(), Options::default())
}

/// The verified partition of polygons whose sources count from 0.
fn partition_with(polygons: &[Polygon], options: Options, slivers: Slivers) -> Partition {
    let partition = topology::partition(polygons.iter().enumerate(), &options, &slivers).unwrap();
    assert_eq!(messages(topology::verify_partition(&partition)), [""; 0]);
    partition
}

fn partition(polygons: &[Polygon]) -> Partition {
    partition_with(polygons, Options::default(), Slivers::default())
}

fn rings(partition: &Partition, face: &Face) -> Vec<Vec<Point>> {
    face.rings.iter().map(|ring| closed(partition.network.around(&ring.steps).collect())).collect()
}

/// The sources and area of each face but polygon zero.
fn faces(partition: &Partition) -> Vec<(Vec<usize>, f64)> {
    let area = |face| rings(partition, face).iter().map(|ring| -signed_area(ring)).sum();
    partition.faces[1..].iter().map(|face| (face.sources.clone(), area(face))).collect()
}

#[track_caller]
fn assert_arcs(network: &Network, expected: &[&str]) {
    let found: Vec<_> = network.arcs.iter().map(|arc| arc.points.clone()).collect();
    assert_eq!(found, expected.iter().copied().map(line).collect::<Vec<_>>());
}

#[test]
fn the_shared_sort_is_stable_at_any_length() {
    let random = &mut fastrand::Rng::with_seed(6);
    for count in 0..80 {
        let mut items: Vec<_> = (0..count).map(|place| (random.u8(..9), place)).collect();
        let mut expected = items.clone();
        expected.sort();
        dbtools::geom::sorting::sort_by_key(&mut items, |(key, _)| *key);
        assert_eq!(items, expected);
    }
}
