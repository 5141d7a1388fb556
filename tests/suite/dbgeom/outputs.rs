//! Shapefiles, GeoJSON and SVG.

use super::{header, rows, square, text, with_geometries};
use crate::support::{Dbf, Scratch};

const RING_WITH_HOLE: &str = "POLYGON ((0 0,0 9,9 9,9 0,0 0),(1 1,2 1,1 2,1 1))";

#[test]
fn shapes_of_every_type_come_back_exactly() {
    let island = "MULTIPOLYGON (((0 0,0 9,9 9,9 0,0 0),(1 1,8 1,8 8,1 8,1 1)),((2 2,2 7,7 7,7 2,2 2),(3 3,4 3,3 4,3 3)))";
    for shapes in [
        ["POINT (0.1 0.30000000000000004)", ""],
        ["POINT Z (1 2 3)", "POINT Z (1 2 3)"],
        ["MULTIPOINT Z ((1 2 3))", "MULTIPOINT Z ((1 2 3),(4 5 6))"],
        ["LINESTRING Z (0 0 1,2 2 3)", "MULTILINESTRING Z ((0 2 0,2 0 0),(5 5 1,6 6 2))"],
        [RING_WITH_HOLE, island],
    ] {
        let scratch = with_geometries(&shapes);
        scratch.ok("dbgeom --no-topology in.tsv -o x.shp && dbgeom --check x.shp");
        assert_eq!(rows(&scratch, "dbgeom x.shp", "WKT"), shapes);
        assert_eq!(rows(&scratch, "rm x.shx; dbgeom x.shp", "WKT"), shapes);
    }
}

#[test]
fn sorting_a_shapefile_changes_no_shape_and_keeps_its_prj() {
    let scratch = with_geometries(&[RING_WITH_HOLE, "POLYGON ((5 5,5 20,20 20,5 5))"]);
    let prj = b"PROJCS[\"Graella_m\xE9s_fina\",UNIT[\"Meter\",1.0]]\r\n";
    scratch.write("own.prj", prj).write("b.qix", "stale");
    scratch.ok("dbgeom --no-topology --crs own.prj in.tsv -o a.shp");
    scratch.ok("dbgeom a.shp | dbsort -k NAME:r | dbgeom --wkt WKT -o b.shp");
    assert_eq!(
        rows(&scratch, "dbgeom b.shp", "NAME,WKT"),
        ["b|POLYGON ((5 5,5 20,20 20,5 5))".into(), format!("a|{RING_WITH_HOLE}")]
    );
    assert_eq!(scratch.read("b.prj"), prj);
    assert!(!scratch.path("b.qix").exists());
    scratch.ok("dbgeom b.shp | dbsort -k NAME | dbgeom -o b.shp");
    for extension in ["shp", "shx", "dbf", "cpg"] {
        assert_eq!(
            scratch.read(&format!("b.{extension}")),
            scratch.read(&format!("a.{extension}"))
        );
    }
    let names = scratch.warns("dbgeom --topology a.shp | dbtab -f NAME", "made 4 records of 2");
    assert_eq!(names, "a\na\nb\nb\n");
}

#[test]
fn the_reference_system_passes_between_formats() {
    let scratch = with_geometries(&["POINT(1 2)"]);
    scratch.ok("dbgeom --crs UTM-31N-ED50 in.tsv -o a.shp && dbgeom a.shp -o b.pnt");
    assert!(text(&scratch, "a.prj").starts_with("PROJCS[\"ED_1950_UTM_Zone_31N\""));
    assert!(text(&scratch, "bT.rel").contains("=UTM-31N-UB/ICC\n"));
    scratch.warns("dbgeom --crs 99999 in.tsv -o a.shp", "no .prj is written");
    assert!(!scratch.path("a.prj").exists());
    scratch.warns("dbgeom --crs Gauss-Somewhere in.tsv -o b.pnt", "written as it is");
    assert!(text(&scratch, "bT.rel").contains("=Gauss-Somewhere\n"));
}

