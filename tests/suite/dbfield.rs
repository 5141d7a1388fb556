//! `dbfield`, and through it GestBD's procedures 4, 5, 7, 11, 12 and 18.

use crate::support::{Dbf, Scratch};

const FIELDS: &str = "ID:N:3 PART:C:6 PRICE:N:6:2 SOLD:D:8 OK:L:1";

/// The second record is deleted, and has cells that no tool would write.
fn parts() -> Scratch {
    Scratch::with(
        "t.dbf",
        Dbf::new(FIELDS).rows("1|bolt|1.50|20240131|T\n*2  | 007|n/a|00000000|y").bytes(),
    )
}

#[track_caller]
fn assert_makes(scratch: &Scratch, arguments: &str, table: Dbf) {
    scratch.write("expected.dbf", table.bytes());
    scratch.ok(&format!("dbfield {arguments} > out.dbf && dbcat expected.dbf | cmp - out.dbf"));
}

#[track_caller]
fn names_after(arguments: &str) -> String {
    parts()
        .ok(&format!("dbfield {arguments} | dbtab --to csv --rows 1"))
        .lines()
        .next()
        .unwrap()
        .into()
}

/// What a table of one field and these cells becomes, as JSON Lines.
#[track_caller]
fn converted(field: &str, cells: &[&str], declaration: &str) -> String {
    let table = cells.iter().fold(Dbf::new(field), |table, cell| table.row([cell]));
    let records = Scratch::with("t.dbf", table.bytes())
        .ok(&format!("cat t.dbf | dbfield alter {declaration} | dbtab --to jsonl"));
    records.lines().map(|line| &line[5..line.len() - 1]).collect::<Vec<_>>().join(" ")
}

#[test]
fn cells_that_are_not_converted_stay_byte_for_byte() {
    let scratch = parts();
    assert_makes(
        &scratch,
        "keep price,1 t.dbf",
        Dbf::new("PRICE:N:6:2 ID:N:3").rows("1.50|1\n*n/a|2  "),
    );
    assert_makes(
        &scratch,
        "drop ID..PRICE < t.dbf",
        Dbf::new("SOLD:D:8 OK:L:1").rows("20240131|T\n*00000000|y"),
    );
    let table = Dbf::new("N:N:4:1 NAME:C:6 OK:L:1 OK_2:L:1").rows("|bolt|T|T\n*| 007|y|y");
    let verbs = "keep OK,PART t.dbf | dbfield add N:N:4:1 --first | dbfield move OK | dbfield copy OK | dbfield rename PART=NAME";
    assert_makes(&scratch, verbs, table);
}

#[test]
fn fields_go_where_they_are_told() {
    for (arguments, names) in [
        ("keep OK,.. t.dbf", "OK,ID,PART,PRICE,SOLD"),
        ("drop 'PRICE..*' t.dbf", "ID,PART"),
        ("add A:C:1,B:D t.dbf", "ID,PART,PRICE,SOLD,OK,A,B"),
        ("add A:C:1:0 B:D:8:0 --after '*' t.dbf", "A,B,ID,PART,PRICE,SOLD,OK"),
        ("add A:M --before '#2' t.dbf", "ID,A,PART,PRICE,SOLD,OK"),
        ("copy ID..PART --after PART t.dbf", "ID,PART,ID_2,PART_2,PRICE,SOLD,OK"),
        ("copy ID,PART=ID_2 --after ']' t.dbf", "ID,PART,PRICE,SOLD,OK,ID_3,ID_2"),
        ("move ID..PART --after SOLD t.dbf", "PRICE,SOLD,ID,PART,OK"),
        ("move OK,PRICE --first t.dbf", "OK,PRICE,ID,PART,SOLD"),
        ("move ID..PRICE --after PART t.dbf", "ID,PART,PRICE,SOLD,OK"),
        ("rename ID=PART,PART=ID t.dbf", "PART,ID,PRICE,SOLD,OK"),
        ("rename id id t.dbf", "id,PART,PRICE,SOLD,OK"),
        ("rename 'ID=Number, by lot' t.dbf", "\"Number, by lot\",PART,PRICE,SOLD,OK"),
        (
            "rename ID=ABCDEFGHIJ t.dbf | dbfield copy 1 | dbfield drop 2..5",
            "ABCDEFGHIJ,ABCDEFGH_2",
        ),
        ("alter '#2=NAME:C:9:0' OK=RUNS t.dbf", "ID,NAME,PRICE,SOLD,RUNS"),
        ("keep OK ID t.dbf", "OK,ID"),
        ("keep OK ID < t.dbf", "OK,ID"),
        ("keep t.dbf OK", "OK"),
    ] {
        assert_eq!(names_after(arguments), names, "{arguments}");
    }
}

