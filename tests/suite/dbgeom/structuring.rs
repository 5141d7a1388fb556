//! Topology as it shows in a layer's tables.

use super::{rows, square, with_geometries};
use crate::support::{Dbf, Scratch};

#[test]
fn near_points_merge_and_keep_the_records_that_differ() {
    let table =
        Dbf::new("X:N:4:1 Y:N:4:1 NAME:C:1").rows("0.0|0.0|a\n9.0|9.0|b\n3.0|4.0|a\n0.0|0.0|c");
    let scratch = Scratch::with("in.dbf", table.bytes());
    let merged = |options: &str| {
        rows(
            &scratch,
            &format!("dbgeom -x X -y Y {options} in.dbf -o x.pnt && dbgeom x.pnt"),
            "ID_GRAFIC,NAME",
        )
    };
    assert_eq!(merged(""), ["0|a", "0|c", "1|b", "2|a"]);
    assert_eq!(merged("--tolerance 5"), ["0|a", "0|c", "1|b"]);
    assert_eq!(merged("--tolerance 4.99"), merged(""));
    assert_eq!(merged("--no-topology"), ["0|a", "1|b", "2|a", "3|c"]);
}

#[test]
fn lines_are_cut_and_heights_interpolated() {
    let scratch = with_geometries(&[
        "LINESTRING Z(0 0 0,4 0 8)",
        "LINESTRING Z(1 -1 5,1 1 5)",
        "LINESTRING Z(3 0 6,4 0 8)",
    ]);
    let wanted = [
        "0|a|LINESTRING Z (0 0 0,1 0 2)",
        "1|a|LINESTRING Z (1 0 2,3 0 6)",
        "2|a|LINESTRING Z (3 0 6,4 0 8)",
        "2|c|LINESTRING Z (3 0 6,4 0 8)",
        "3|b|LINESTRING Z (1 -1 5,1 0 5)",
        "4|b|LINESTRING Z (1 0 5,1 1 5)",
    ];
    assert_eq!(
        rows(&scratch, "dbgeom in.tsv -o x.arc && dbgeom x.arc", "ID_GRAFIC,NAME,WKT"),
        wanted
    );
    let mut nodes = rows(&scratch, "cat xN.dbf", "ARCS_A_NOD,TIPUS_NODE");
    nodes.sort();
    assert_eq!(nodes, ["1|3", "1|3", "1|3", "1|3", "2|1", "4|0"]);
}

#[test]
fn an_overlap_has_a_record_from_each_source_and_polygon_zero_the_rest() {
    let scratch = with_geometries(&[&square(0.0, 0.0, 4.0, 4.0), &square(3.0, 3.0, 2.0, 2.0)]);
    scratch.ok("dbgeom in.tsv -o x.pol && dbgeom --check x.pol");
    assert_eq!(
        rows(&scratch, "cat xP.dbf", "ID_GRAFIC,AREA,NAME"),
        ["0|-19|", "1|15|a", "2|1|a", "2|1|b", "3|3|b"]
    );
    assert_eq!(rows(&scratch, "cat xA.dbf", "ID_GRAFIC").len(), 4);
}

#[test]
fn slivers_go_as_the_options_say() {
    // The strip, of area 5 and ratio 0.24, borders on all of a's height but on little of b's.
    let scratch = with_geometries(&[
        &square(0.0, 0.0, 2.0, 10.0),
        &square(2.5, 0.0, 20.0, 4.0),
        &square(2.0, 0.0, 0.5, 10.0),
    ]);
    let areas = |options: &str| {
        scratch.run(&format!("dbgeom {options} in.tsv -o x.pol"));
        rows(&scratch, "dbgeom --check x.pol && dbgeom x.pol", "NAME,AREA")
    };
    assert_eq!(areas("--min-area 6"), ["a|25", "b|80"]);
    assert_eq!(areas("--min-area 6 --merge-into largest"), ["a|20", "b|85"]);
    assert_eq!(areas("--min-ratio 0.3 --inherit"), ["a|25", "c|25", "b|80"]);
    assert_eq!(areas("--min-area 6 --min-ratio 0.2"), ["a|20", "b|80", "c|5"]);
    assert_eq!(areas("--min-area 6 --min-ratio 0.2 --sliver-test or"), ["a|25", "b|80"]);
    assert_eq!(areas("--min-area 6 --no-topology"), ["a|20", "b|80"]);
}

#[test]
fn simplifying_drops_vertices_within_the_distance() {
    let scratch = with_geometries(&["LINESTRING(0 0,1 0,2 0,3 0.1,4 0)"]);
    assert_eq!(
        rows(&scratch, "dbgeom --simplify in.tsv", "WKT"),
        ["LINESTRING (0 0,2 0,3 0.1,4 0)"]
    );
    assert_eq!(
        rows(&scratch, "dbgeom --simplify-within 0.2 in.tsv", "WKT"),
        ["LINESTRING (0 0,4 0)"]
    );
}

#[test]
fn what_leaves_no_element_is_counted() {
    with_geometries(&["LINESTRING(1 1,1 1)", "LINESTRING(0 0,1 0)"])
        .warns("dbgeom in.tsv -o x.arc", "have no length: 1");
}

#[test]
fn messy_input_passes_the_check_with_every_algorithm() {
    for (seed, [east, north], step) in
        [(1, [431_000.0, 4_581_000.0], 12.5), (2, [2.17, 41.38], 1e-4), (3, [0.0, 0.0], 0.1)]
    {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut ordinate = |origin: f64| {
            origin
                + step * (f64::from(random.u8(..6)) + [0.0, 0.0, 1e-10, -1e-7][random.usize(..4)])
        };
        let mut path = || {
            (0..4).map(|_| format!("{} {}", ordinate(east), ordinate(north))).collect::<Vec<_>>()
        };
        let shapes = (0..12).flat_map(|_| {
            let ring = path();
            [
                format!("POLYGON(({},{}))", ring.join(","), ring[0]),
                format!("LINESTRING({})", path().join(",")),
            ]
        });
        let shapes: Vec<_> = shapes.collect();
        let scratch = with_geometries(&shapes.iter().map(String::as_str).collect::<Vec<_>>());
        let files = ["direct", "sweep", "auto"].map(|algorithm| {
            assert_eq!(
                scratch.run(&format!("dbgeom --algorithm {algorithm} in.tsv -o x.mmm")).status,
                0
            );
            ["x.pol", "x_bound.arc", "x.arc", "x.nod", "xP.dbf"].map(|name| scratch.read(name))
        });
        assert!(files[0] == files[1] && files[1] == files[2], "seed {seed}");
        scratch.ok("dbgeom --check x.pol && dbgeom --check x.arc");
    }
}
