//! One way in and one way out: every filter knows the same formats.

use crate::support::Scratch;

fn two() -> Scratch {
    Scratch::with("t.csv", "Town name,n\nb;c,1\na,2\n")
}

const FILTERS: [&str; 6] = [
    "dbcat",
    "dbsort -k n",
    "dbpurge",
    "dbfield keep 1..",
    "dbedit set 'n = n'",
    "dbjoin -k n --semi t.csv",
];

#[test]
fn every_filter_takes_a_format_a_delimiter_and_classic() {
    let scratch = two();
    for filter in FILTERS.into_iter().chain(["dbtab"]) {
        let array = "[\n{\"Town name\":\"b;c\",\"n\":1},\n{\"Town name\":\"a\",\"n\":2}\n]\n";
        assert_eq!(scratch.ok(&format!("{filter} --to json t.csv")), array);
        assert_eq!(
            scratch.ok(&format!("{filter} --out-delimiter ';' t.csv")),
            "Town name;n\n\"b;c\";1\na;2\n"
        );
        scratch.warns(
            &format!("rm -f o.dbf; {filter} --classic t.csv -o o.dbf"),
            "renamed to TOWN_NAME",
        );
        assert_eq!(scratch.read("o.dbf")[0], 0x03);
        assert_eq!(scratch.ok("dbtab --header o.dbf"), "TOWN_NAME\tn\nb;c\t1\na\t2\n");
    }
    assert_eq!(scratch.ok("dbstat -f n --stats sum --to tsv t.csv"), "FIELD\tSUM\nn\t3\n");
    assert_eq!(scratch.ok("dbpurge --where 'n > 0' --to json t.csv"), "[\n]\n");
}

#[test]
fn a_file_is_what_its_name_says() {
    let scratch = two();
    for (extension, format) in [
        ("json", "json"),
        ("NDJSON", "jsonl"),
        ("md", "markdown"),
        ("htm", "html"),
        ("sql", "sql"),
        ("csv", "csv"),
    ] {
        for tool in ["dbcat", "dbtab"] {
            scratch.ok(&format!("mkdir -p o; {tool} t.csv -o o/t.{extension}; dbtab --to {format} t.csv | cmp - o/t.{extension}"));
        }
    }
    assert_eq!(
        scratch.ok("dbtab t.csv -o o.tsv; dbtab t.csv o.csv; cat o.tsv o.csv"),
        "b;c\t1\na\t2\n".repeat(2)
    );
    assert!(
        scratch.ok("dbcat t.csv -o towns.sql; cat towns.sql").contains("CREATE TABLE \"towns\"")
    );
    scratch.warns("dbcat --to csv t.csv -o o.json", "will hold CSV");
}

#[test]
fn what_cannot_be_written_is_refused_and_leaves_nothing() {
    let scratch = two();
    for extension in ["xls", "ods", "mdb", "kml", "topojson", "pdf", "csv.xz"] {
        for tool in ["dbsort", "dbtab", "dbgeom -x n -y n"] {
            scratch.fails(
                &format!("{tool} t.csv -o o.{extension}"),
                2,
                extension.trim_start_matches("csv"),
            );
        }
    }
    scratch.fails("dbcat --to jsonl --out-delimiter ';' t.csv", 2, "goes with CSV");
    scratch.fails("dbcat --out-delimiter . t.csv", 2, "found in numbers");
    assert_eq!(scratch.files(), ["t.csv"]);
    scratch.fails("dbcat t.csv -o t.dbf; dbsort -i --to csv t.dbf", 2, "would replace this table");
}

#[test]
fn input_that_cannot_be_read_is_named_for_what_it_is() {
    let scratch = two();
    scratch
        .write("a", b"%PDF-1.4\0\0")
        .write("b.dbf", b"\xFD7zXZ\0\0\x04")
        .write("c.fpt", [0; 512]);
    for (name, what) in [("a", "a PDF document"), ("b.dbf", "xz -d"), ("c.fpt", "a memo file")] {
        scratch.fails(&format!("dbtab {name}"), 1, what);
    }
    assert_eq!(scratch.write("d", "PAR1,PNT 1.1\n1,2\n").ok("dbtab d"), "1\t2\n");
    let said = scratch.exits("dbsort -k NOPE t.csv | dbtab", 1).stderr;
    assert!(said.contains("may have failed") && !said.contains("DBF"), "{said}");
}

#[test]
fn letter_case_is_ignored_alike_in_patterns_names_and_replacements() {
    let scratch = Scratch::with("t.csv", "ΟΔΟΣ\nΟΔΟΣ\n");
    let line = "dbpurge --unless \"οδος ilike 'οδος'\" t.csv | dbedit replace 1 ος x --ignore-case | dbtab";
    assert_eq!(scratch.ok(line), "ΟΔx\n");
}
