//! What must hold for any input. The oracles here are plain loops that share no code with the sweep.

use std::ops::Range;

use dbtools::geom::topology::{Algorithm, Network, Options, Slivers, point_inside};
use dbtools::geom::{Bounds, Point, Polygon, length, ring_contains};

use super::messy::{Case, FRAMES, MESSES};
use super::{faces, network_with, partition, partition_with, rings};
use crate::support::Scratch;

fn for_each_case(seeds: Range<u64>, check: impl Fn(&[Polygon], &mut Case)) {
    for mess in MESSES {
        for frame in FRAMES {
            for seed in seeds.clone() {
                // Shown only if the test fails.
                println!("{mess:?} in {frame:?} with seed {seed}");
                let mut case = Case::new(frame, seed);
                check(&case.polygons(mess, 5), &mut case);
            }
        }
    }
}

fn covers(rings: &[Vec<Point>], point: Point) -> bool {
    rings.iter().filter(|ring| ring_contains(ring, point) == Some(true)).count() % 2 == 1
}

fn outlines(polygons: &[Polygon]) -> Vec<Vec<Point>> {
    polygons.iter().flat_map(|polygon| polygon.rings.clone()).collect()
}

fn vertices(network: &Network) -> Vec<Point> {
    network.arcs.iter().flat_map(|arc| arc.points.clone()).collect()
}

/// The diagonal of a cell of the snapping grid, at most.
fn cell(lines: &[Vec<Point>]) -> f64 {
    let largest = lines.iter().flatten().map(|point| point.x.abs().max(point.y.abs()));
    6.0 * f64::EPSILON * largest.fold(0.0, f64::max)
}

fn distance_to(line: &[Point], point: Point) -> f64 {
    let to_segment = |ends: &[Point]| {
        let around = Bounds::of(ends);
        let east = (around.min_x - point.x).max(point.x - around.max_x);
        let north = (around.min_y - point.y).max(point.y - around.max_y);
        (ends[0].turn(ends[1], point).abs() / length(ends)).max(east).max(north)
    };
    line.windows(2).map(to_segment).fold(f64::INFINITY, f64::min)
}

#[test]
fn each_spot_lies_in_one_face_with_the_sources_that_cover_it() {
    for_each_case(0..10, |polygons, case| {
        let built = partition(polygons);
        let shapes: Vec<_> = built.faces.iter().map(|face| rings(&built, face)).collect();
        for spot in (0..20).map(|_| case.probe()) {
            let covering: Vec<_> =
                (0..polygons.len()).filter(|&n| covers(&polygons[n].rings, spot)).collect();
            let holders = (1..shapes.len()).filter(|&face| covers(&shapes[face], spot));
            let found: Vec<_> = holders.map(|face| &built.faces[face].sources).collect();
            assert_eq!(found, Vec::from_iter((!covering.is_empty()).then_some(&covering)));
        }
    });
}

#[test]
fn no_two_edges_cross() {
    for_each_case(10..15, |polygons, _| {
        let network = network_with(&outlines(polygons), Options::default());
        let edges: Vec<&[Point]> =
            network.arcs.iter().flat_map(|arc| arc.points.windows(2)).collect();
        let parts = |one: &[Point], other: &[Point]| {
            one[0].turn(one[1], other[0]) * one[0].turn(one[1], other[1]) < 0.0
        };
        for (number, one) in edges.iter().enumerate() {
            assert!(!edges[..number].iter().any(|other| parts(one, other) && parts(other, one)));
        }
    });
}

#[test]
fn arcs_stay_on_their_sources_and_lone_vertices_do_not_move() {
    for_each_case(15..20, |polygons, _| {
        let lines = outlines(polygons);
        let (network, cell) = (network_with(&lines, Options::default()), cell(&lines));
        for arc in &network.arcs {
            for &source in &arc.sources {
                assert!(arc.points.iter().all(|&point| distance_to(&lines[source], point) <= cell));
            }
        }
        let kept = vertices(&network);
        for line in lines.iter().filter(|line| length(line) > 0.0) {
            for &point in line {
                let crowds = |other: &Point| *other != point && other.distance(point) <= cell;
                assert!(kept.contains(&point) || lines.iter().flatten().any(crowds));
            }
        }
    });
}

