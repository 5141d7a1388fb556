//! The record stream and the conventions that all tools share.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Dbf, Scratch};

const HEADER_LEN: usize = 65;

fn three() -> Vec<u8> {
    Dbf::new("X:C:4").rows("c\na\nb").bytes()
}

fn uncounted(mut table: Vec<u8>) -> Vec<u8> {
    table[4..8].fill(0xFF);
    table
}

#[test]
fn a_pipe_states_the_count_if_it_is_known_and_a_file_always_does() {
    let scratch = Scratch::with("t.dbf", three());
    scratch.ok(
        "dbsort t.dbf | cat > known; dbsort -u t.dbf | cat > unknown; dbsort -u t.dbf > patched",
    );
    assert_eq!(scratch.read("known")[4..8], [3, 0, 0, 0]);
    assert_eq!(scratch.read("unknown")[4..8], [0xFF; 4]);
    assert_eq!(scratch.read("patched"), scratch.read("known"));
    assert_eq!(scratch.ok("dbtab unknown; cat unknown | dbtab"), "a\nb\nc\na\nb\nc\n");
}

#[test]
fn the_count_is_patched_where_the_table_starts_and_not_in_an_appended_file() {
    let scratch = Scratch::with("t.dbf", three());
    scratch.ok("{ printf xy; dbsort -u t.dbf; } > offset; dbsort -u t.dbf >> appended");
    assert_eq!(scratch.read("offset")[..10], [b'x', b'y', 3, 124, 2, 29, 3, 0, 0, 0]);
    assert_eq!(scratch.ok("dbtab appended"), "a\nb\nc\n");
}

#[test]
fn a_stream_cut_anywhere_fails_the_next_tool() {
    let scratch = Scratch::with("counted", three());
    scratch.write("uncounted", uncounted(three()));
    for len in [0, 1, 20, 40].into_iter().chain(HEADER_LEN..three().len()) {
        scratch.fails(&format!("head -c {len} uncounted | dbsort"), 1, "dbsort: standard input: ");
        scratch.fails(&format!("head -c {len} uncounted > cut; dbsort cut"), 1, "dbsort: cut: ");
        if len < three().len() - 1 {
            scratch.fails(
                &format!("head -c {len} counted | dbcat | dbtab"),
                1,
                "dbtab: standard input: ",
            );
        }
    }
    scratch.fails("cat uncounted uncounted | dbtab", 1, "more data follows the end mark");
}

#[test]
fn a_failed_tool_leaves_a_redirected_file_that_does_not_pass_for_whole() {
    let table = (0..30_000).fold(Dbf::new("X:C:30"), |table, _| table.row(["x"])).bytes();
    let scratch = Scratch::with("t.dbf", table);
    scratch.fails("head -c 700000 t.dbf | dbcat > half.dbf", 1, "truncated");
    scratch.fails("dbtab half.dbf", 1, "has no end mark");
}

#[test]
fn a_closed_pipe_ends_a_tool_in_silence() {
    let table =
        (0..99_000).fold(Dbf::new("X:C:40"), |table, _| table.row(["x".repeat(40)])).bytes();
    let scratch = Scratch::with("t.dbf", table);
    assert_eq!(scratch.ok("dbsort t.dbf | dbcat | dbtab | head -c 3"), "xxx");
}

