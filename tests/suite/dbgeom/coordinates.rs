use super::{rows, text, with_geometries};
use crate::support::{Dbf, Scratch};

fn with_pair(x: &str, y: &str) -> Scratch {
    Scratch::with("in.dbf", Dbf::new("X:C:30 Y:C:30").row([x, y]).bytes())
}

#[test]
fn angles_are_read_as_people_type_them() {
    for (x, y, point) in [
        ("15º 3' 36\"", "41°30'", "15.06 41.5"),
        ("-0º 30'", "0° 45′ 0″ S", "-0.5 -0.75"),
        ("W 2 15", "n41:30:00", "-2.25 41.5"),
        ("2º 7,5'w", "+41º 0' 4,5''", "-2.125 41.00125"),
        ("2d15m36sE", "41d30m36s", "2.26 41.51"),
        ("2,5", "41.5 S", "2.5 -41.5"),
        ("−3.25°", " 1e1 ", "-3.25 10"),
        ("2-15-36W", "41-30N", "-2.26 41.5"),
        ("0953000W", "384500N", "-95.5 38.75"),
        ("00130.00W", "0030,00S", "-1.5 -0.5"),
        ("E021536.0", "041.5N", "2.26 41.5"),
        ("10°29'60\"E", "0°59'60\"", "10.5 1"),
    ] {
        assert_eq!(
            rows(&with_pair(x, y), "dbgeom -x X -y Y in.dbf", "WKT"),
            [format!("POINT ({point})")]
        );
    }
}

#[test]
fn bare_numbers_are_an_angle_only_on_request() {
    let scratch = with_pair("2 15", "-41 30 36");
    scratch.fails(
        "dbgeom -x X -y Y in.dbf",
        1,
        "record 1, field X: '2 15' is not a number, unless --dms",
    );
    assert_eq!(rows(&scratch, "dbgeom --dms -x X -y Y in.dbf", "WKT"), ["POINT (2.25 -41.51)"]);
}

#[test]
fn o_is_west_with_a_note() {
    let printed =
        with_pair("3°42′O", "1").warns("dbgeom -x X -y Y in.dbf | dbtab -f WKT", "German");
    assert_eq!(printed, "POINT (-3.7 1)\n");
}

#[test]
fn the_geometry_of_mysql_starts_with_its_system() {
    // POINT(1 0), whose last bytes are zeros that could pass for padding.
    let point = "0101000000000000000000F03F0000000000000000";
    for (srid, name) in [("00000000", "plane"), ("E6100000", "lat/long-WGS84")] {
        let scratch = with_geometries(&[&format!("0x{srid}{point}")]);
        assert_eq!(
            rows(&scratch, "dbgeom in.tsv -o x.pnt && dbgeom x.pnt", "WKT"),
            ["POINT (1 0)"]
        );
        assert!(text(&scratch, "xT.rel").contains(name));
    }
}

#[test]
fn a_lost_comma_is_no_further_dimension() {
    for wkt in [
        "LINESTRING(30 10,10 30 40 40,50 50)",
        "MULTIPOINT((1 2 3),(4 5))",
        "POLYGON((0 0 1 0,1 1,0 0))",
    ] {
        with_geometries(&[wkt]).fails("dbgeom --no-topology in.tsv", 1, "a comma may be missing");
    }
}

#[test]
fn doubtful_coordinates_are_refused() {
    for (x, y, message) in [
        ("2º 60'", "1", "60 or more"),
        ("41º N", "2º E", "may be swapped"),
        ("-2º W", "1", "both a sign and"),
        ("15º,3',12\"", "1", "neither a number nor"),
        ("2.5º 10'", "1", "neither a number nor"),
        ("2º 1' 60.1\"", "1", "more than 60 seconds"),
        ("21030W", "1", "is not packed"),
        ("1", "04130N", "is not packed"),
        ("0956000W", "1", "60 or more"),
        ("2-10-30", "1", "unless --dms"),
        ("1", "41º O", "may be swapped"),
        ("1", "91º", "more than 90"),
        ("1", "", "field Y: this coordinate is blank"),
        ("1e13", "1", "not within"),
    ] {
        with_pair(x, y).fails("dbgeom -x X -y Y in.dbf", 1, message);
    }
}

#[test]
fn bad_records_are_named_or_skipped_and_counted() {
    let table = Dbf::new("X:C:4 Y:N:4").rows("1|1\nfar|2\n3|3\n4|");
    let scratch = Scratch::with("in.dbf", table.bytes());
    scratch.fails("dbgeom -x X -y Y in.dbf -o out.pnt", 1, "in.dbf: record 2, field X: 'far'");
    assert_eq!(scratch.files(), ["in.dbf"]);
    scratch.warns(
        "dbgeom --skip-bad -x X -y Y in.dbf -o out.pnt",
        "skipped 2 records with a bad geometry; the first was record 2",
    );
    assert_eq!(rows(&scratch, "dbgeom out.pnt", "X"), ["1", "3"]);
}

#[test]
fn records_without_a_place_stay_where_the_format_allows() {
    let scratch = Scratch::with("in.dbf", Dbf::new("X:N:4 Y:N:4 N:C:1").rows("||a\n1|2|b").bytes());
    assert_eq!(
        rows(&scratch, "dbgeom -x X -y Y in.dbf -o s.shp && dbgeom s.shp", "N,WKT"),
        ["a|", "b|POINT (1 2)"]
    );
    scratch.warns("dbgeom -x X -y Y in.dbf -o p.pnt", "no geometry: 1");
}

#[test]
fn heights_come_from_a_field_or_the_geometry_or_nowhere() {
    let scratch = Scratch::with("in.tsv", "H\tWKT\n7.5\tLINESTRING Z(0 0 1,1 0 2)\n");
    assert_eq!(rows(&scratch, "dbgeom in.tsv", "WKT"), ["LINESTRING Z (0 0 1,1 0 2)"]);
    assert_eq!(rows(&scratch, "dbgeom -z H in.tsv", "WKT"), ["LINESTRING Z (0 0 7.5,1 0 7.5)"]);
    assert_eq!(rows(&scratch, "dbgeom --no-z in.tsv", "WKT"), ["LINESTRING (0 0,1 0)"]);
}

#[test]
fn command_lines_that_cannot_work_are_usage_errors() {
    let scratch = with_pair("1", "2");
    for (options, message) in [
        ("", "with -x and -y, or --wkt"),
        ("-x X", "needs --y-field"),
        ("-x X -y YY", "did you mean 'Y'"),
        ("-x X -y Y --no-topology --tolerance 1", "exclude each other"),
        ("-x X -y Y --tolerance -1", "from 0 up"),
        ("-x X -y Y --crs EPSG4326", "such as EPSG:4326"),
        ("-x X -y Y --link X", "needs -o with"),
        ("-x X -y Y --color-by X", "needs an SVG"),
        ("-x X -y Y -o out.kml", "cannot write a .kml file"),
        ("--check", "needs a .pnt"),
    ] {
        scratch.fails(&format!("dbgeom {options} in.dbf"), 2, message);
    }
}
