//! The rules of the stream hold across a child.

use crate::support::{Scratch, tool_path};

const TOWNS: &str = "id,town\n2,Vic\n1,Olot\n";
const PACKED: [&str; 7] = ["xlsx", "parquet", "csv.gz", "dbf.zst", "zip", "csv.zip", "parquet.gz"];

#[test]
fn every_format_goes_out_and_comes_back_by_name_and_by_pipe() {
    let scratch = Scratch::with("t.csv", TOWNS);
    for extension in PACKED {
        scratch.ok(&format!("dbsort -k id t.csv -o o.{extension}"));
        assert_eq!(scratch.ok(&format!("dbtab o.{extension}")), "1\tOlot\n2\tVic\n");
        assert_eq!(scratch.ok(&format!("cat o.{extension} | dbtab /f2")), "Olot\nVic\n");
    }
}

#[test]
fn a_failure_of_the_filter_leaves_no_file() {
    let scratch = Scratch::new();
    scratch.ok("seq 100000 | dbcat --no-header -o t.dbf");
    for extension in PACKED {
        scratch.exits(&format!("head -c 500000 t.dbf | dbcat -o o.{extension}"), 1);
        assert_eq!(scratch.files(), ["t.cpg", "t.dbf"]);
    }
}

#[test]
fn a_failure_of_the_child_fails_the_filter() {
    let long = format!("id,note\n1,{}\n", "x".repeat(40_000));
    let scratch = Scratch::with("t.csv", long);
    scratch.fails("dbcat t.csv -o o.xlsx", 1, "32767");
    assert_eq!(scratch.files(), ["t.csv"]);
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let scratch = Scratch::with("t.csv", TOWNS);
    for extension in PACKED {
        scratch.ok(&format!("dbcat t.csv -o o.{extension}"));
        scratch.exits(&format!("head -c -9 o.{extension} | dbcat -o cut.dbf"), 1);
        assert!(!scratch.path("cut.dbf").exists());
    }
}

#[test]
fn the_helper_is_found_under_a_prefix_or_named_as_missing() {
    let scratch = Scratch::with("t.csv", TOWNS);
    std::fs::copy(tool_path("dbcat"), scratch.path("x-dbcat")).unwrap();
    let line = "PATH=/nowhere ./x-dbcat t.csv -o o.xlsx";
    scratch.fails(line, 1, "x-dbconv");
    std::os::unix::fs::symlink(tool_path("dbconv"), scratch.path("x-dbconv")).unwrap();
    scratch.ok(line);
    assert_eq!(scratch.ok("dbtab /f2 o.xlsx"), "Vic\nOlot\n");
}

#[test]
fn the_old_commands_take_a_sheet_as_a_table() {
    let scratch = Scratch::with("t.csv", "ID,X,Y\n1,2.5,3\n");
    scratch.ok("dbconv t.csv --title Wells -o w.xlsx");
    for source in ["/TAULA=Wells", "'/TAULA=wells$'", "'/SQL=SELECT * FROM [Wells$]'", ""] {
        scratch.run(&format!("bdgeomet w.xlsx o.pnt {source} /CAMPX=X /CAMPY=Y"));
        assert_eq!(scratch.ok("dbtab /fWKT o.pnt"), "POINT (2.5 3)\n");
    }
    scratch.fails(
        "bdgeomet w.xlsx o.pnt '/SQL=SELECT X FROM Wells' /CAMPX=X /CAMPY=Y",
        2,
        "no SQL",
    );
    assert_eq!(scratch.ok("gestbd 3 o.dbf w.xlsx 'Wells$' && dbtab o.dbf"), "1\t2.5\t3\n");
}