#[test]
fn mistakes_are_usage_errors() {
    let scratch = parts();
    for (arguments, message) in [
        ("keep PRISE", "did you mean 'PRICE'"),
        ("keep", "needs fields"),
        ("drop ..", "no field would be left"),
        ("add part:C:1", "there is a field part already"),
        ("add A:C", "needs a width"),
        ("rename ID=OK", "there is a field OK already"),
        ("rename ID=", "cannot be the name"),
        ("rename ID", "not OLD=NEW"),
        ("alter ID:N:4,ID:N:5", "changed twice"),
        ("alter ID", "not NAME:TYPE"),
        ("move ID --first --after OK", "exclude each other"),
        ("add A:D,B:D --descriptor x", "once for each of A, B"),
        ("spread PART", "-k must say"),
        ("spread -k ID ID..PART", "a key cannot be spread"),
    ] {
        scratch.fails(&format!("dbfield {arguments} t.dbf"), 2, message);
    }
    scratch.fails("dbfield keep ID missing.dbf", 1, "missing.dbf: No such file");
}

#[test]
fn alter_converts_values() {
    assert_eq!(converted("A:N:4:1", &["-1.5", ""], "A:N:7:3"), "-1.500 null");
    assert_eq!(converted("A:N:4:1", &["-1.5", ""], "A:C:4"), "\"-1.5\" \"\"");
    assert_eq!(converted("A:C:6", &["007", " -2.25", ""], "A:N"), "7.00 -2.25 null");
    assert_eq!(
        converted("A:C:10", &["2024-01-31", "19991231"], "A:D"),
        "\"2024-01-31\" \"1999-12-31\""
    );
    assert_eq!(converted("A:C:3", &["yes", "0", ""], "A:L"), "true false null");
    assert_eq!(converted("A:D:8", &["20240131"], "A:C"), "\"2024-01-31\"");
    assert_eq!(converted("A:D:8", &["20240131"], "A:C:8"), "\"20240131\"");
    assert_eq!(converted("A:D:8", &["20240131", ""], "A:N"), "20240131 null");
    assert_eq!(converted("A:L:1", &["T"], "A:C:1"), "\"T\"");
    assert_eq!(converted("A:N:2", &["0", ""], "A:I"), "0 null");
    assert_eq!(converted("A:C:4", &["bolt"], "A:M | dbfield alter A:C"), "\"bolt\"");
}

#[test]
fn a_type_with_no_width_fits_the_values() {
    let scratch = Scratch::with(
        "t.dbf",
        Dbf::new("A:C:40 B:N:19:9").rows("café|-12.500000000\nx|3.125000000").bytes(),
    );
    assert_makes(
        &scratch,
        "alter A:C,B:N t.dbf",
        Dbf::new("A:C:5 B:N:7:3").rows("café|-12.500\nx|3.125"),
    );
}

#[test]
fn a_loss_is_refused_at_its_first_record_unless_allowed() {
    let table = Dbf::new("A:C:5 B:N:5:2").rows("nut|1.50\nanvil|2.25\ntongs|3.75").bytes();
    let scratch = Scratch::with("t.dbf", &table);
    scratch.fails("dbfield alter -i A:C:3 t.dbf", 1, "record 2, field A: 'anvil' needs 5 bytes");
    scratch.fails(
        "dbfield alter -i B:N:5:1 t.dbf",
        1,
        "record 2, field B: '2.25' has more decimals",
    );
    scratch.fails("dbfield alter -i A:N t.dbf", 1, "record 1, field A: 'nut' is not a number");
    assert_eq!((scratch.read("t.dbf"), scratch.files()), (table, vec!["t.dbf".into()]));
    scratch.warns("dbfield alter -i --truncate A:C:3 B:N:3:1 t.dbf", "cut, rounded");
    assert_makes(
        &scratch,
        "keep .. t.dbf",
        Dbf::new("A:C:3 B:N:3:1").rows("nut|1.5\nanv|2.3\nton|3.8"),
    );
}

#[test]
fn memos_and_nulls_follow_their_fields() {
    let scratch = Scratch::with("in.csv", "A,B,C\none,\"\",x\ntwo,,y\n");
    scratch.run("dbcat --schema A:M,B:C:1,C:M in.csv -o t.dbf");
    assert_eq!(
        scratch.ok("dbfield keep C,A t.dbf | dbfield copy C | dbtab"),
        "x\tone\tx\ny\ttwo\ty\n"
    );
    scratch.ok("dbfield drop -i A,C t.dbf");
    assert!(!scratch.path("t.dbt").exists());
    assert_eq!(
        scratch.ok("dbfield keep B in.csv | dbtab --to jsonl"),
        "{\"B\":\"\"}\n{\"B\":null}\n"
    );
}

