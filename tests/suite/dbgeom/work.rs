//! `--dissolve`, `--within`, `--measure` and `--precision`.

use super::{header, rows, square, with_geometries};
use crate::support::Scratch;

/// Two unit squares of group a side by side, one of b that overlaps the second, and one of a apart.
fn plots() -> Scratch {
    let plots = [("a", 0.0), ("b", 1.5), ("a", 1.0), ("a", 9.0)];
    let rows = plots.map(|(group, x)| format!("{group}\t{x}\t{}\n", square(x, 0.0, 1.0, 1.0)));
    Scratch::with("plots.tsv", format!("G\tX\tWKT\n{}", rows.concat()))
}

#[test]
fn groups_are_united_in_the_order_of_first_appearance() {
    let scratch = plots();
    assert_eq!(header(&scratch, "dbgeom --dissolve G plots.tsv"), "G,WKT");
    assert_eq!(
        rows(&scratch, "dbgeom --dissolve G --measure plots.tsv", "G,AREA,LENGTH"),
        ["a|3|10", "b|1|4"]
    );
    assert_eq!(
        rows(&scratch, "dbgeom --dissolve '' --measure plots.tsv", "AREA,LENGTH"),
        ["3.5|11"]
    );
    let others = with_geometries(&[
        "LINESTRING(0 0,2 0)",
        "LINESTRING(1 0,3 0)",
        "POINT(5 5)",
        "POINT(5 5)",
        "",
    ]);
    assert_eq!(rows(&others, "dbgeom --lines --dissolve '' --measure in.tsv", "LENGTH"), ["3"]);
    assert_eq!(rows(&others, "dbgeom --points --dissolve '' in.tsv", "WKT"), ["POINT (5 5)"]);
}

#[test]
fn each_point_keeps_its_record_and_gets_its_polygon() {
    let scratch = plots();
    scratch.write("points.csv", "X,Y\n0.5,0.5\n0.5,0.5\n2.25,1\n5,0.5\n9.5,0.25\n");
    let placing = "dbgeom -x X -y Y --within plots.tsv points.csv";
    assert_eq!(rows(&scratch, placing, "X,G"), ["0.5|a", "0.5|a", "2.25|b", "5|", "9.5|a"]);
    assert_eq!(header(&scratch, placing), "X,Y,G,X_2,WKT");
    scratch.write("points.csv", "X,Y\n1.75,0.5\n");
    assert_eq!(
        scratch.warns(&format!("{placing} | dbtab -f G"), "take the first polygon: 1"),
        "b\n"
    );
    scratch.fails(
        "dbgeom --within plots.tsv plots.tsv",
        1,
        "record 1: --within takes single points",
    );
    scratch.ok("dbgeom --no-topology --crs 4230 plots.tsv -o old.shp");
    scratch.fails("dbgeom -x X -y Y --crs 4326 --within old.shp points.csv", 1, "cannot be mixed");
}

#[test]
fn a_hole_holds_no_point() {
    let scratch = with_geometries(&["POLYGON((0 0,9 0,9 9,0 9,0 0),(3 3,6 3,6 6,3 6,3 3))"]);
    scratch.write("points.csv", "X,Y\n1,3\n4,4\n3,4\n");
    assert_eq!(
        rows(&scratch, "dbgeom -x X -y Y --within in.tsv points.csv", "X,NAME"),
        ["1|a", "4|", "3|a"]
    );
}

#[test]
fn degrees_are_measured_on_the_ellipsoid() {
    // WGS 84 has an area of 510,065,621.724 km², a quarter meridian of 10,001,965.729 m and a
    // radius of 6,378,137 m.
    let scratch = with_geometries(&["POLYGON((0 0,90 0,0 90,0 0))", ""]);
    let found = rows(&scratch, "dbgeom --crs 4326 --measure in.tsv", "AREA,LENGTH");
    let [area, length] =
        [0, 1].map(|cell| found[0].split('|').nth(cell).unwrap().parse::<f64>().unwrap());
    assert!((8.0 * area / 1e6 - 510_065_621.724).abs() < 0.001);
    assert!(
        (length - 2.0 * 10_001_965.729 - 6_378_137.0 * std::f64::consts::FRAC_PI_2).abs() < 0.01
    );
    assert_eq!(found[1], "|");
}

#[test]
fn a_users_area_makes_way() {
    let scratch =
        Scratch::with("in.tsv", format!("AREA\tWKT\n77\t{}\n", square(0.0, 0.0, 2.0, 0.25)));
    let printed = scratch.warns(
        "dbgeom --measure in.tsv -o x.shp && dbtab -f AREA_1,AREA x.dbf",
        "renamed to AREA_1",
    );
    assert_eq!(printed, "77\t0.5\n");
}

#[test]
fn precision_rounds_x_and_y() {
    let scratch = with_geometries(&["LINESTRING Z(0.126 -0.001 0.123,431234.5678 1e11 0)"]);
    assert_eq!(
        rows(&scratch, "dbgeom --no-topology --precision 2 in.tsv", "WKT"),
        ["LINESTRING Z (0.13 0 0.123,431234.57 100000000000 0)"]
    );
    scratch.fails("dbgeom --precision 16 in.tsv", 2, "from 0 to 15");
}

#[test]
fn a_picture_in_degrees_has_true_proportions_and_a_tidy_legend() {
    let scratch = Scratch::with(
        "in.tsv",
        format!("V\tWKT\n1.50\t{}\n20.00\t\n", square(0.0, 59.0, 2.0, 2.0)),
    );
    let picture = scratch.ok("dbgeom --crs 4326 --to svg in.tsv");
    assert!(picture.contains(r#"width="540" height="1040""#), "{picture}");
    let picture = scratch.ok("dbgeom --to svg --color-by V in.tsv");
    assert!(picture.contains(">1.5</text>") && picture.contains(">20</text>"), "{picture}");
}
