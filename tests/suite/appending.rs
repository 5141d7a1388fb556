//! `dbcat --append`, and the counters of autoincrement fields.

use crate::support::{Dbf, Scratch};

const CP866: u8 = 0x65;

fn russian() -> Dbf {
    Dbf::new("NAME:C:3 QTY:N:4:1 CODE:C:4").language(CP866).row([&b"\x84\xA0"[..], b"1.0", b""])
}

/// Harbour's layout: the next value at byte 19 of the descriptor, and the step after it.
fn counting(next: u8) -> Vec<u8> {
    let mut bytes = Dbf::new("ID:+:4 K:C:1").row([&b"\x01\0\0\0"[..], b"a"]).bytes();
    (bytes[51], bytes[55]) = (next, 1);
    bytes
}

#[test]
fn the_table_is_what_its_own_program_would_have_written() {
    let scratch = Scratch::with("t.dbf", russian().bytes());
    scratch.write("more.csv", "code,Name\n1.50,Нет\n");
    scratch.write("more.dbf", Dbf::new("QTY:N:9:3 NAME:C:20").rows("*2.500|Я").bytes());
    scratch.ok("ln t.dbf same.dbf; dbcat --append t.dbf more.csv more.dbf");
    let mut expected = russian()
        .row([&b"\x8D\xA5\xE2"[..], b"", b"1.50"])
        .row([&b"\x9F"[..], b"2.5", b""])
        .bytes();
    expected[129 + 24] = b'*';
    assert_eq!(scratch.read("same.dbf"), expected);
    assert_eq!(scratch.files(), ["more.csv", "more.dbf", "same.dbf", "t.dbf"]);
}

#[test]
fn nothing_is_added_unless_all_is() {
    let scratch = Scratch::with("t.dbf", russian().bytes());
    let good = "x,1\n".repeat(100_000);
    for (input, message) in [
        (format!("NAME,QTY\n{good}long,2\n"), "record 100001, field NAME: 'long' needs 4 bytes"),
        ("NAME,QTY\né,2\n".into(), "lacks"),
        ("NAME,OTHER\nx,2\n".into(), "no field 'OTHER'"),
        ("{\"NAME\":\"x\"}\n{\"OTHER\":2}\n".into(), "no field 'OTHER'"),
    ] {
        scratch.write("in", input).fails("dbcat --append t.dbf in", 1, message);
    }
    scratch.write("in", format!("NAME,QTY\n{good}"));
    scratch.fails("dbcat in | head -c 300000 | dbcat --append t.dbf", 1, "truncated");
    scratch.fails("dbfield add Z:C:1 t.dbf | dbcat --append t.dbf", 1, "field Z: the table has no");
    scratch.fails("dbcat --append in t.dbf", 1, "only a DBF table");
    // The records alone are within the limit, and the table with them is not.
    scratch.write("in", format!("NAME\n{}", "x\n".repeat(80)));
    scratch.fails("ulimit -f 1; dbcat --append t.dbf in", 1, "t.dbf: File too large");
    assert_eq!(scratch.read("t.dbf"), russian().bytes());
}

#[test]
fn memos_go_onto_the_end_of_their_file_in_its_own_blocks() {
    let mut table = Dbf::new("NOTE:M:10").rows("         1").bytes();
    table[0] = 0xF5;
    let mut memos = vec![0; 1024];
    memos[..8].copy_from_slice(&[0, 0, 0, 2, 0, 0, 4, 0]);
    memos.extend(b"\0\0\0\x01\0\0\0\x03old");
    let scratch = Scratch::with("t.dbf", table);
    scratch
        .write("t.fpt", &memos)
        .ok("printf 'NOTE\\nnew\\n\"\"\\nlast\\n' | dbcat --append t.dbf");
    assert!(scratch.read("t.dbf").ends_with(b"          2                     3\x1A"));
    let grown = scratch.read("t.fpt");
    assert_eq!((grown.len(), &grown[..4]), (4096, &[0, 0, 0, 4][..]));
    assert_eq!(grown[4..memos.len()], memos[4..]);
    assert!(grown[2048..].starts_with(b"\0\0\0\x01\0\0\0\x03new\0"));
    assert_eq!(scratch.ok("dbtab t.dbf"), "old\nnew\n\nlast\n");
}

#[test]
fn a_table_of_any_dialect_takes_its_own_records_again() {
    let scratch = Scratch::with("t.csv", "A,B\n1,x\n,\"y\nz\"\n");
    for fields in ["B:M", "A:I,B:V:9", "A:Y,B:M", "A=A_rather_long_name:N:3,B:M"] {
        scratch.run(&format!("dbfield alter {fields} t.csv -o t.dbf"));
        let twice = scratch.ok("dbcat t.dbf t.dbf --to jsonl");
        assert_eq!(scratch.ok("dbcat --append t.dbf t.dbf; dbcat t.dbf --to jsonl"), twice);
        scratch.ok("dbpurge --check t.dbf");
    }
}

#[test]
fn the_next_append_mends_what_a_kill_left() {
    let rows = |lines| Dbf::new("K:C:2").rows(lines).bytes();
    let note = [&68u64.to_le_bytes()[..], b" dbtools append 1"].concat();
    for (count, expected) in [(1, "a\nd"), (3, "a\nb\nc\nd")] {
        let mut left = [rows("a\nb\nc"), note.clone()].concat();
        (left[4], left[68]) = (count, 0x1A);
        let scratch = Scratch::with("t.dbf", left);
        assert_eq!(scratch.ok("dbtab t.dbf").lines().count(), usize::from(count));
        scratch.ok("printf 'K\\nd\\n' | dbcat --append t.dbf");
        assert_eq!(scratch.read("t.dbf"), rows(expected));
    }
}

#[test]
fn a_table_with_uncounted_records_is_left_alone() {
    let mut bytes = Dbf::new("K:C:2").rows("a\nb").bytes();
    bytes[4] = 1;
    let scratch = Scratch::with("t.dbf", &bytes);
    scratch.fails("printf 'K\\nd\\n' | dbcat --append t.dbf", 1, "dbpurge --repair");
    assert_eq!(scratch.read("t.dbf"), bytes);
}

#[test]
fn an_autoincrement_fills_blanks_and_passes_the_largest() {
    let scratch = Scratch::with("t.dbf", counting(2));
    scratch.ok("printf 'ID,K\\n,b\\n7,c\\n,d\\n3,e\\n' | dbcat --append t.dbf");
    assert_eq!(scratch.ok("dbtab /f1 t.dbf"), "1\n2\n7\n8\n3\n");
    assert_eq!(scratch.read("t.dbf")[51], 9);
    scratch.ok("dbedit set 'ID = ID * 10' -i t.dbf");
    assert_eq!(scratch.read("t.dbf")[51], 81);
    scratch.ok("dbpurge --where 'ID > 10' -i t.dbf");
    assert_eq!(scratch.read("t.dbf")[51], 81);
}

#[test]
fn a_table_as_a_schema_measures_text_in_its_code_page() {
    let scratch = Scratch::with("t.dbf", russian().bytes());
    scratch.write("in.csv", "NAME,QTY,CODE\nДа,1,\n").ok("dbcat --schema t.dbf in.csv > o.dbf");
    assert!(scratch.read("o.dbf").ends_with(b" \x84\xA0  1.0    \x1A"));
    assert_eq!(scratch.read("o.dbf")[29], CP866);
}
