//! Reading GeoJSON.

use super::{header, rows, text, with_geometries};
use crate::support::Scratch;

const FEATURE: &str = r#"{"type":"Feature","id":7,"properties":{"NAME":"a \"}\""},"geometry":{"coordinates":[1.5,2e0],"type":"Point"}}"#;

#[test]
fn every_type_comes_back() {
    let geometries = [
        "POINT Z (0.1 2 3)",
        "MULTIPOINT ((1 2))",
        "LINESTRING (0 0,1 1)",
        "MULTILINESTRING ((0 0,1 1),(2 2,3 3))",
        "POLYGON ((0 0,9 0,9 9,0 0),(5 1,6 2,6 1,5 1))",
        "MULTIPOLYGON (((0 0,1 0,1 1,0 0)))",
        "GEOMETRYCOLLECTION (POINT (1 2),LINESTRING (0 0,1 1))",
        "",
    ];
    let scratch = with_geometries(&geometries);
    scratch.ok("dbgeom --no-topology in.tsv -o x.geojson");
    for line in [
        "dbgeom x.geojson",
        "cat x.geojson | dbgeom",
        "cat x.geojson | dbcat",
        "dbsort -k NAME x.geojson",
    ] {
        assert_eq!(rows(&scratch, line, "WKT"), geometries);
    }
}

#[test]
fn members_come_in_any_order_and_features_in_any_wrapping() {
    let (one, two) = (&[r#"7|a "}"|POINT (1.5 2)"#; 1][..], &[r#"7|a "}"|POINT (1.5 2)"#; 2][..]);
    for (contents, wanted) in [
        (
            format!(
                "\u{FEFF}{{\n \"features\": [ {FEATURE} ],\n \"type\": \"FeatureCollection\"\n}}"
            ),
            one,
        ),
        (FEATURE.into(), one),
        (format!("{FEATURE}\n{FEATURE}\n"), two),
        (format!("\x1E{FEATURE}\n\x1E{FEATURE}\n"), two),
    ] {
        let scratch = Scratch::with("x.json", contents);
        assert_eq!(rows(&scratch, "dbgeom x.json", "id,NAME,WKT"), wanted);
        assert_eq!(rows(&scratch, "cp x.json y.geojson; dbcat y.geojson", "id,NAME,WKT"), wanted);
    }
    let bare = Scratch::with("x.json", r#"{"type":"LineString","coordinates":[[0,0],[1,1]]}"#);
    assert_eq!(rows(&bare, "dbgeom x.json", "FID,WKT"), ["0|LINESTRING (0 0,1 1)"]);
}

#[test]
fn features_without_properties_keep_their_place() {
    let empty =
        r#"{"type":"Feature","properties":null,"geometry":{"type":"Point","coordinates":[3,4]}}"#;
    let taken = r#"{"type":"Feature","id":"x","properties":{"id":1},"geometry":null}"#;
    let scratch =
        Scratch::with("x.geojson", format!(r#"{{"features":[{empty},{taken},{empty}]}}"#));
    assert_eq!(
        rows(&scratch, "dbgeom x.geojson", "feature_id,id,WKT"),
        ["||POINT (3 4)", "x|1|", "||POINT (3 4)"]
    );
    scratch.write("none.geojson", r#"{"type":"FeatureCollection","features":[]}"#);
    assert_eq!(scratch.ok("dbgeom none.geojson | dbtab"), "");
}

#[test]
fn a_json_table_stays_one() {
    let scratch = Scratch::with("x.jsonl", format!("{FEATURE}\n"));
    assert_eq!(header(&scratch, "dbcat x.jsonl"), "type,id,properties,geometry");
    scratch.write(
        "y.jsonl",
        r#"{"a":{"type":"FeatureCollection"},"geometry":null,"WKT":"POINT(1 2)"}"#,
    );
    assert_eq!(header(&scratch, "dbgeom y.jsonl"), "a,geometry,WKT");
}

#[test]
fn the_system_is_wgs84_unless_a_member_names_another() {
    let scratch = with_geometries(&["POINT(431000 4583000)"]);
    scratch.write("a.geojson", FEATURE).ok("dbgeom a.geojson -o a.pnt");
    assert!(text(&scratch, "aT.rel").contains("=lat/long-WGS84\n"));
    scratch.write("own.prj", r#"LOCAL_CS["Site grid",UNIT["Meter",1]]"#);
    for system in ["25831", "own.prj"] {
        scratch.warns(&format!("dbgeom --crs {system} in.tsv -o b.geojson"), "--to-crs 4326");
        scratch.ok(&format!(
            "dbgeom b.geojson -o b.shp && dbgeom --crs {system} in.tsv -o c.shp && cmp b.prj c.prj"
        ));
    }
    scratch.warns("dbgeom in.tsv -o d.geojson && dbgeom d.geojson -o d.shp", "--crs with --to-crs");
    assert!(!scratch.path("d.prj").exists());
}

#[test]
fn damage_is_named() {
    let whole = format!(r#"{{"type":"FeatureCollection","features":[{FEATURE},{FEATURE}]}}"#);
    for length in (1..whole.len()).step_by(23) {
        Scratch::with("x.geojson", &whole[..length]).fails(
            "dbgeom x.geojson -o y.csv",
            1,
            "x.geojson: record",
        );
    }
    let scratch = Scratch::with("x.geojson", whole.replacen("Point", "Circle", 1));
    scratch.fails("dbgeom x.geojson -o y.csv", 1, "record 1: 'Circle' is no type");
    assert_eq!(scratch.warns("dbgeom --skip-bad x.geojson | dbtab -f id", "skipped 1"), "7\n");
}
