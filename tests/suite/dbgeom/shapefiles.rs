//! Odd shapefiles, laid out by hand as Esri's description has them.

use super::rows;
use crate::support::{Dbf, Scratch};

type Path<'a> = &'a [[f64; 2]];

const SQUARE: Path = &[[0.0, 0.0], [0.0, 10.0], [10.0, 10.0], [10.0, 0.0], [0.0, 0.0]];
const INNER: Path = &[[3.0, 3.0], [3.0, 7.0], [7.0, 7.0], [7.0, 3.0], [3.0, 3.0]];

fn doubles(numbers: impl IntoIterator<Item = f64>) -> Vec<u8> {
    numbers.into_iter().flat_map(f64::to_le_bytes).collect()
}

fn integers(numbers: impl IntoIterator<Item = usize>) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()).collect()
}

fn reversed(path: Path) -> Vec<[f64; 2]> {
    path.iter().rev().copied().collect()
}

/// A shape of several parts, after its type. Only a multipatch has `types`.
fn shape(paths: &[Path], types: &[usize]) -> Vec<u8> {
    let starts = (0..paths.len()).map(|part| paths[..part].concat().len());
    let counts =
        [paths.len(), paths.concat().len()].into_iter().chain(starts).chain(types.to_vec());
    [doubles([0.0; 4]), integers(counts), doubles(paths.concat().concat())].concat()
}

/// A folder with `x.shp`, its index, and a table that numbers the shapes from 1.
fn with_shapes(shape_type: usize, shapes: &[Vec<u8>]) -> Scratch {
    let words = |bytes: usize| (bytes as u32 / 2).to_be_bytes();
    let (mut body, mut index, mut table) = (Vec::new(), Vec::new(), Dbf::new("N:N:1"));
    for (number, shape) in (1u32..).zip(shapes) {
        index.extend([words(100 + body.len()), words(4 + shape.len())].concat());
        body.extend(
            [&number.to_be_bytes()[..], &words(4 + shape.len()), &integers([shape_type]), shape]
                .concat(),
        );
        table = table.row([number.to_string()]);
    }
    let file = |body: &[u8]| {
        let limits = doubles([-99.0, -99.0, 99.0, 99.0, 0.0, 0.0, 0.0, 0.0]);
        [
            &9994u32.to_be_bytes()[..],
            &[0; 20],
            &words(100 + body.len()),
            &integers([1000, shape_type]),
            &limits,
            body,
        ]
        .concat()
    };
    let scratch = Scratch::with("x.shp", file(&body));
    scratch.write("x.shx", file(&index)).write("x.dbf", table.bytes());
    scratch
}

#[test]
fn holes_are_found_by_containment_and_the_check_knows_the_rules() {
    let poking: Path = &[[-1e-9, 5.0], [4.0, 3.0], [4.0, 7.0], [-1e-9, 5.0]];
    let apart: Path = &[[20.0, 0.0], [21.0, 0.0], [21.0, 2.0], [20.0, 0.0]];
    let island: Path = &[[4.0, 4.0], [4.0, 5.0], [5.0, 5.0], [5.0, 4.0], [4.0, 4.0]];
    let (outer_back, inner_back) = (reversed(SQUARE), reversed(INNER));
    for (rings, area, fault) in [
        (&[INNER, &outer_back][..], "84", "an outer ring runs anticlockwise"),
        (&[SQUARE, INNER], "84", "a hole runs clockwise"),
        (&[SQUARE, poking], "92", "crosses itself at"),
        (&[SQUARE, apart], "101", "an outer ring runs anticlockwise"),
        (&[island, &inner_back, SQUARE], "85", ""),
    ] {
        let scratch = with_shapes(5, &[shape(rings, &[])]);
        assert_eq!(rows(&scratch, "dbgeom --precision 3 --measure x.shp", "AREA"), [area]);
        match fault {
            "" => _ = scratch.ok("dbgeom --check x.shp"),
            _ => scratch.fails("dbgeom --check x.shp", 1, fault),
        }
    }
}

