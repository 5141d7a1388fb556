//! WKT, WKB and SDO. The Oracle cases have the shapes of those in its Spatial Developer's Guide.

use std::f64::consts::PI;

use dbtools::geom::{Parts, length, parse};

use super::{rows, text, with_geometries};
use crate::support::{Dbf, Scratch};

#[track_caller]
fn assert_read_as(cases: &[(&str, &str)]) {
    let (given, wanted): (Vec<_>, Vec<_>) = cases.iter().copied().unzip();
    assert_eq!(rows(&with_geometries(&given), "dbgeom --no-topology in.tsv", "WKT"), wanted);
}

fn parsed(text: &str) -> Parts {
    let mut parts = Parts::default();
    parse::geometry(text.as_bytes(), &mut parts).unwrap();
    parts
}

fn sdo(gtype: u32, elements: &str, ordinates: &str) -> String {
    format!(
        "SDO_GEOMETRY({gtype}, NULL, NULL, SDO_ELEM_INFO_ARRAY({elements}), SDO_ORDINATE_ARRAY({ordinates}))"
    )
}

/// Segments of a degree fall short of a circle by 5 parts in 100,000.
#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found / wanted - 1.0).abs() < 1e-4, "{found} is not {wanted}");
}

#[test]
fn wkt_of_every_straight_type_is_read() {
    assert_read_as(&[
        ("point(0.1 -1e-7)", "POINT (0.1 -1e-7)"),
        (
            "POINT(431234.56789012345 4581234.5678901235)",
            "POINT (431234.56789012346 4581234.567890123)",
        ),
        ("POINT(1 2 3)", "POINT Z (1 2 3)"),
        ("PointZ (1 2 3)", "POINT Z (1 2 3)"),
        ("MULTIPOINT(1 2,3 4)", "MULTIPOINT ((1 2),(3 4))"),
        ("MULTIPOINT (EMPTY, (1 2))", "MULTIPOINT ((1 2))"),
        ("MULTILINESTRING((0 0,1 1),(2 2,3 3))", "MULTILINESTRING ((0 0,1 1),(2 2,3 3))"),
        ("TRIANGLE((0 0,1 0,0 1,0 0))", "POLYGON ((0 0,1 0,0 1,0 0))"),
        ("TIN Z(((0 0 1,1 0 1,0 1 2,0 0 1)))", "MULTIPOLYGON Z (((0 0 1,1 0 1,0 1 2,0 0 1)))"),
        ("COMPOUNDCURVE((0 0,1 0),LINESTRING(1 0,1 1))", "LINESTRING (0 0,1 0,1 1)"),
        ("CIRCULARSTRING(0 0,1 1,2 2)", "LINESTRING (0 0,1 1,2 2)"),
        (
            "GEOMETRYCOLLECTION(POINT(1 2),GEOMETRYCOLLECTION(LINESTRING(0 0,1 1),POLYGON EMPTY))",
            "GEOMETRYCOLLECTION (POINT (1 2),LINESTRING (0 0,1 1))",
        ),
        ("MULTIPOLYGON Z EMPTY", ""),
    ]);
}

#[test]
fn measures_are_read_in_every_form() {
    let scratch = with_geometries(&[
        "POINTM(1 2 9)",
        "POINT(1 2 3 9)",
        "01D1070000000000000000F03F00000000000000400000000000002240",
        &sdo(3302, "1,2,1", "0,0,8, 1,1,9"),
        &sdo(4302, "1,2,1", "0,0,8,5, 1,1,9,6"),
        &sdo(4402, "1,2,1", "0,0,5,8, 1,1,6,9"),
    ]);
    let both = "LINESTRING ZM (0 0 5 8,1 1 6 9)";
    let (point, line) = ("POINT M (1 2 9)", "LINESTRING M (0 0 8,1 1 9)");
    assert_eq!(
        rows(&scratch, "dbgeom --no-topology in.tsv", "WKT"),
        [point, "POINT ZM (1 2 3 9)", point, line, both, both]
    );
}

#[test]
fn curves_follow_their_circles() {
    assert_near(length(&parsed("CIRCULARSTRING(0 0,1 1,2 0)").lines[0]), PI);
    assert_near(length(&parsed("CIRCULARSTRING(1 0,0.6 0.8,0 -1)").lines[0]), 1.5 * PI);
    assert_near(parsed("CURVEPOLYGON(CIRCULARSTRING(0 0,4 0,0 0))").polygons[0].area(), 4.0 * PI);
    let half = "MULTISURFACE(CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,1 -1,2 0),(2 0,0 0))))";
    assert_near(parsed(half).polygons[0].area(), PI / 2.0);
    for through in ["8,7, 10,9, 8,11", "8,11, 10,9, 8,7", "10,9, 6,9, 8,11"] {
        assert_near(parsed(&sdo(2003, "1,1003,4", through)).polygons[0].area(), 4.0 * PI);
    }
    let line = sdo(2002, "1,4,2, 1,2,1, 3,2,2", "10,10, 10,14, 6,10, 14,10");
    assert_near(length(&parsed(&line).lines[0]), 4.0 + 6.0 * PI);
    let drop = sdo(2003, "1,1005,2, 1,2,1, 5,2,2", "6,10, 10,1, 14,10, 10,14, 6,10");
    assert_near(parsed(&drop).polygons[0].area(), 36.0 + 8.0 * PI);
}

#[test]
fn an_arc_has_the_same_vertices_from_either_end() {
    let mut back = parsed("CIRCULARSTRING(7.3 0.2,3.1 2.9,0.1 0.7)").lines.remove(0);
    back.reverse();
    assert_eq!(parsed("CIRCULARSTRING(0.1 0.7,3.1 2.9,7.3 0.2)").lines[0], back);
}

