//! Which records a join gives, and in what order.

use super::{joined, tables};
use crate::support::{Dbf, Scratch};

fn parts_and_bins() -> Scratch {
    tables(
        Dbf::new("K:N:1 PART:C:4").rows("2|nut\n9|cog\n1|pin\n|rod\n2|bolt"),
        Dbf::new("K:N:2 BIN:C:1").rows("30|a\n2|b\n|c\n1|d\n2|e\n30|f"),
    )
}

#[test]
fn a_join_gives_every_match_in_the_order_of_the_main_table() {
    let all = "K,PART,BIN\n2,nut,b\n2,nut,e\n1,pin,d\n2,bolt,b\n2,bolt,e\n";
    assert_eq!(joined(&parts_and_bins(), "-k K"), all);
    assert_eq!(
        joined(&parts_and_bins(), "-k K --first"),
        "K,PART,BIN\n2,nut,b\n1,pin,d\n2,bolt,b\n"
    );
}

#[test]
fn outer_joins_keep_records_without_a_match() {
    let scratch = parts_and_bins();
    let left = "K,PART,BIN\n2,nut,b\n2,nut,e\n9,cog,\n1,pin,d\n,rod,\n2,bolt,b\n2,bolt,e\n";
    let first = "K,PART,BIN\n2,nut,b\n9,cog,\n1,pin,d\n,rod,\n2,bolt,b\n";
    let unmatched = "30,,a\n,,c\n30,,f\n";
    assert_eq!(joined(&scratch, "-k K --left"), left);
    assert_eq!(joined(&scratch, "-k K --left --first"), first);
    assert_eq!(joined(&scratch, "-k K --full"), format!("{left}{unmatched}"));
    assert_eq!(joined(&scratch, "-k K --full --first"), format!("{first}{unmatched}"));
}

#[test]
fn semi_and_anti_joins_divide_the_main_table() {
    assert_eq!(joined(&parts_and_bins(), "-k K --semi"), "K,PART\n2,nut\n1,pin\n2,bolt\n");
    assert_eq!(joined(&parts_and_bins(), "-k K --anti"), "K,PART\n9,cog\n,rod\n");
}

#[test]
fn either_table_may_be_empty() {
    let (some, none) = (|| Dbf::new("K:N:1 A:C:1").rows("1|a"), || Dbf::new("K:N:1 B:C:1"));
    assert_eq!(joined(&tables(some(), none()), "-k K --left"), "K,A,B\n1,a,\n");
    assert_eq!(joined(&tables(none(), some()), "-k K --full"), "K,B,A\n1,,a\n");
    assert_eq!(joined(&tables(none(), some()), "-k K"), "K,B,A\n");
}

#[test]
fn one_key_may_have_more_records_than_memory_or_a_block_holds() {
    let numbers = || (0..6000).map(|number| number.to_string());
    let other =
        numbers().fold(Dbf::new("K:N:1 N:C:200"), |table, number| table.row(["1", &number]));
    let scratch = tables(Dbf::new("K:N:1 M:C:1").rows("1|a\n2|b\n1|c"), other.row(["2", "end"]));
    let group =
        |mark: char| numbers().map(|number| format!("{mark}{number}\n")).collect::<String>();
    for memory in ["1G", "100K"] {
        let found =
            scratch.ok(&format!("dbjoin -S {memory} -k K main.dbf other.dbf | dbtab -m '$2$3'"));
        assert!(found == group('a') + "bend\n" + &group('c'), "-S {memory}");
    }
    scratch.fails("dbjoin -S 100K -T gone -k K main.dbf other.dbf", 1, "gone");
}

#[test]
fn a_pair_has_the_deletion_mark_of_its_main_record() {
    let scratch = tables(
        Dbf::new("K:N:1 A:C:1").rows("*1|a\n2|b"),
        Dbf::new("K:N:1 B:C:1").rows("1|x\n*2|y\n*3|z\n4|w"),
    );
    for memory in ["1G", "1"] {
        let line = format!("dbjoin -S {memory} -k K --full main.dbf other.dbf | dbtab /d");
        assert_eq!(scratch.warns(&line, "marked deleted are joined too"), "2\tb\ty\n4\t\tw\n");
    }
}

#[test]
fn a_table_is_joined_in_place_unless_that_would_part_it_from_its_shapes() {
    let scratch = parts_and_bins();
    scratch.write("main.shp", "");
    scratch.fails("dbjoin -i -k K --first main.dbf other.dbf", 1, "--force");
    scratch.fails("dbjoin -i -k K main.dbf other.dbf", 1, "--force");
    scratch.ok("dbjoin -i -k K --left --first main.dbf other.dbf");
    assert_eq!(scratch.ok("dbtab /f3 main.dbf"), "b\n\nd\n\nb\n");
}

#[test]
fn a_table_that_stops_short_fails_the_join_and_writes_nothing() {
    let scratch = parts_and_bins();
    for operands in ["- other.dbf", "other.dbf -", "-S 1 - other.dbf"] {
        let line = format!("head -c 110 main.dbf | dbjoin -k K {operands} -o out.dbf");
        scratch.fails(&line, 1, "truncated");
    }
    assert_eq!(scratch.files(), ["main.dbf", "other.dbf"]);
}

#[test]
fn command_lines_that_cannot_work_are_refused() {
    let scratch = parts_and_bins();
    for (arguments, message) in [
        ("main.dbf other.dbf", "-k must name the key"),
        ("-k K", "OTHER is missing"),
        ("-k K -", "only one of the two tables"),
        ("-k K main.dbf other.dbf other.dbf", "too many tables"),
        ("-k K --left --anti main.dbf other.dbf", "exclude each other"),
        ("-k K --by PART main.dbf other.dbf", "only with --complete"),
        ("-k PART=BUN main.dbf other.dbf", "other.dbf: no field 'BUN'; did you mean 'BIN'?"),
        ("-k K..PART=K main.dbf other.dbf", "not as many fields"),
        ("-k K --semi --main-fields '' main.dbf other.dbf", "no fields"),
    ] {
        scratch.fails(&format!("dbjoin {arguments}"), 2, message);
    }
}
