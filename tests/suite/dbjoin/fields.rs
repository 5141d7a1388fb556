//! The fields, names, encoding and dialect of the result.

use super::{joined, tables};
use crate::dialects::samples;
use crate::support::Dbf;

#[test]
fn options_choose_and_order_the_fields_of_each_side() {
    let scratch = tables(
        Dbf::new("ID:N:1 CITY:C:4 KM2:N:2").rows("1|Vic|31\n2|Reus|53"),
        Dbf::new("ID:N:1 REGION:C:5 ZIP:C:2").rows("2|Camp|43\n1|Osona|08"),
    );
    assert_eq!(
        joined(&scratch, "-k ID --main-fields KM2,CITY --other-fields ZIP --other-fields ID"),
        "KM2,CITY,ZIP,ID\n31,Vic,08,1\n53,Reus,43,2\n"
    );
    assert_eq!(joined(&scratch, "-k ID --main-fields ID --other-fields ''"), "ID\n1\n2\n");
}

#[test]
fn clashing_names_stay_distinct_in_ten_bytes() {
    let scratch = tables(
        Dbf::new("K:N:1 NAME:C:1 POPULATION:N:1 POPULATIO1:N:1").rows("1|a|2|3"),
        Dbf::new("K:N:1 name:C:1 NAME_2:C:1 POPULATION:N:1 POPULATIO1:N:1").rows("1|b|c|4|5"),
    );
    assert_eq!(
        joined(&scratch, "-k K"),
        "K,NAME,POPULATION,POPULATIO1,name_3,NAME_2,POPULATI_2,POPULATI_3\n1,a,2,3,b,c,4,5\n"
    );
}

#[test]
fn cells_leave_byte_for_byte() {
    let scratch = tables(
        Dbf::new("K:N:3 A:L:1").rows("01 |y"),
        Dbf::new("K:N:1 B:N:4:1 C:C:2").rows("1|+,5 |a\0"),
    );
    scratch.ok("dbjoin -k K main.dbf other.dbf > out.dbf");
    let expected = Dbf::new("K:N:3 A:L:1 B:N:4:1 C:C:2").rows("01 |y|+,5 |a\0");
    scratch.write("expected.dbf", expected.bytes()).ok("dbcat expected.dbf | cmp - out.dbf");
}

#[test]
fn the_main_encoding_stays_if_it_holds_the_other_text() {
    let main = Dbf::new("K:N:1 A:C:1").language(0x03).row([b"1", b"\xE9"]);
    let scratch = tables(main, Dbf::new("K:N:1 B:C:2").rows("1|ñ"));
    scratch.ok("dbjoin -k K main.dbf other.dbf > out.dbf");
    let expected = Dbf::new("K:N:1 A:C:1 B:C:2").language(0x03).row([b"1", b"\xE9", b"\xF1"]);
    scratch.write("expected.dbf", expected.bytes()).ok("dbcat expected.dbf | cmp - out.dbf");
}

#[test]
fn encodings_that_lack_each_other_s_letters_meet_in_utf8() {
    let scratch = tables(
        Dbf::new("K:C:1 A:C:2").language(0x03).row([&b"1"[..], b"\x80\xE9"]),
        Dbf::new("K:C:4 B:C:2").language(0xC9).row([b"\xE4\xE0\xE4\xE0", &b"\xFF\xFF"[..]]),
    );
    assert_eq!(joined(&scratch, "-k K --full"), "K,A,B\n1,€é,\nдада,,яя\n");
    assert_eq!(joined(&scratch, "-k K --full --other-encoding 1252"), "K,A,B\n1,€é,\näàäà,,ÿÿ\n");
}

#[test]
fn a_full_join_widens_the_key_for_both_sides() {
    let scratch = tables(Dbf::new("K:N:4").rows("1000\n2"), Dbf::new("K:N:4:2").rows("2.00\n0.25"));
    assert_eq!(joined(&scratch, "-k K --full"), "K\n1000.00\n2.00\n0.25\n");
}

#[test]
fn memos_and_binary_types_come_along_and_are_blank_where_nothing_matches() {
    let scratch = samples::visual_foxpro().scratch();
    scratch.write("n.csv", "N,TAG\n5,a\n-7,b\n");
    for memory in ["1G", "1"] {
        let line =
            format!("dbjoin -S {memory} -k N=I --left n.csv t.dbf | dbtab --to csv -f N,Y,B,M");
        assert_eq!(scratch.ok(&line).replace("\"\"", ""), "N,Y,B,M\n5,,,\n-7,1.2345,0.1,café\n");
    }
}

#[test]
fn a_table_of_any_dialect_is_unchanged_by_a_semi_join_with_itself() {
    for sample in samples::all() {
        let scratch = sample.scratch();
        let outcome = scratch.attempt(
            "dbcat --rows 1 t.dbf > one && dbjoin -k 1 --semi one t.dbf > joined && cmp one joined",
        );
        assert_eq!(outcome.status, 0, "{outcome:#?}");
    }
}
