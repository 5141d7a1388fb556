//! Topology says what it changes.

use super::{rows, square, with_geometries};
use crate::support::{Dbf, Scratch};

#[test]
fn merges_and_splits_are_counted_unless_the_result_is_a_miramon_layer() {
    let sales = Scratch::with("in.csv", "ITEM,X,Y\nbread,2,41\nbread,2,41\nmilk,3,41\n");
    for output in ["o.shp", "o.geojson", "o.csv"] {
        sales.warns(
            &format!("dbgeom -x X -y Y in.csv -o {output}"),
            "made 2 records of 3 (places where points merged: 1); --no-topology",
        );
    }
    sales.ok("dbgeom -x X -y Y in.csv -o o.pnt && dbgeom --no-topology -x X -y Y in.csv -o o.shp");
    with_geometries(&["MULTIPOLYGON(((0 0,1 0,1 1,0 0)),((5 5,6 5,6 6,5 5)))"])
        .warns("dbgeom in.tsv -o o.shp", "made 2 records of 1 (records split into parts: 1)");
    with_geometries(&[&square(0.0, 0.0, 1.0, 1.0), &square(1.0, 0.0, 1.0, 1.0)])
        .ok("dbgeom in.tsv -o o.shp");
}

#[test]
fn a_reversed_line_is_counted() {
    with_geometries(&["LINESTRING(0 0,2 0)", "LINESTRING(2 0,1 0)", "LINESTRING(0 0,1 0)"])
        .warns("dbgeom in.tsv -o o.arc", "against an earlier one: 1;");
}

#[test]
fn replaced_heights_are_counted_and_rings_close() {
    let scratch = with_geometries(&[
        "POLYGON Z((0 0 1,4 0 1,4 4 1,0 4 1,0 0 1))",
        "POLYGON Z((4 0 9,8 0 9,8 4 9,4 4 9,4 0 9))",
    ]);
    scratch.warns("dbgeom in.tsv -o o.pol", "heights were replaced where polygons meet");
    for wkt in rows(&scratch, "dbgeom o.pol", "WKT") {
        let vertices: Vec<_> = wkt["POLYGON Z ((".len()..wkt.len() - 2].split(',').collect();
        assert_eq!(vertices.first(), vertices.last());
    }
    with_geometries(&["LINESTRING Z(0 0 1,2 0 1)", "LINESTRING Z(1 -1 9,1 1 9)"])
        .ok("dbgeom in.tsv -o o.arc");
    let open = with_geometries(&["POLYGON Z((0 0 1,1 0 1,1 1 1,0 0 2))"]);
    let printed = open.warns("dbgeom --no-topology --to geojson in.tsv", "the last is replaced");
    assert!(printed.contains("[[[0,0,1],[1,0,1],[1,1,1],[0,0,1]]]"));
}

#[test]
fn deleted_records_take_no_part() {
    let (live, deleted) = (square(0.0, 0.0, 4.0, 4.0), "POLYGON ((2 2,6 2,6 6,2 2))");
    let mut table = Dbf::new("N:C:1 WKT:C:40").row(["a", &live]).row(["b", deleted]).bytes();
    let flag = table.iter().rposition(|&byte| byte == b'b').unwrap() - 1;
    table[flag] = b'*';
    let scratch = Scratch::with("in.dbf", table);
    scratch.warns("dbgeom in.dbf -o o.pol", "marked deleted: 1");
    assert_eq!(rows(&scratch, "dbgeom o.pol", "N,AREA"), ["a|16"]);
    assert!(
        scratch
            .warns("dbgeom in.dbf | dbtab", "marked deleted")
            .ends_with(&format!("b\t{deleted}\n"))
    );
}

#[test]
fn what_nearly_meets_is_snapped() {
    let lines = with_geometries(&[
        "LINESTRING(0 0,10 0)",
        "LINESTRING(5 5,5 0.001)",
        "LINESTRING(10.005 0,12 0)",
    ]);
    lines.warns("dbgeom --tolerance 0.01 in.tsv -o a.arc", "--snap");
    assert_eq!(
        rows(&lines, "dbgeom --snap 0.01 --no-topology in.tsv", "WKT"),
        ["LINESTRING (0 0,5 0.001,10 0)", "LINESTRING (5 5,5 0.001)", "LINESTRING (10 0,12 0)"]
    );
    assert_eq!(
        rows(&lines, "dbgeom --snap 0.01 in.tsv -o b.arc && dbgeom b.arc", "NAME"),
        ["a", "a", "b", "c"]
    );
    assert_eq!(rows(&lines, "dbgeom --snap 0.0009 in.tsv", "NAME"), ["a", "b", "c"]);

    let plots = with_geometries(&[
        &square(0.0, 0.0, 4.0, 4.0),
        &square(3.999, 1.0, 2.0, 2.0),
        &square(0.0, 4.001, 2.0, 1.0),
    ]);
    plots.ok("dbgeom --snap 0.01 in.tsv -o o.pol && dbgeom --check o.pol");
    assert_eq!(rows(&plots, "dbgeom o.pol", "NAME"), ["a", "b", "c"]);
    assert_eq!(rows(&plots, "dbcat --rows 1 oP.dbf", "N_POLIG"), ["1"]);
}
