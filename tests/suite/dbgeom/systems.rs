//! Reference systems. The coordinates that are expected are those that PROJ gives.

use super::{text, with_geometries};
use crate::support::Scratch;

const BARCELONA: &str = "POINT(431000 4583000)";

/// A `.prj` of UTM zone 31 on ETRS89, but for one replacement.
fn prj_with(scratch: &Scratch, old: &str, new: &str) {
    scratch.ok("dbgeom --crs 25831 in.tsv -o x.shp");
    scratch.write("x.prj", text(scratch, "x.prj").replace(old, new));
}

#[test]
fn a_prj_is_known_by_its_parameters() {
    let scratch = with_geometries(&[BARCELONA]);
    for (old, new, is_same) in [
        ("ETRS_1989_UTM_Zone_31N", "Any name", true),
        ("D_ETRS_1989", "European_Terrestrial_Reference_System_1989", true),
        ("\"Meter\",1.0", "\"Foot_US\",0.3048006096012192", false),
        ("\"Meter\",1.0]", "\"Foot\",0.3048],AUTHORITY[\"EPSG\",\"25831\"]", false),
        ("0.9996", "0.9995", false),
        ("D_ETRS_1989", "D_Unknown", false),
    ] {
        prj_with(&scratch, old, new);
        assert_eq!(scratch.run("dbgeom x.shp -o y.pnt").status, 0);
        assert_eq!(text(&scratch, "yT.rel").contains("=UTM-31N-ETRS89\n"), is_same, "{new}");
    }
}

#[test]
fn doubtful_coordinates_and_labels_get_a_warning() {
    for (point, system, warning) in [
        ("POINT(39.1 -106.4)", "4326", "-106.4 is no latitude"),
        ("POINT(4583000 431000)", "25831", "4583000 is no easting"),
        ("POINT(2.17 41.38)", "25831", "look like degrees"),
        ("SRID=4258;POINT(2.17 41.38)", "4326", "is in EPSG:4258, and --crs only relabels it"),
    ] {
        with_geometries(&[point]).warns(&format!("dbgeom --crs {system} in.tsv -o x.shp"), warning);
    }
    let scratch = with_geometries(&[BARCELONA]);
    scratch.ok("dbgeom --crs 25831 in.tsv -o x.shp && dbgeom --crs UTM-31N-ETRS89 x.shp -o y.shp");
    scratch.warns("dbgeom --crs 23031 x.shp -o y.shp", "--to-crs transforms");
}

#[test]
fn two_systems_are_not_mixed() {
    let scratch = with_geometries(&[BARCELONA]);
    prj_with(&scratch, "ETRS_1989_UTM_Zone_31N", "Any name");
    scratch.ok("dbgeom --crs 23031 in.tsv -o old.shp && dbgeom --crs 25831 in.tsv -o new.pnt");
    scratch
        .ok("dbcat --union in.tsv x.shp new.pnt -o o.dbf && dbjoin -k NAME x.shp new.pnt -o o.dbf");
    scratch.ok("dbjoin -k NAME --semi x.shp old.shp -o o.dbf");
    for line in [
        "dbcat in.tsv x.shp old.shp",
        "dbjoin -k NAME x.shp old.shp",
        "dbjoin -k NAME --update x.shp old.shp",
        "dbjoin -k WKT --semi x.shp old.shp",
    ] {
        scratch.fails(
            line,
            1,
            "old.shp: its reference system is EPSG:23031, and cannot be mixed with EPSG:25831",
        );
    }
}

#[cfg(feature = "convert")]
mod register {
    use super::super::{rows, square};
    use super::*;

    #[test]
    fn any_code_gets_a_prj_and_is_found_again_without_its_code() {
        let scratch = with_geometries(&["POINT(500000 200000)"]);
        scratch.ok("dbgeom --crs 27700 in.tsv -o x.shp");
        let nameless =
            text(&scratch, "x.prj").replace("\"EPSG\"", "\"None\"").replace("National", "Other");
        scratch.write("x.prj", nameless);
        assert!(scratch.warns("dbgeom x.shp --to geojson", "EPSG:27700").contains("EPSG::27700"));
    }

    #[test]
    fn coordinates_are_transformed_with_their_datum() {
        let scratch = with_geometries(&["POINT Z(431000 4583000 12)"]);
        let moved = |options: &str| rows(&scratch, &format!("dbgeom {options} in.tsv"), "WKT");
        assert_eq!(
            moved("--crs 25831 --to-crs 4326 --precision 6"),
            ["POINT Z (2.174612 41.395577 12)"]
        );
        // Spain has several shifts from ED50, which agree to a metre.
        let shifted = scratch.run("dbgeom --crs 23031 --to-crs 25831 in.tsv | dbtab -f WKT").stdout;
        let ordinates = shifted["POINT Z (".len()..].split(' ').zip([430_905.9, 4_582_795.7]);
        for (found, wanted) in ordinates {
            assert!((found.parse::<f64>().unwrap() - wanted).abs() < 1.0, "{shifted}");
        }
        let british = with_geometries(&["POINT(530000 180000)"]);
        british.warns(
            "dbgeom --crs 27700 --to-crs 4326 in.tsv -o x.geojson",
            "would need a grid file",
        );
    }

    #[test]
    fn what_cannot_be_transformed_is_refused() {
        let scratch = with_geometries(&["POINT(2 41)", "POINT(2 141)"]);
        scratch.fails("dbgeom --to-crs 25831 in.tsv", 2, "--to-crs needs --crs");
        scratch.fails(
            "dbgeom --crs 4326 --to-crs 25831 in.tsv",
            1,
            "record 2: a vertex has no place",
        );
        scratch.fails("dbgeom --crs 4326 --to-crs 99999 in.tsv", 1, "EPSG:99999 is no system");
        scratch.fails("dbgeom --crs 4326 --to-crs 27200 in.tsv", 1, "we lack the projection");
        scratch.fails("dbgeom --crs Somewhere --to-crs 4326 in.tsv", 1, "parameters of Somewhere");
    }

    #[test]
    fn a_miramon_layer_keeps_its_measures_on_the_ellipsoid() {
        // On its central meridian, UTM shrinks lengths by 0.9996.
        let scratch = with_geometries(&[&square(499_950.0, 4_583_000.0, 100.0, 100.0)]);
        scratch.ok("dbgeom --crs 25831 --measure in.tsv -o a.pol && dbgeom a.pol -o b.pol && dbgeom --check b.pol");
        let measure =
            |table: &str, field: &str| rows(&scratch, table, field)[0].parse::<f64>().unwrap();
        assert!((measure("dbgeom b.pol", "AREAE") - 1e4 / 0.9996f64.powi(2)).abs() < 0.01);
        assert!((measure("dbgeom b.pol", "PERIMETREE") - 400.0 / 0.9996).abs() < 0.001);
        assert!((measure("cat bA.dbf", "LONG_ARCE") - 400.0 / 0.9996).abs() < 0.001);
        assert!(text(&scratch, "bP.rel").contains("NomCampAreaEllipsoidal=AREAE\n"));
        scratch.warns("dbgeom --crs plane a.pol -o c.pol", "the old values stay");
        assert_eq!(measure("dbgeom c.pol", "AREAE"), measure("dbgeom a.pol", "AREAE"));
    }
}
