//! Headers, field types and memo files of each dialect.

use super::{samples, values};

#[test]
fn dbase2() {
    assert_eq!(values(&samples::dbase2().scratch()), "11.5,awl\n");
}

#[test]
fn dbase3_memos_end_at_their_first_mark_and_span_blocks() {
    assert_eq!(
        values(&samples::dbase3().scratch()),
        format!("1,one\n2,\n3,\"{}\"\n", "long ".repeat(120))
    );
}

#[test]
fn dbase4_memos_state_their_length_and_block_size() {
    assert_eq!(values(&samples::dbase4().scratch()), "1,\"a\x1Ab\"\n2,\n");
}

#[test]
fn foxpro_memos_hold_text_and_pictures() {
    let scratch = samples::foxpro().scratch();
    assert_eq!(values(&scratch), "1,café\n2,474946\n");
    assert!(scratch.read("copy.fpt")[576..].starts_with(b"\0\0\0\0\0\0\0\x03GIF"));
    assert_eq!(scratch.ok("dbcat --to-encoding utf-8 t.dbf | dbtab /f2"), "café\n474946\n");
}

const VISUAL_FOXPRO: &str =
    "-7,1.2345,0.1,2000-01-01T12:00:00.500,\"ab \",FF00,café\n,0.0000,0,,full,616263,\n";

#[test]
fn visual_foxpro_types_nulls_and_varchars() {
    let scratch = samples::visual_foxpro().scratch();
    assert_eq!(values(&scratch), VISUAL_FOXPRO);
    assert_eq!(scratch.ok("dbtab /f4 --rows 1 t"), "01/01/00 12:00:01\n");
}

#[test]
fn dbase7_types_long_names_and_driver() {
    let scratch = samples::dbase7().scratch();
    assert_eq!(values(&scratch), "1,2.5,1970-01-01T06:00:00,Я\n-1,-2.5,,\n");
    assert!(scratch.ok("dbtab --header copy.dbf").starts_with("A long field name\t"));
}

#[test]
fn extended_long_names_and_widths() {
    let scratch = samples::extended().scratch();
    assert_eq!(values(&scratch), "piña,true\n");
    let mut with_ordinary_width = samples::extended().table;
    with_ordinary_width[32 + 16] = 4;
    assert_eq!(scratch.read("copy.dbf"), with_ordinary_width);
}

#[test]
fn a_sorted_table_keeps_its_dialect() {
    for sample in samples::all().iter().skip(1) {
        let scratch = sample.scratch();
        let before = scratch.ok("dbsort t.dbf | dbtab --to jsonl; dbtab /s --to csv t.dbf");
        assert_eq!(
            scratch
                .run(
                    "dbsort t.dbf | dbcat -o s.dbf; dbtab --to jsonl s.dbf; dbtab /s --to csv s.dbf"
                )
                .stdout,
            before
        );
        assert_eq!(scratch.read("s.dbf")[0], sample.table[0]);
    }
    let scratch = samples::visual_foxpro().scratch();
    scratch.ok("dbcat t.dbf | dbsort -o s.dbf");
    assert!(scratch.read("s.dbf")[289..].starts_with(b"shop.dbc\0"));
}

#[test]
fn where_dialects_meet_no_value_is_lost() {
    let scratch = samples::visual_foxpro().scratch();
    scratch.write("seven.dbf", samples::dbase7().table);
    scratch.warns(
        "dbcat --union t.dbf seven.dbf -o both.dbf",
        "the table is MiraMon extended, not Visual FoxPro",
    );
    assert_eq!(scratch.ok("dbtab --to csv --rows ..2 /f1..7 both.dbf | tail -n 2"), VISUAL_FOXPRO);
    assert_eq!(
        scratch.ok("dbtab --to csv --rows 3 /f1..3,8.. both.dbf | tail -n 1"),
        ",,,1,2.5,1970-01-01T06:00:00,Я\n"
    );
}

#[test]
fn classic_conversion_keeps_binary_values_as_text() {
    let scratch = samples::visual_foxpro().scratch();
    assert_eq!(scratch.run("dbcat --classic t.dbf -o c.dbf").status, 0);
    assert_eq!(
        scratch.ok("dbtab --to csv c.dbf | tail -n 2"),
        VISUAL_FOXPRO.replace("\"ab \"", "ab")
    );
    assert_eq!(scratch.read("c.dbf")[0], 0x83);
}

#[test]
fn redirected_long_cells_stay_inline_with_a_warning() {
    let scratch = samples::foxpro().scratch();
    scratch.warns("dbcat t.dbf > inline.dbf", "-o FILE stores them");
    assert_eq!(scratch.ok("dbtab /f2 inline.dbf"), "café\n474946\n");
    scratch.fails("head -c $(($(wc -c < inline.dbf) - 2)) inline.dbf | dbcat", 1, "truncated");
}

#[test]
fn a_missing_or_short_memo_file_is_an_error_unless_excused() {
    let scratch = samples::foxpro().scratch();
    scratch.fails("dbtab < t.dbf", 1, "give its name; --no-memo");
    scratch.fails(
        "head -c 580 t.fpt > cut; mv cut t.fpt; dbtab t",
        1,
        "record 2, field NOTE: the memo at block 9 runs past",
    );
    assert_eq!(scratch.warns("dbtab --no-memo t", "left blank"), "1\tcafé\n2\t\n");
    scratch.fails("rm t.fpt; dbtab t", 1, "its memo file t.fpt is missing; --no-memo");
    assert_eq!(scratch.ok("dbtab --no-memo t"), "1\t\n2\t\n");
}

#[test]
fn a_dbase3_memo_file_takes_text_that_holds_its_end_mark() {
    let scratch = samples::dbase4().scratch();
    scratch.warns("dbcat --classic t.dbf -o c.dbf", "end mark");
    assert_eq!(scratch.ok("dbtab /f2 c.dbf"), "a\x1Ab\n\n");
}

#[test]
fn a_replaced_table_takes_its_memo_file_with_it() {
    let scratch = samples::foxpro().scratch();
    scratch.ok("dbcat t.dbf -o out.dbf && dbcat --classic t.dbf -o out.dbf");
    assert_eq!(scratch.files(), ["out.cpg", "out.dbf", "out.dbt", "t.dbf", "t.fpt"]);
}
