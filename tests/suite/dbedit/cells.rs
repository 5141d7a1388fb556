//! `fill`, `replace`, `concat` and `set`.

use super::{edited, table};
use crate::dbpurge::stored;
use crate::dialects::samples;
use crate::support::{Dbf, Scratch};

fn shops() -> Scratch {
    let rows = "Mill Rd.|5.00|2|20240131|T\nRD. rd. É|15.50|5|20231231|F\n||||";
    table("STREET:C:14 RENT:N:6:2 N:N:3 SINCE:D:8 OPEN:L:1", rows)
}

#[test]
fn fill_puts_a_constant_in_a_range() {
    let scratch = shops();
    assert_eq!(edited(&scratch, "fill RENT -1.5", "RENT"), "-1.50|-1.50|-1.50");
    assert_eq!(edited(&scratch, "fill N,RENT 7 --rows 2..", "N"), "2|7|7");
    assert_eq!(edited(&scratch, "fill OPEN yes --rows '*'", "OPEN"), "true|false|true");
    assert_eq!(edited(&scratch, "fill SINCE '' --where OPEN", "SINCE"), "|2023-12-31|");
    scratch.fails("dbedit fill N many t.dbf", 1, "field N: 'many' is not a number");
    scratch.warns("dbedit fill N 1 --rows 4 -i t.dbf", "there is no record 4");
}

#[test]
fn fill_counts_over_the_records_that_it_changes() {
    let scratch = shops();
    assert_eq!(edited(&scratch, "fill N 10 --step -5", "N"), "10|5|0");
    assert_eq!(edited(&scratch, "fill RENT 1 --step 0.25 --rows 2..3", "RENT"), "5.00|1.00|1.25");
    assert_eq!(edited(&scratch, "fill N 8 --step 1 --unless 'N = 5'", "N"), "8|5|9");
    assert_eq!(edited(&scratch, "fill STREET 009 --step 1", "STREET"), "009|010|011");
    assert_eq!(edited(&scratch, "fill STREET 0.5 --step 1", "STREET"), "0.5|1.5|2.5");
    let weeks = "2024-02-22|2024-02-29|2024-03-07";
    assert_eq!(edited(&scratch, "fill SINCE 20240222 --step 7", "SINCE"), weeks);
    scratch.fails("dbedit fill N 998 --step 1 t.dbf", 1, "t.dbf: record 3, field N: '1000'");
    scratch.fails("dbedit fill STREET x --step 1 t.dbf", 2, "'x' is not a number or a date");
}

#[test]
fn sequences_and_ranges_run_on_across_blocks() {
    let scratch = table("N:N:5 PAD:C:250", &"|\n".repeat(3000));
    let line = "dbedit fill N 1 --step 1 t.dbf | dbedit set 'N = -N' --rows 2999 |
        dbpurge --where 'N = recno()' | dbtab /f1";
    assert_eq!(scratch.ok(line), "-2999\n");
}

#[test]
fn replace_finds_parts_or_whole_cells_in_either_case() {
    let scratch = shops();
    let street =
        |arguments: &str| edited(&scratch, &format!("replace STREET {arguments}"), "STREET");
    assert_eq!(street("Rd. Road"), "Mill Road|RD. rd. É|");
    assert_eq!(street("Rd. Way --ignore-case"), "Mill Way|Way Way É|");
    assert_eq!(street("' é' '' --ignore-case"), "Mill Rd.|RD. rd.|");
    assert_eq!(street("Mill x --whole"), "Mill Rd.|RD. rd. É|");
    assert_eq!(street("'mill rd.' x --whole --ignore-case"), "x|RD. rd. É|");
    assert_eq!(street("'' none"), "Mill Rd.|RD. rd. É|none");
}

#[test]
fn replace_takes_numbers_by_value_unless_told_otherwise() {
    let scratch = shops();
    assert_eq!(edited(&scratch, "replace RENT 5 7", "RENT"), "7.00|15.50|");
    assert_eq!(edited(&scratch, "replace RENT 5 7 --as-text", "RENT"), "7.00|17.70|");
    assert_eq!(edited(&scratch, "replace RENT 5 7 --as-text --whole", "RENT"), "5.00|15.50|");
    assert_eq!(edited(&scratch, "replace N '' 0", "N"), "2|5|0");
    assert_eq!(edited(&scratch, "replace SINCE 2023-12-31 ''", "SINCE"), "2024-01-31||");
    assert_eq!(
        edited(&scratch, "replace SINCE 2024 1999 --as-text", "SINCE"),
        "1999-01-31|2023-12-31|"
    );
    assert_eq!(edited(&scratch, "replace OPEN F T", "OPEN"), "true|true|");
    scratch.fails("dbedit replace RENT n/a 0 t.dbf", 2, "--as-text");
}