#[test]
fn what_is_no_table_gets_a_message() {
    let scratch =
        Scratch::with("words.dbf", "Nothing here resembles a table, however far one reads.\n");
    scratch
        .write("zeros", [0; 600])
        .write("picture", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR".repeat(4000));
    scratch.fails("dbtab picture", 1, "it is a picture");
    for name in ["words.dbf", "zeros"] {
        scratch.fails(&format!("dbtab {name}"), 1, "not a DBF table");
    }
    scratch.fails("dbtab .", 1, "Is a directory");
    scratch.fails("dbsort absent.dbf", 1, "dbsort: absent.dbf: No such file or directory\n");
}

#[test]
fn in_place_keeps_the_mode_and_symbolic_links() {
    let scratch = Scratch::with("data/t.dbf", three());
    assert_eq!(
        scratch.ok(
            "chmod 640 data/t.dbf; ln -s data/t.dbf link.dbf; dbsort -i link.dbf; dbtab data/t.dbf"
        ),
        "a\nb\nc\n"
    );
    assert!(scratch.path("link.dbf").is_symlink());
    assert_eq!(scratch.path("data/t.dbf").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(scratch.ok("dbsort -k X:r -o data/t.dbf data/t.dbf; dbtab link"), "c\nb\na\n");
    scratch.fails("dbsort -i < link.dbf", 2, "-i needs the table's name");
    let text = "printf 'X\\n2\\n1\\n' > t.csv; chmod 640 t.csv; dbsort -i t.csv; cat t.csv";
    assert_eq!(scratch.ok(text), "X\n1\n2\n");
    assert_eq!(scratch.path("t.csv").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_failure_leaves_the_old_file_and_no_litter() {
    let scratch = Scratch::with("t.dbf", three());
    scratch.fails("head -c 70 t.dbf | dbcat -o t.dbf", 1, "truncated");
    assert_eq!((scratch.read("t.dbf"), scratch.files()), (three(), vec!["t.dbf".to_owned()]));
}

#[test]
fn a_shapefiles_table_keeps_its_order_and_count_unless_forced() {
    let scratch = Scratch::with("t.dbf", three());
    scratch.write("t.SHP", "");
    scratch.fails("dbsort -i t.dbf", 1, "--force");
    scratch.fails("dbcat --rows 2.. t.dbf -o t.dbf", 1, "--force");
    assert_eq!(scratch.read("t.dbf"), three());
    assert_eq!(scratch.ok("dbcat -i t.dbf && dbsort -i --force t.dbf && dbtab t"), "a\nb\nc\n");
}

#[test]
fn a_stale_index_or_layer_gets_a_warning() {
    let mut indexed = three();
    indexed[28] = 1;
    let scratch = Scratch::with("t.dbf", indexed);
    scratch.write("t.cdx", "").warns("dbsort -i t.dbf", "t.cdx: this index no longer matches");
    assert_eq!(scratch.read("t.dbf")[28], 0);
    scratch
        .write("wellsT.dbf", three())
        .write("wells.pnt", "")
        .warns("dbsort -i wellsT.dbf", "wells.pnt: the layer needs");
}

#[test]
fn an_invalid_cell_passes_with_one_warning_unless_strict() {
    let scratch = Scratch::with("t.dbf", Dbf::new("DAY:D:8").rows("20230229\nsoon").bytes());
    assert_eq!(scratch.warns("dbcat t.dbf | dbtab", "is not a valid date"), "20230229\nsoon\n");
    scratch.fails(
        "dbcat --strict t.dbf",
        1,
        "dbcat: t.dbf: record 1, field DAY: '20230229' is not a valid date",
    );
}

#[test]
fn odd_file_names_work() {
    let scratch = Scratch::with("a b.dbf", three());
    let line = "odd=$(printf './caf\\351.dbf'); dbsort 'a b.dbf' -o -x.dbf && dbcat -o \"$odd\" -- -x.dbf && dbtab \"$odd\"";
    assert_eq!(scratch.ok(line), "a\nb\nc\n");
}

#[test]
fn a_bad_source_date_is_refused() {
    Scratch::with("t.dbf", three()).fails(
        "SOURCE_DATE_EPOCH=soon dbcat t.dbf",
        2,
        "SOURCE_DATE_EPOCH is 'soon'",
    );
}

#[test]
fn a_table_that_cat_puts_after_another_is_mentioned() {
    let scratch = Scratch::with("t.dbf", three());
    for line in ["cat t.dbf t.dbf | dbtab", "cat t.dbf t.dbf > u.dbf; dbtab u.dbf"] {
        assert_eq!(scratch.warns(line, "another table follows"), "c\na\nb\n");
    }
}

#[test]
fn a_table_leaves_the_memo_file_and_cpg_of_its_namesake_alone() {
    let scratch = Scratch::with("t.dbf", three());
    scratch.ok("dbfield alter X:M t.dbf -o m.dbf; cp m.dbf m.bak");
    scratch.fails("dbsort m.dbf -o m.new", 1, "would share m.dbt with m.dbf");
    scratch.ok("dbfield alter X:C:1 -i m.bak");
    scratch.fails("dbcat --to-encoding cp850 t.dbf -o m.dos", 1, "would share m.cpg with m.dbf");
    assert_eq!(scratch.ok("dbtab m.dbf; cat m.cpg"), "c\na\nb\nUTF-8");
}

#[test]
fn a_foxpro_form_keeps_the_name_of_its_memo_file() {
    let scratch = Scratch::with("t.dbf", three());
    scratch
        .run("dbfield alter X:M t.dbf | dbfield add N:I -o m.dbf; mv m.dbf f.scx; mv m.fpt f.sct");
    assert_eq!(
        scratch.ok("dbsort -i f.scx; dbtab /f1 f.scx; ls f.[fs]*"),
        "a\nb\nc\nf.sct\nf.scx\n"
    );
}