#[test]
fn oracle_geometries_are_read() {
    assert_read_as(&[
        (
            "MDSYS.SDO_GEOMETRY(2001, NULL, MDSYS.SDO_POINT_TYPE(12, 14, NULL), NULL, NULL)",
            "POINT (12 14)",
        ),
        ("sdo_geometry(3001,null,sdo_point_type(1,2,.5),null,null)", "POINT Z (1 2 0.5)"),
        (&sdo(2001, "1,1,1, 3,1,0", "12,14, 0.3,0.2"), "POINT (12 14)"),
        (&sdo(2005, "1,1,2", "1,2, 3,4"), "MULTIPOINT ((1 2),(3 4))"),
        (&sdo(2003, "1,1003,3", "1,1, 5,7"), "POLYGON ((1 1,5 1,5 7,1 7,1 1))"),
        (
            &sdo(2007, "1,1003,3, 5,2003,1, 13,1003,3", "0,0,9,9, 1,1,1,2,2,1,1,1, 10,0,11,1"),
            "MULTIPOLYGON (((0 0,9 0,9 9,0 9,0 0),(1 1,1 2,2 1,1 1)),((10 0,11 0,11 1,10 1,10 0)))",
        ),
        (
            &sdo(3, "1,3,3, 5,3,3", "0,0,9,9, 1,1,2,2"),
            "POLYGON ((0 0,9 0,9 9,0 9,0 0),(1 1,2 1,2 2,1 2,1 1))",
        ),
        (
            &sdo(2004, "1,0,57, 3,1,1, 5,2,1", "7,7, 1,2, 0,0,1,1"),
            "GEOMETRYCOLLECTION (POINT (1 2),LINESTRING (0 0,1 1))",
        ),
    ]);
}

#[test]
fn wkb_is_read_in_hexadecimal_and_raw() {
    let (one, two) = ("000000000000F03F", "0000000000000040");
    assert_read_as(&[
        (&format!("0101000000{one}{two}"), "POINT (1 2)"),
        ("00000000013FF00000000000004000000000000000", "POINT (1 2)"),
        (&format!("0x01E9030000{one}{two}{one}"), "POINT Z (1 2 1)"),
        (
            &format!("01020000A0E610000002000000{one}{two}{one}{two}{two}{two}"),
            "LINESTRING Z (1 2 1,2 2 2)",
        ),
        (&format!("47500001E61000000101000000{one}{two}"), "POINT (1 2)"),
        ("0101000000000000000000F87F000000000000F87F", ""),
    ]);
    let raw = [&[1, 1, 0, 0, 0][..], &1f64.to_le_bytes(), &0f64.to_le_bytes()].concat();
    let scratch = Scratch::with("in.dbf", Dbf::new("G:C:30").row([raw]).bytes());
    assert_eq!(rows(&scratch, "dbgeom --wkt G in.dbf", "WKT"), ["POINT (1 0)"]);
}

#[test]
fn a_bad_geometry_names_its_record_and_its_fault() {
    let nested = format!("{}POINT(1 2){}", "GEOMETRYCOLLECTION(".repeat(64), ")".repeat(64));
    for (geometry, message) in [
        ("PUNT(1 2)", "expected a geometry type"),
        ("POINT(1 2", "the geometry ends where"),
        ("POINT(1 2) x", "expected the end at character 12"),
        ("POINT Z(1 2)", "expected a number"),
        ("POINT(nan 2)", "the coordinate NaN"),
        ("LINESTRING(1 2)", "a line has only one vertex"),
        ("POLYGON((0 0,1 0,1 1,0 1))", "a ring does not end"),
        ("CIRCULARSTRING(0 0,1 1)", "circular arcs take 3"),
        ("COMPOUNDCURVE((0 0,1 1),(2 2,3 3))", "the pieces of a compound"),
        ("0102000000FFFFFFFF", "the WKB geometry is cut short"),
        (&sdo(2002, "1,2,3", "0,0,1,1"), "an SDO element of type 2 and interpretation 3"),
        (&sdo(2002, "9,2,1", "0,0,1,1"), "the SDO element at ordinate 9"),
        (&nested, "geometries are nested more than 64"),
    ] {
        with_geometries(&["POINT(0 0)", geometry]).fails(
            "dbgeom in.tsv",
            1,
            &format!("record 2, field WKT: {message}"),
        );
    }
}

#[test]
fn curves_cannot_grow_without_limit() {
    let circles = format!("CIRCULARSTRING(0 0{})", ",1 0,0 0".repeat(28_000));
    let line = "ulimit -v 1000000; dbgeom in.tsv";
    with_geometries(&[&circles]).fails(line, 1, "more than 10000000 vertices");
}

#[test]
fn the_srid_of_the_geometries_is_the_system_of_the_layer() {
    let scratch = with_geometries(&["SRID=25831;POINT(1 2)", "POINT(3 4)"]);
    scratch.ok("dbgeom --no-topology in.tsv | dbgeom -o out.pnt");
    assert!(text(&scratch, "outT.rel").contains("HorizontalSystemIdentifier=UTM-31N-ETRS89\n"));
    let mixed = with_geometries(&["SRID=25831;POINT(1 2)", "SRID=4326;POINT(3 4)"]);
    mixed.fails("dbgeom in.tsv -o out.pnt", 1, "record 2: SRID 4326 follows SRID 25831");
    mixed.warns("dbgeom --crs 4326 in.tsv -o out.pnt", "only relabels it");
}