#[test]
fn spread_makes_one_record_for_each_key_in_unsorted_input() {
    let rows = "7|oak|3|N\n2|fir|1|S\n7|elm|4|N\n|ash|5|E\n*7|yew|6|N\n|box|8|E\n7|bay|9|N";
    let scratch =
        Scratch::with("t.dbf", Dbf::new("ID:N:1 TREE:C:3 N:N:1 SIDE:C:1").rows(rows).bytes());
    let fields = "ID:N:1 TREE_1:C:3 N_1:N:1 TREE_2:C:3 N_2:N:1 TREE_3:C:3 N_3:N:1 SIDE:C:1";
    let spread = "7|oak|3|elm|4|bay|9|N\n2|fir|1|||||S\n|ash|5|||||E\n*7|yew|6|||||N\n|box|8|||||E";
    assert_makes(&scratch, "spread -k ID TREE..N t.dbf", Dbf::new(fields).rows(spread));
    assert_makes(&scratch, "spread ID TREE..N --after N < t.dbf", Dbf::new(fields).rows(spread));
    let lossy = "dbfield spread -k ID TREE --last t.dbf | dbtab --to csv --rows 1";
    let kept = scratch.warns(lossy, "record 3, field N: it differs from record 1");
    assert_eq!(kept, "ID,N,SIDE,TREE_1,TREE_2,TREE_3\n7,3,N,oak,elm,bay\n");
}

#[test]
fn spread_spills_and_has_a_limit() {
    let rows: String =
        (0..30_000).map(|row| format!("{},{row},k\n", 9999 - row % 10_000)).collect();
    let scratch = Scratch::with("in.csv", format!("ID,N,ALL\n{rows}"));
    let line = |row| format!("{}\t{row}\t{}\t{}\tk\n", 9999 - row, row + 10_000, row + 20_000);
    assert!(
        scratch.ok("dbfield spread -S 200K -k ID N in.csv | dbtab")
            == (0..10_000).map(line).collect::<String>()
    );
    scratch.fails(
        "dbfield copy ID,N in.csv | dbfield spread -k ALL ID,N,ID_2,N_2",
        1,
        "limit of 100000 fields",
    );
}

const REL: &str = "[TAULA_PRINCIPAL]\r\nIdGrafic=ID\r\n\r\n[TAULA_PRINCIPAL:PART]\r\ndescriptor=Kind of part\r\n\r\n[TAULA_PRINCIPAL:OK]\r\ndescriptor=Passed\r\n";

#[test]
fn a_change_in_place_keeps_the_rel_true() {
    let scratch = parts();
    let rel = || String::from_utf8(scratch.read("t.rel")).unwrap();
    scratch.write("t.rel", REL).ok("dbfield rename -i PART=NAME,ID=KEY t.dbf");
    assert_eq!(rel(), REL.replace(":PART", ":NAME").replace("=ID", "=KEY"));
    scratch
        .ok("dbfield drop -i OK t.dbf && dbfield add -i LOT:N:2 --descriptor 'Lot number' t.dbf");
    scratch.ok("dbfield alter -i NAME=PIECE:C:9 --descriptor Piece t.dbf");
    assert!(rel().contains("[TAULA_PRINCIPAL:LOT]\r\ndescriptor=Lot number\r\n"), "{}", rel());
    assert!(rel().contains("[TAULA_PRINCIPAL:PIECE]\r\ndescriptor=Piece\r\n"), "{}", rel());
    assert!(!rel().contains("Passed"));

    let before = rel();
    scratch.fails("dbfield alter -i PIECE=P:C:1 t.dbf", 1, "does not fit");
    scratch.ok("dbfield rename PIECE=P t.dbf -o other.dbf");
    assert_eq!(rel(), before);
    assert!(!scratch.path("other.rel").exists());
}

#[test]
fn a_descriptor_makes_a_rel_where_there_is_none() {
    let scratch = parts();
    scratch.ok("dbfield add -i A:D t.dbf");
    assert!(!scratch.path("t.rel").exists());
    scratch.ok("dbfield alter -i A --descriptor 'Day of arrival' t.dbf");
    assert!(
        String::from_utf8(scratch.read("t.rel")).unwrap().contains("descriptor=Day of arrival")
    );
    scratch.warns("dbfield add B:D --descriptor x t.dbf > out.dbf", "need -i or -o");
}
