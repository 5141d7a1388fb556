//! Thesauri and histograms.

use super::stat;
use crate::support::{Dbf, Scratch};

#[test]
fn a_thesaurus_has_the_distinct_values_in_order_with_their_counts() {
    let table = Dbf::new("SOIL:C:9 K:N:1").rows("sand|1\nclay|2\n|1\nsand|2\nlimestone|1\nsand|1");
    assert_eq!(stat(&table, "--thesaurus soil"), "SOIL,COUNT\n,1\nclay,1\nlimestone,1\nsand,3\n");
    assert_eq!(
        stat(&table, "--thesaurus SOIL --by K"),
        "K,SOIL,COUNT\n1,,1\n1,limestone,1\n1,sand,2\n2,clay,1\n2,sand,1\n"
    );
}

#[test]
fn numbers_can_be_taken_as_text() {
    let table = Dbf::new("N:N:5:1").rows("9.0\n10.0\n9\n09.0\n9.0  ");
    assert_eq!(stat(&table, "--thesaurus N"), "N,COUNT\n9.0,4\n10.0,1\n");
    assert_eq!(stat(&table, "--thesaurus N --as-text"), "N,COUNT\n09.0,1\n10.0,1\n9,1\n9.0,2\n");
}

#[test]
fn a_thesaurus_keeps_the_encoding_and_type_of_its_field() {
    let table = Dbf::new("A:C:3").language(0x02).row([b"\x82"]).row([b"z"]).row([b"\x82"]);
    let scratch = Scratch::with("t.dbf", table.bytes());
    scratch.ok("dbstat --thesaurus A t.dbf > out.dbf");
    let expected = Dbf::new("A:C:3 COUNT:N:1").language(0x02).rows("z|1").row([b"\x82", b"2"]);
    scratch.write("expected.dbf", expected.bytes()).ok("dbcat expected.dbf | cmp - out.dbf");
}

#[test]
fn bins_have_round_edges_and_hold_their_lower_one() {
    let table = Dbf::new("N:N:5:1").rows("-0.5\n0.0\n4.9\n15.0\n\n99.0");
    assert_eq!(
        stat(&table, "--histogram N --bins 5 --nodata 99"),
        "LOW,HIGH,COUNT\n,,2\n-5,0,1\n0,5,2\n5,10,0\n10,15,0\n15,20,1\n"
    );
    assert_eq!(
        stat(&table, "--histogram N --bin-width 49.5"),
        "LOW,HIGH,COUNT\n,,1\n-49.5,0.0,1\n0.0,49.5,3\n49.5,99.0,0\n99.0,148.5,1\n"
    );
    assert_eq!(stat(&Dbf::new("N:N:1").rows("7\n7"), "--histogram N"), "LOW,HIGH,COUNT\n7,8,2\n");
    assert_eq!(stat(&Dbf::new("N:N:1"), "--histogram N"), "LOW,HIGH,COUNT\n");
}

#[test]
fn bars_are_in_proportion_to_the_counts() {
    let table = Dbf::new("OK:L:1").rows("T\nT\nF\nT\nT");
    let (short, long) = ("#".repeat(10), "#".repeat(40));
    assert_eq!(
        stat(&table, "--histogram OK --bars"),
        format!("OK,COUNT,BAR\nfalse,1,{short}\ntrue,4,{long}\n")
    );
}

#[test]
fn a_histogram_past_its_limits_is_refused() {
    let scratch = Scratch::with("t.dbf", Dbf::new("N:F:9").rows("0\n100000\n1e300").bytes());
    scratch.fails("dbstat --histogram N t.dbf", 1, "record 3, field N: '1e300' is too large");
    scratch.fails(
        "dbstat --histogram N --rows 1..2 --bin-width 1 t.dbf",
        1,
        "limit of 100000 bins",
    );
}