#[test]
fn text_stays_in_the_encoding_of_its_table() {
    let latin = |text: &[u8]| Dbf::new("T:C:4").language(0x57).row([text]).bytes();
    let scratch = Scratch::with("t.dbf", latin(b"caf\xE9"));
    scratch.ok("dbedit replace T fé ñà -i t.dbf && dbedit set 'T = upper(T)' -i t.dbf");
    assert_eq!(stored(&scratch, "t.dbf"), latin(b"CA\xD1\xC0"));
    scratch.fails("dbedit replace T A Ω -i t.dbf", 1, "record 1, field T");
    scratch.write("t.dbf", Dbf::new("T:C:9").row([b"a\xFFb"]).bytes());
    scratch.fails("dbedit replace T a c -i t.dbf", 1, "not valid UTF-8; --encoding");
}

#[test]
fn cells_that_are_not_changed_keep_their_bytes() {
    let odd =
        |last: &str| Dbf::new("N:N:5:1 T:C:3").rows(&format!("1,5  |a\0\0\n*n/a|{last}")).bytes();
    let scratch = Scratch::with("t.dbf", odd("b"));
    scratch.ok("dbedit replace N,T b c --as-text -i t.dbf");
    assert_eq!(stored(&scratch, "t.dbf"), odd("c"));
}

#[test]
fn concat_joins_fields_and_constants() {
    let scratch =
        table("DAY:N:2 MONTH:C:4 YEAR:N:4 ON:D:8 ALL:C:14", "7|May|1999|20240131|\n||2001||");
    let all = |arguments: &str| edited(&scratch, &format!("concat ALL {arguments}"), "ALL");
    assert_eq!(all("\"DAY,'-',MONTH,'-',YEAR\""), "7-May-1999|--2001");
    assert_eq!(all("DAY..YEAR --separator ' '"), "7 May 1999|2001");
    assert_eq!(all("\"2, ', ''', 3\""), "May, '1999|, '2001");
    assert_eq!(all("ON"), "2024-01-31|");
    assert_eq!(all("ON --as-text"), "20240131|");
    scratch.fails(
        "dbedit concat ALL \"DAY,'-\" t.dbf",
        2,
        "is not a list of fields and quoted text",
    );
}

#[test]
fn set_computes_from_the_record_as_it_was() {
    let scratch = shops();
    assert_eq!(edited(&scratch, "set 'RENT=RENT*N'", "RENT"), "10.00|77.50|");
    assert_eq!(edited(&scratch, "set 'RENT = N, n = int(RENT)'", "RENT,N"), "2.00\t5|5.00\t15|\t");
    assert_eq!(
        edited(&scratch, "set '[OPEN] = SINCE < today() - 30' --rows 1..2", "OPEN"),
        "false|true|"
    );
    scratch.fails("dbedit set 'TOTAL = 1' t.dbf", 2, "dbedit add");
}

#[test]
fn a_value_that_does_not_fit_changes_nothing_unless_truncated() {
    let scratch = shops();
    let before = stored(&scratch, "t.dbf");
    scratch.fails(
        "dbedit set 'RENT = RENT / 4' -i t.dbf",
        1,
        "record 2, field RENT: '3.875' has more decimals",
    );
    assert_eq!((stored(&scratch, "t.dbf"), scratch.files()), (before, vec!["t.dbf".to_owned()]));
    let rounded =
        scratch.warns("dbedit set 'RENT = RENT / 4' --truncate t.dbf | dbtab /f2", "rounded");
    assert_eq!(rounded, "1.25\n3.88\n\n");
}

#[test]
fn memos_are_edited_and_every_type_is_copied_whole() {
    let scratch = Scratch::with("t.csv", "A,B\nfirst,second\n");
    scratch.ok("dbcat --schema A:M,B:M t.csv -o t.dbf && dbedit replace A irs ron -i t.dbf");
    assert_eq!(edited(&scratch, "set 'A = A + B'", "A,B"), "frontsecond\tsecond");
    for sample in samples::all() {
        let scratch = sample.scratch();
        let printed = |line: &str| scratch.run(&format!("{line} | dbtab --to jsonl")).stdout;
        let heading = scratch.run("dbtab --to tsv t.dbf | head -n 1").stdout;
        let copies = (1..=heading.split('\t').count()).map(|field| format!("#{field} = #{field}"));
        let line = format!("dbedit set '{}' t.dbf", copies.collect::<Vec<_>>().join(","));
        assert_eq!(printed(&line), printed("dbcat t.dbf"));
    }
}

#[test]
fn bytes_that_are_no_character_are_not_overwritten_by_a_stand_in() {
    let scratch = Scratch::with("t.dbf", Dbf::new("A:C:9").row([b"caf\xE9s"]).bytes());
    for edit in ["set 'A = upper(A)'", "concat A A,A", "replace A c k"] {
        scratch.fails(&format!("dbedit {edit} -i t.dbf"), 1, "not valid UTF-8; --encoding");
    }
    assert_eq!(scratch.ok("dbedit set 'A = upper(A)' --encoding cp1252 t.dbf | dbtab"), "CAFÉS\n");
}

#[test]
fn set_takes_an_assignment_in_each_argument() {
    let scratch = Scratch::with("a=b.dbf", Dbf::new("A:N:1 B:N:1").rows("1|2").bytes());
    for input in ["a=b.dbf", "< a=b.dbf"] {
        assert_eq!(scratch.ok(&format!("dbedit set A=B B=A {input} | dbtab")), "2\t1\n");
    }
}
