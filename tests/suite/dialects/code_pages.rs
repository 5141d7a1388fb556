//! Code pages, and how a table's is found.

use super::values;
use crate::support::{Dbf, Scratch};

fn table(language: u8, text: &[u8]) -> Scratch {
    Scratch::with(
        "t.dbf",
        Dbf::new(&format!("X:C:{}", text.len())).language(language).row([text]).bytes(),
    )
}

#[test]
fn language_bytes_name_their_pages_in_both_directions() {
    let pages: [(u8, &str, &[u8], &str); 14] = [
        (0x01, "437", b"\x9B", "¢"),
        (0x02, "850", b"\x9B", "ø"),
        (0x64, "852", b"\x9B", "Ť"),
        (0x65, "866", b"\x9B", "Ы"),
        (0x69, "mazovia", b"\x9C\xA2", "Łó"),
        (0x68, "895", b"\x9B", "Š"),
        (0x57, "1252", b"\x80", "€"),
        (0xC8, "1250", b"\xA3", "Ł"),
        (0x04, "macroman", b"\x8E", "é"),
        (0x97, "10029", b"\xFC", "Ł"),
        (0x98, "10006", b"\xBF", "Ω"),
        (0x7A, "GBK", b"\xD6\xD0", "中"),
        (0x79, "EUC-KR", b"\xC7\xD1", "한"),
        (0x78, "Big5", b"\xA4\xA4", "中"),
    ];
    for (language, name, stored, text) in pages {
        let scratch = table(language, stored);
        assert_eq!(values(&scratch), format!("{text}\n"));
        scratch.ok(&format!(
            "dbcat --to-encoding utf-8 t.dbf | dbcat --to-encoding {name} -o back.dbf"
        ));
        assert!(scratch.read("back.dbf")[66..].starts_with(stored), "{name}");
    }
}

#[test]
fn a_second_byte_that_looks_like_a_backslash_is_not_escaped() {
    assert_eq!(table(0x7B, b"\x95\x5C").ok("dbtab --to jsonl t"), "{\"X\":\"表\"}\n");
}

#[test]
fn the_flag_beats_the_cpg_which_beats_the_language_byte() {
    let scratch = table(0x03, b"\xE0");
    assert_eq!(scratch.ok("dbtab t"), "à\n");
    for (cpg, text) in [
        ("1251", "а"),
        ("ANSI 1251\r\n", "а"),
        ("OEM 866", "р"),
        ("88597", "ΰ"),
        ("ISO 885915", "à"),
        ("\u{FEFF}koi8-r", "Ю"),
    ] {
        assert_eq!(values(scratch.write("t.cpg", cpg)), format!("{text}\n"), "{cpg}");
    }
    assert_eq!(scratch.ok("dbcat --encoding iso-8859-2 t.dbf | dbsort | dbtab"), "ŕ\n");
    scratch.fails("dbtab --encoding cp125 t", 2, "unknown encoding 'cp125'");
}

#[test]
fn an_unstated_encoding_is_guessed_and_said_once() {
    assert_eq!(table(0xF0, "été".as_bytes()).warns("dbtab t", "read as UTF-8"), "été\n");
    let mixed = Dbf::new("X:C:4").language(0).row([b"\xC3\xA9"]).row([b"\xE9t\xE9"]);
    assert_eq!(
        Scratch::with("t.dbf", mixed.bytes()).warns("dbtab t", "read as CP1252"),
        "Ã©\nété\n"
    );
    assert_eq!(table(0, b"caf\xE9").warns("dbtab t", "read as CP1252"), "café\n");
    assert_eq!(table(0, b"plain").ok("dbtab t"), "plain\n");
}

#[test]
fn utf8_cut_inside_a_character_stays_utf8() {
    for language in [0xFF, 0] {
        assert_eq!(table(language, b"\xC3\xA9t\xC3").warns("dbtab t", "not UTF-8"), "ét\u{FFFD}\n");
    }
}

#[test]
fn a_new_table_does_not_inherit_a_stale_cpg() {
    let scratch = table(0, b"caf\xE9");
    assert_eq!(
        scratch.write("out.cpg", "866").warns("dbcat t.dbf -o out.dbf; dbtab out", "CP1252"),
        "café\n"
    );
}
