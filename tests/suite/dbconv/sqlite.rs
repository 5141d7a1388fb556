//! SQLite files and GeoPackages, there and back.

use crate::support::{Dbf, Scratch};

fn parts() -> Scratch {
    let fields = "ID:N:20 NAME:C:8 PRICE:N:8:2 MADE:D:8 SOLD:L:1";
    let rows = "9007199254740993|007|1.50|19991231|T\n-1| o'k|-0.05||F\n|||00010101|";
    Scratch::with("parts.dbf", Dbf::new(fields).rows(rows).bytes())
}

#[test]
fn values_come_back_from_a_file_or_a_pipe() {
    let scratch = parts();
    let expected = scratch.ok("dbtab parts.dbf");
    assert!(expected.starts_with("9007199254740993\t007\t1.50\t"), "{expected}");
    for line in [
        "dbcat parts.dbf -o a.sqlite && dbtab a.sqlite",
        "cat a.sqlite | dbtab",
        "dbcat parts.dbf --to sqlite | dbtab",
        "dbcat parts.dbf -o a.sqlite.gz && dbcat parts.dbf -o a.sqlite.gz && dbtab a.sqlite.gz",
        "dbcat parts.dbf -o 'file:a?b#%41.db' && dbtab 'file:a?b#%41.db'",
    ] {
        assert_eq!(scratch.ok(line), expected, "{line}");
    }
}

#[test]
fn numbers_past_a_double_keep_every_digit() {
    let table = Dbf::new("N:N:32:10").rows("12345678901234567890.0123456789").bytes();
    let line = "dbcat t.dbf -o t.sqlite && dbtab t.sqlite";
    assert_eq!(
        Scratch::with("t.dbf", table).warns(line, "as text"),
        "12345678901234567890.0123456789\n"
    );
}

#[test]
fn a_table_is_picked_by_name_by_number_or_by_the_name_of_the_file() {
    let scratch = Scratch::new();
    scratch.ok("for t in one two; do printf 'v\\n%s\\n' $t | dbconv --title $t -o x.sqlite; done");
    scratch.fails("dbtab x.sqlite", 2, "'one', 'two'");
    let line =
        "dbtab --sheet TWO x.sqlite; dbtab --sheet 1 x.sqlite; cp x.sqlite two.db; dbtab two.db";
    assert_eq!(scratch.ok(line), "two\none\ntwo\n");
}

#[test]
fn a_failure_leaves_the_old_file_or_none() {
    let scratch = parts();
    scratch.ok("dbcat parts.dbf -o old.sqlite; echo words > other.db");
    let before = (scratch.files(), scratch.read("old.sqlite"));
    for output in ["old.sqlite", "new.sqlite", "new.gpkg"] {
        scratch.exits(&format!("head -c -20 parts.dbf | dbcat -o {output}"), 1);
    }
    scratch.fails("dbcat parts.dbf -o other.db", 1, "not an SQLite database");
    scratch.fails("printf 'WKT\\nPOINT (1\\n' | dbcat -o new.gpkg", 1, "record 1, field WKT");
    assert_eq!((scratch.files(), scratch.read("old.sqlite")), before);
    assert_eq!(scratch.read("other.db"), b"words\n");
}

#[test]
fn a_geopackage_gives_back_each_geometry_as_it_came() {
    let rows = "1\tPOINT Z (1 2 3)\n2\t\n3\tMULTIPOINT ((1 2))\n4\tLINESTRING M (0 0 5,0.1 1e-7 6)\n\
        5\tGEOMETRYCOLLECTION (POINT (1 2),POLYGON ((0 0,1 0,1 1,0 0)))\n";
    let scratch = Scratch::with("t.tsv", format!("N\tWKT\n{rows}"));
    assert_eq!(scratch.ok("dbcat t.tsv -o t.gpkg && dbtab t.gpkg"), rows);
}

#[test]
fn a_layer_has_one_reference_system() {
    let scratch =
        Scratch::with("t.tsv", "N\tWKT\n1\tSRID=4326;POINT(1 2)\n2\tSRID=3857;POINT(1 2)\n");
    scratch.fails("dbcat t.tsv -o t.gpkg", 1, "record 2, field WKT: this is in EPSG:3857");
}
