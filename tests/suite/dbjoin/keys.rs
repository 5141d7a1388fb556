//! When two keys are equal.

use super::{joined, tables};
use crate::dialects::samples;
use crate::support::Dbf;

#[test]
fn numbers_match_by_value_however_they_are_written() {
    let main = "7\n-0\n1.5\n007   \n-7\n1e2\n123456789012345678901\n123456789012345678902\n0.1";
    let other = "7.00|a\n0.00|b\n1,5|c\n100.00|d\n123456789012345678901.00|e\n.10|f";
    let scratch = tables(Dbf::new("A:N:21").rows(main), Dbf::new("B:N:24:2 MARK:C:1").rows(other));
    let marks = joined(&scratch, "-k A=B --left --main-fields ''");
    assert_eq!(marks.replace("\"\"", ""), "MARK\na\nb\nc\na\n\nd\ne\n\nf\n");
}

#[test]
fn text_matches_exactly_whatever_the_width_and_encoding() {
    let main =
        Dbf::new("A:C:9").language(0x02).row([b"caf\x82"]).rows("CAFE\n tea\ntea\nmacchiato");
    let other = Dbf::new("B:C:20 N:N:1").rows("tea|1\ncafé|2\ncafe|3\nmacchiato|4\nmacchiata|5");
    assert_eq!(joined(&tables(main, other), "-k A=B"), "A,N\ncafé,2\ntea,1\nmacchiato,4\n");
}

#[test]
fn texts_that_cannot_be_decoded_match_only_their_own_bytes() {
    let main = Dbf::new("K:C:2 N:N:1").row([&b"a\xFE"[..], b"1"]).row([&b"a\xFF"[..], b"2"]);
    let scratch = tables(main, Dbf::new("K:C:2").row([b"a\xFF"]));
    assert_eq!(joined(&scratch, "-k K --main-fields N"), "N\n2\n");
}

#[test]
fn all_parts_of_a_key_must_match_and_none_may_be_blank() {
    let scratch = tables(
        Dbf::new("A:C:2 B:C:2 DAY:D:8")
            .rows("ab|c|20240229\na|bc|20240229\nab|c|20240301\nab||20240229"),
        Dbf::new("DAY:D:8 X:C:3 Y:C:1 N:N:1").rows("20240229|ab|c|1\n20240229|ab||2"),
    );
    for keys in ["-k A=X,B=Y,day", "-k A..B=X..Y -k 3=1"] {
        assert_eq!(joined(&scratch, keys), "A,B,DAY,N\nab,c,2024-02-29,1\n");
    }
}

#[test]
fn an_invalid_number_matches_nothing() {
    let table = || Dbf::new("K:N:3").rows("n/a\n1");
    let line = "dbjoin -k K main.dbf other.dbf | dbtab";
    assert_eq!(tables(table(), table()).warns(line, "'n/a' is not a valid number"), "1\n");
}

#[test]
fn binary_numbers_match_written_ones() {
    let scratch = samples::visual_foxpro().scratch();
    scratch.write("n.csv", "N,MARK\n-7,integer\n1.2345,currency\n0.1,double\n");
    for (key, mark) in [("I", "integer\n"), ("Y", "currency\n"), ("B", "double\n")] {
        assert_eq!(scratch.ok(&format!("dbjoin -k {key}=N t.dbf n.csv | dbtab -f MARK")), mark);
    }
}

#[test]
fn text_against_a_number_is_refused_with_the_way_to_convert() {
    let scratch = tables(Dbf::new("ID:N:4").rows("7"), Dbf::new("CODE:C:3").rows("007"));
    for operands in ["ID=CODE main.dbf other.dbf", "CODE=ID other.dbf main.dbf"] {
        scratch.fails(&format!("dbjoin -k {operands}"), 2, "dbfield alter CODE:N:4 other.dbf");
    }
}
