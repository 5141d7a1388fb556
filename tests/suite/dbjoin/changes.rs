//! Updates, differences, keys in any case, and the options that describe both tables.

use super::{joined, tables};
use crate::support::{Dbf, Scratch};

#[test]
fn an_update_takes_values_and_blanks_by_key_and_keeps_the_structure_that_holds_them() {
    let scratch = tables(
        Dbf::new("K:N:2 V:C:3 W:N:4:1 X:C:1").rows("1|a|1.5|x\n2|b|2.5|y\n|c||z\n2|d|0.5|w"),
        Dbf::new("W:N:9:3 V:C:20 K:N:5 Y:C:1").rows("*9.000|old|2|p\n|new|2|q\n7.000|far|9|r"),
    );
    assert_eq!(
        joined(&scratch, "-k K --update"),
        "K,V,W,X\n1,a,1.5,x\n2,new,,y\n,c,,z\n2,new,,w\n"
    );
    let before = scratch.read("main.dbf");
    scratch.ok("dbjoin -k K --update --main-fields X --other-fields Y -i main.dbf other.dbf");
    assert_eq!(scratch.ok("dbtab --to csv -f V,X main.dbf"), "V,X\na,x\nb,q\nc,z\nd,q\n");
    assert_eq!(scratch.read("main.dbf").len(), before.len());
}

#[test]
fn an_update_says_when_it_widens_or_chooses_and_refuses_another_kind() {
    let scratch = tables(
        Dbf::new("K:N:1 V:C:1 N:N:1").rows("1|a|1"),
        Dbf::new("K:N:1 V:C:5 N:C:3").rows("1|three|n/a\n1|z|2"),
    );
    let update = |options: &str| {
        format!("dbjoin -k K --update {options} main.dbf other.dbf | dbtab --to csv")
    };
    assert_eq!(
        scratch.warns(&update("--first --main-fields V"), "C:1 becomes C:5"),
        "K,V,N\n1,three,1\n"
    );
    assert_eq!(scratch.run(&update("--main-fields V --truncate")).stdout, "K,V,N\n1,t,1\n");
    for memory in ["1", "1M"] {
        scratch.warns(&update(&format!("-S {memory} --main-fields V")), "--first accepts");
    }
    scratch.fails(&update("--first"), 1, "other.dbf: record 1, field N: 'n/a' is not a number");
}

#[test]
fn a_difference_compares_values_and_cancels_repeated_and_blank_keys() {
    let scratch = tables(
        Dbf::new("K:C:1 V:N:3").rows("d|1\na|1\na|2\n|5\nb|7\n*e|1\nf|3"),
        Dbf::new("V:N:6:2 K:C:4").rows("4.00|e\n2.00|a\n5.00|\n1.00|a\n7.25|b\n*3.00|f\n1.00|a"),
    );
    assert_eq!(
        joined(&scratch, "-k K --diff"),
        "K,V,CHANGE\nd,1.00,removed\nb,7.25,changed\nf,3.00,removed\ne,4.00,added\na,1.00,added\n"
    );
    assert_eq!(scratch.ok("dbjoin -k K --diff other.dbf other.dbf --to csv"), "V,K,CHANGE\n");
    scratch.fails("dbjoin -k K --diff -i main.dbf other.dbf", 2, "would replace");
    scratch.warns("dbfield add Z:C:1 main.dbf | dbjoin -k K --diff other.dbf", "has them: Z");
}

#[test]
fn a_key_can_ignore_case_and_accents_across_encodings() {
    let scratch = tables(
        Dbf::new("A:C:20 B:C:1").rows("ÉCOLE|x\necole|X\nStraße am Wasser|x\n|x"),
        Dbf::new("C:C:20 B:C:1 N:N:1")
            .language(0x03)
            .row([&b"\xE9cole"[..], b"x", b"1"])
            .rows("STRASSE AM WASSER|x|2\n|x|3"),
    );
    assert_eq!(joined(&scratch, "-k A=C:i,B --main-fields B"), "B,N\nx,1\nx,2\n");
    assert_eq!(joined(&scratch, "-k A:i=C --main-fields '' --other-fields N"), "N\n1\n1\n2\n");
    scratch.fails("dbjoin -k B:r main.dbf other.dbf", 2, "the only one is i");
}

#[test]
fn the_reading_options_describe_the_other_table_only_on_request() {
    let scratch = Scratch::with("l.csv", "p,a\nq,b\n");
    scratch.write("r.csv", "p,x\nq,y\n");
    let line = "dbjoin -k 1 --no-header l.csv r.csv";
    assert_eq!(scratch.warns(&format!("{line} | dbtab /f3"), "--both").trim(), "y");
    assert_eq!(scratch.ok(&format!("{line} --both --to csv | tail -n +2")), "p,a,x\nq,b,y\n");
}

#[test]
fn a_column_with_no_values_takes_the_type_of_its_counterpart() {
    let scratch = Scratch::with("full.csv", "K,D\n10,2024-01-31\n9,2023-05-06\n");
    scratch
        .write("none.csv", "K,D\n")
        .write("blank.csv", "K,D\n7,\n")
        .write("keyless.csv", "K,E\n,x\n");
    assert_eq!(
        scratch.ok("dbsort -k K none.csv blank.csv full.csv | dbtab --to jsonl"),
        "{\"K\":7,\"D\":null}\n{\"K\":9,\"D\":\"2023-05-06\"}\n{\"K\":10,\"D\":\"2024-01-31\"}\n"
    );
    assert_eq!(
        scratch.ok("dbjoin -k K --full keyless.csv full.csv | dbsort -k K | dbtab --to csv -f K,E"),
        "K,E\n,x\n9,\n10,\n"
    );
    assert_eq!(scratch.ok("dbjoin -k K --diff none.csv full.csv --to csv | grep -c added"), "2\n");
}