#[test]
fn a_shapefile_table_is_classic_and_loses_nothing_unasked() {
    let scratch =
        Scratch::with("in.tsv", format!("description\tWKT\n{}\tPOINT(1 2)\n", "x".repeat(300)));
    scratch.fails("dbgeom in.tsv -o x.shp", 1, "--truncate");
    assert_eq!(scratch.files(), ["in.tsv"]);
    assert_eq!(
        scratch
            .warns("dbgeom --truncate in.tsv -o x.shp && dbtab x.dbf", "renamed to DESCRIPTIO")
            .len(),
        255
    );
    scratch.write("bare.tsv", "WKT\nPOINT(1 2)\n");
    assert_eq!(header(&scratch, "dbgeom bare.tsv -o y.shp && cat y.dbf"), "FID");
}

#[test]
fn a_shapefile_does_not_take_records_from_its_own_input() {
    let table = Dbf::new("X:N:2 Y:N:2").rows("1|1\n1|1").bytes();
    let scratch = Scratch::with("x.dbf", &table);
    scratch.fails("dbgeom -x X -y Y x.dbf -o x.shp", 1, "--force");
    assert_eq!(scratch.read("x.dbf"), table);
    scratch.warns("dbgeom --no-topology -x X -y Y x.dbf -o x.shp", "becomes the shapefile's table");
}

#[test]
fn geojson_turns_outer_rings_anticlockwise() {
    let scratch = Scratch::with(
        "in.tsv",
        format!("NAME\tN\tWKT\nsay \"a\"\t1.50\t{RING_WITH_HOLE}\nb\t\t\n"),
    );
    let wanted = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"NAME":"say \"a\"","N":1.50},"geometry":{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,9],[0,9],[0,0]],[[1,1],[1,2],[2,1],[1,1]]]}},
{"type":"Feature","properties":{"NAME":"b","N":null},"geometry":null}
]}
"#;
    assert_eq!(scratch.ok("dbgeom --no-topology --to geojson in.tsv"), wanted);
    scratch.warns("dbgeom --crs 25831 in.tsv -o x.geojson", "should be in WGS 84");
    assert!(text(&scratch, "x.geojson").contains("urn:ogc:def:crs:EPSG::25831"));
}

#[test]
fn a_picture_has_north_up_and_a_legend_that_stays_text() {
    let table = format!("KIND\tWKT\n<b>&\t{}\nfield\tPOINT(0 10)\n", square(0.0, 0.0, 10.0, 5.0));
    let picture =
        Scratch::with("in.tsv", table).ok("dbgeom --no-topology --to svg --color-by KIND in.tsv");
    assert!(picture.contains(r#"d="M20 1020L1020 1020L1020 520L20 520Z""#), "{picture}");
    assert!(picture.contains(r#"<circle cx="20" cy="20""#));
    assert!(picture.contains(">&lt;b&gt;&amp;</text>") && !picture.contains("<b>"));
}

#[test]
fn a_layer_read_as_a_table_does_not_replace_its_own() {
    let scratch = with_geometries(&["POLYGON((0 0,0 1,1 1,0 0))"]);
    for (layer, table) in [("a.shp", "a.dbf"), ("a.pol", "aP.dbf")] {
        scratch.ok(&format!("dbgeom in.tsv -o {layer}"));
        let before = scratch.read(table);
        scratch.fails(&format!("dbgeom {layer} -o {table}"), 1, "the layer's own table");
        assert_eq!(scratch.read(table), before);
    }
}

#[test]
fn replacing_a_rel_that_tells_more_gets_a_warning() {
    let scratch = with_geometries(&["POINT(1 2)"]);
    scratch.ok("dbgeom in.tsv -o a.pnt && dbgeom a.pnt -o a.pnt");
    scratch.ok("dbmap meta -i a.pnt --set QUALITY:LINEAGE.processes=1");
    scratch.warns("dbgeom a.pnt -o a.pnt", "without sections such as 'QUALITY:LINEAGE'");
}