#[test]
fn the_check_finds_bow_ties() {
    let between: Path = &[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0], [0.0, 0.0]];
    let through: Path =
        &[[0.0, 0.0], [2.0, 2.0], [6.0, 6.0], [6.0, -2.0], [2.0, 2.0], [0.0, 4.0], [0.0, 0.0]];
    for (ring, place) in [(between, "2 2"), (through, "a vertex")] {
        with_shapes(5, &[shape(&[ring], &[])]).fails(
            "dbgeom --check x.shp",
            1,
            &format!("crosses itself at {place}"),
        );
    }
}

#[test]
fn odd_shapes_keep_their_records() {
    let points = with_shapes(1, &[[1.0, 2.0], [f64::NAN; 2], [f64::MIN; 2]].map(doubles));
    points.warns("dbgeom x.shp -o y.shp", "record 2: vertices that are not numbers");
    assert_eq!(rows(&points, "dbgeom y.shp", "N,WKT"), ["1|POINT (1 2)", "2|", "3|"]);
    let lines = with_shapes(3, &[shape(&[], &[]), shape(&[&[[5.0, 5.0]]], &[])]);
    lines.warns("dbgeom x.shp -o y.shp", "too few vertices");
    assert_eq!(rows(&lines, "dbgeom y.shp", "N,WKT"), ["1|", "2|LINESTRING (5 5,5 5)"]);
    let rings = with_shapes(5, &[shape(&[&[[0.0, 0.0], [1.0, 1.0]]], &[])]);
    assert_eq!(
        rings.warns("dbgeom x.shp | dbgeom | dbtab", "too few"),
        "1\tPOLYGON ((0 0,1 1,0 0,0 0))\n"
    );
}

#[test]
fn a_layer_without_shapes_keeps_its_type() {
    for shape_type in [1, 3, 5, 8, 15] {
        let scratch = with_shapes(shape_type, &[]);
        scratch.ok("dbgeom x.shp -o y.shp && dbgeom x.shp | dbsort -k N | dbgeom --precision 1 | dbgeom -o z.shp");
        assert_eq!([scratch.read("y.shp")[32], scratch.read("z.shp")[32]], [shape_type as u8; 2]);
    }
}

#[test]
fn a_shapefile_without_a_table_is_numbered() {
    let scratch = with_shapes(1, &[[1.0, 2.0], [3.0, 4.0]].map(doubles));
    assert_eq!(
        scratch.warns("rm x.dbf; dbgeom x.shp | dbtab", "no .dbf"),
        "0\tPOINT (1 2)\n1\tPOINT (3 4)\n"
    );
    scratch.fails("dbgeom --check x.shp", 1, "the .dbf table is missing");
}

#[test]
fn a_bad_index_entry_can_be_skipped() {
    for offset in [[0; 4], [0x7F; 4]] {
        let scratch = with_shapes(1, &[[1.0, 1.0], [2.0, 2.0], [3.0, 3.0]].map(doubles));
        let mut index = scratch.read("x.shx");
        index[108..112].copy_from_slice(&offset);
        scratch.write("x.shx", index).fails("dbgeom x.shp -o y.shp", 1, "--skip-bad");
        assert_eq!(
            scratch.warns("dbgeom --skip-bad x.shp | dbtab -f N", "skipped 1 record"),
            "1\n3\n"
        );
    }
}

#[test]
fn a_multipatch_is_its_triangles_and_rings() {
    let four: Path = &[[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
    let parts = [four, four, &SQUARE[..4], INNER];
    let heights = doubles([0.0, 0.0].into_iter().chain([7.0; 17]));
    let scratch = with_shapes(31, &[[shape(&parts, &[0, 1, 2, 3]), heights].concat()]);
    let wanted = "MULTIPOLYGON (((0 0,0 1,1 0,0 0)),((0 1,1 0,1 1,0 1)),((0 0,0 1,1 0,0 0)),((0 0,1 0,1 1,0 0)),\
                  ((0 0,0 10,10 10,10 0,0 0),(3 3,3 7,7 7,7 3,3 3)))";
    assert_eq!(rows(&scratch, "dbgeom --no-z x.shp", "WKT"), [wanted]);
    assert!(rows(&scratch, "dbgeom x.shp", "WKT")[0].starts_with("MULTIPOLYGON Z (((0 0 7,0 1 7,"));
}