#[test]
fn every_algorithm_gives_the_same_result() {
    for_each_case(20..25, |polygons, _| {
        let [direct, sweep, automatic] =
            [Algorithm::Direct, Algorithm::Sweep, Algorithm::Automatic].map(|algorithm| {
                let built = partition_with(
                    polygons,
                    Options { algorithm, simplify: None },
                    Slivers::default(),
                );
                (vertices(&built.network), built.sides, built.faces)
            });
        assert_eq!(direct, sweep);
        assert_eq!(direct, automatic);
    });
}

#[test]
fn structuring_twice_changes_nothing() {
    for_each_case(25..30, |polygons, _| {
        let once = partition(polygons);
        let shapes = once.faces[1..].iter().map(|face| Polygon { rings: rings(&once, face) });
        let twice = partition(&shapes.collect::<Vec<_>>());
        assert!(twice.faces[1..].iter().zip(0..).all(|(face, number)| face.sources == [number]));
        assert_eq!(twice.faces.len(), once.faces.len());
        assert_eq!(vertices(&twice.network).len(), vertices(&once.network).len());
    });
}

#[test]
fn no_sliver_is_left_and_each_face_has_room_for_its_label() {
    for_each_case(30..35, |polygons, case| {
        let least = case.unit().powi(2) / 3.3;
        let slivers = Slivers { min_area: Some(least), inherit: true, ..Slivers::default() };
        let built = partition_with(polygons, Options::default(), slivers);
        assert!(faces(&built).iter().all(|&(_, area)| area >= least));
        for face in &built.faces[1..] {
            let shape = Polygon { rings: rings(&built, face) };
            assert!(covers(&shape.rings, point_inside(&shape).unwrap()));
        }
    });
}

#[test]
fn simplifying_keeps_the_topology_and_the_tolerance() {
    for_each_case(35..40, |polygons, case| {
        let (full, tolerance) = (partition(polygons), 2.0 * case.unit());
        let options = Options { simplify: Some(tolerance), ..Options::default() };
        let simple = partition_with(polygons, options, Slivers::default());
        assert_eq!(simple.faces, full.faces);
        for (before, after) in full.network.arcs.iter().zip(&simple.network.arcs) {
            assert!(after.points.iter().all(|point| before.points.contains(point)));
            let strays = before.points.iter().map(|&point| distance_to(&after.points, point));
            assert!(strays.fold(0.0, f64::max) <= tolerance * 1.000_001);
        }
    });
}

fn wkt(lines: &[Vec<Point>]) -> String {
    let vertices = |line: &Vec<Point>| {
        line.iter().map(|point| format!("{} {}", point.x, point.y)).collect::<Vec<_>>().join(",")
    };
    format!("(({}))", lines.iter().map(vertices).collect::<Vec<_>>().join("),("))
}

#[test]
fn the_layers_that_dbgeom_writes_pass_its_check() {
    for (frame, seed) in FRAMES.into_iter().cycle().zip(40..50) {
        let mut case = Case::new(frame, seed);
        let mut table = String::from("N\tWKT\n");
        for (number, polygon) in
            MESSES.into_iter().flat_map(|mess| case.polygons(mess, 2)).enumerate()
        {
            let rings = wkt(&polygon.rings);
            table += &format!("{number}\tPOLYGON{rings}\n{number}\tMULTILINESTRING{rings}\n");
        }
        let scratch = Scratch::with("in.tsv", table);
        let tidying =
            format!("--min-ratio {} --simplify-within {}", case.unit() / 99.0, case.unit());
        for options in ["", &tidying] {
            // Shapes that collapse get a warning.
            let build = format!("dbgeom {options} in.tsv -o x.mmm 2>warnings");
            scratch.ok(&format!("{build} && dbgeom --check x.pol && dbgeom --check x.arc"));
        }
    }
}
