//! Oddities of real files.

use super::values;
use crate::support::{Dbf, Scratch};

const HEADER_LEN: usize = 97;
const USUAL: &str = "awl,3\nsaw,12\n";

/// Two records of seven bytes, after `change`.
fn changed(change: impl FnOnce(&mut Vec<u8>)) -> Scratch {
    let mut table = Dbf::new("ITEM:C:4 QTY:N:2").rows("awl|3\nsaw|12").bytes();
    change(&mut table);
    Scratch::with("t.dbf", table)
}

fn cells(field: &str, cells: &[&str]) -> String {
    let table = cells
        .iter()
        .fold(Dbf::new(&format!("K:C:1 {field}")), |table, cell| table.row(["k", cell]));
    values(&Scratch::with("t.dbf", table.bytes())).replace("k,", "").replace('\n', "|")
}

#[test]
fn the_header_length_bounds_the_descriptors() {
    assert_eq!(values(&changed(|table| table[HEADER_LEN - 1] = 0)), USUAL);
    for spare in [1, 40] {
        let scratch = changed(|table| {
            table.splice(HEADER_LEN..HEADER_LEN, vec![0; spare]);
            table[8] += spare as u8;
        });
        assert_eq!(values(&scratch), USUAL);
    }
}

#[test]
fn the_record_length_may_be_long_or_leave_out_the_flag() {
    let padded = changed(|table| {
        table[10] += 2;
        [14, 7]
            .into_iter()
            .for_each(|end| drop(table.splice(HEADER_LEN + end..HEADER_LEN + end, *b"??")));
    });
    assert_eq!(values(&padded), USUAL);
    assert_eq!(values(&changed(|table| table[10] -= 1)), USUAL);
}

#[test]
fn the_decimals_of_a_text_field_are_width_only_if_that_adds_up() {
    assert_eq!(values(&changed(|table| table[32 + 17] = 2)), USUAL);
    let mut wide = Dbf::new("NOTE:C:300 QTY:N:1").row(["x".repeat(300), "5".into()]).bytes();
    wide[32 + 17] = 1;
    let scratch = Scratch::with("t.dbf", &wide);
    assert_eq!(values(&scratch), format!("{},5\n", "x".repeat(300)));
    assert_eq!(scratch.read("copy.dbf")[0], 0x03);
}

#[test]
fn no_fields_no_records_and_odd_names_are_valid() {
    assert_eq!(
        Scratch::with("t.dbf", Dbf::new("").row([""; 0]).bytes())
            .ok("dbsort t.dbf | dbtab --to jsonl"),
        "{}\n"
    );
    assert_eq!(values(&Scratch::with("t.dbf", Dbf::new("X:C:1").bytes())), "");
    let scratch = Scratch::with(
        "t.dbf",
        Dbf::new("A:C:1 A:C:1 año:C:1 ELEVENBYTES:C:1").rows("1|2|3|4").bytes(),
    );
    assert_eq!(scratch.ok("dbsort t.dbf | dbtab --header"), "A\tA\taño\tELEVENBYTES\n1\t2\t3\t4\n");
}

#[test]
fn a_count_too_high_warns_and_a_cut_record_fails() {
    assert_eq!(
        changed(|table| table[4] = 5).warns(
            "dbcat t.dbf | dbtab --to csv | tail -n 2",
            "counts 5 records, but the file holds 2"
        ),
        USUAL
    );
    let cut = changed(|table| table.truncate(HEADER_LEN + 10));
    cut.fails("dbtab t", 1, "truncated: it stops after 1 records of 2; dbcat --rows 1..1");
    assert_eq!(cut.ok("dbcat --rows 1..1 t.dbf | dbtab"), "awl\t3\n");
}

#[test]
fn records_that_a_count_of_nought_hides_are_mentioned() {
    assert_eq!(changed(|table| table[4] = 0).warns("dbtab t", "room for 2 more"), "");
    assert_eq!(changed(|table| table[4] = 0).ok("dbtab --recount t"), "awl\t3\nsaw\t12\n");
}

#[test]
fn only_a_star_means_deleted_and_the_count_beats_a_stray_end_mark() {
    for flag in [0, 0x1A, b'x'] {
        let scratch = changed(|table| table[HEADER_LEN] = flag);
        assert_eq!(values(&scratch), USUAL);
        assert_eq!(scratch.ok("dbsort -u t.dbf | dbtab /f1"), "awl\nsaw\n");
        assert_eq!(scratch.ok("dbsort t.dbf -o s.dbf; tail -c 15 s.dbf"), " awl  3 saw 12\x1A");
    }
    assert_eq!(values(&changed(|table| table.truncate(HEADER_LEN + 14))), USUAL);
}

#[test]
fn cells_in_their_other_spellings() {
    assert_eq!(
        cells("X:N:6:2", &["1.5\0\0\0", "\0\0\0\0\0\0", "******", "-0,50", "12.", "+.5", "3     "]),
        "1.5|||-0.50|12|0.5|3|"
    );
    assert_eq!(cells("X:F:12:2", &["1.250e+002"]), "1.250e2|");
    assert_eq!(cells("X:D:8", &["00000000", "\0\0\0\0\0\0\0\0", "", "20000229"]), "|||2000-02-29|");
    assert_eq!(cells("X:L:1", &["t", "Y", "n", "F", "?", " "]), "true|true|false|false|||");
    assert_eq!(cells("X:C:4", &["ab\0\0", "007"]), "ab|007|");
}

#[test]
fn an_encrypted_table_is_refused() {
    changed(|table| table[15] = 1).fails("dbtab t", 1, "encrypted");
}
