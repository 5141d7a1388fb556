//! Measures (M) are kept, or lost only by consent.

use super::{rows, with_geometries};

#[test]
fn measures_survive_the_sorting_of_a_shapefile() {
    for (shape_type, first, second) in [
        (21, "POINT M (1 2 0)", "POINT (3 4)"),
        (11, "POINT ZM (1 2 3 4)", "POINT Z (5 6 7)"),
        (28, "MULTIPOINT M ((1 2 3),(4 5 NaN))", "MULTIPOINT M ((1 2 -3))"),
        (23, "LINESTRING M (0 0 0.1,1 1 1e20)", "MULTILINESTRING M ((0 0 1,1 1 2),(2 2 3,3 3 4))"),
        (15, "POLYGON ZM ((0 0 1 5,0 1 2 6,1 1 3 7,0 0 1 8))", ""),
    ] {
        let scratch = with_geometries(&[first, second]);
        scratch.ok("dbgeom --no-topology in.tsv -o a.shp");
        scratch.ok("dbgeom a.shp | dbsort -k NAME:r | dbgeom --wkt WKT -o b.shp");
        assert_eq!(scratch.read("b.shp")[32], shape_type);
        assert_eq!(rows(&scratch, "dbgeom b.shp", "WKT"), [second, first]);
    }
}

#[test]
fn losing_measures_takes_an_option() {
    let scratch = with_geometries(&["LINESTRING M (0 0 0,1 1 0)", "LINESTRING M (2 2 0,3 3 7)"]);
    for output in ["-o a.shp", "--no-topology -o a.arc", "--no-topology -o a.geojson"] {
        let line = format!("dbgeom in.tsv --skip-bad {output}");
        scratch.fails(&line, 1, "record 2, field WKT: the geometry has measures (M)");
        scratch.warns(&format!("{line} --truncate"), "measures (M) are dropped");
        scratch.ok(&format!("{line} --no-m"));
    }
    scratch.ok("dbgeom --no-topology in.tsv -o a.shp && dbgeom a.shp -o a.svg");
    let flat = ["LINESTRING (0 0,1 1)", "LINESTRING (2 2,3 3)"];
    assert_eq!(rows(&scratch, "dbgeom --no-m a.shp", "WKT"), flat);
}
