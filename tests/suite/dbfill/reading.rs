//! Syntax, includes, macros, table files and messages.

use super::*;

#[test]
fn a_script_saved_under_dos_runs() {
    let text = b"\r\n db-fill version 1\r\n@random seed , 1\r\n@Include File, C:\\DEFS\\Stock.Def\r\n@database, T, t.txt, fixedlength, replace\r\n\
        @field key, id, 9, @* the key\r\n\r\n\tchoice ; ;\r\n   TOWNS ; s\r\n@generate, t ; 2\r\n\x1a\x1ajunk";
    let scratch = Scratch::with("OLD.DBF", text);
    scratch.write(
        "defs/STOCK.DEF",
        b"DB-FILL VERSION 1\r\n@CHOICE, towns, Montr\x82al;\r\n M\x81nchen\x1a",
    );
    assert_eq!(scratch.warns("dbfill --text old.dbf", "850"), "Montréal \nMünchen  \n");
    scratch.write("defs/STOCK.DEF", b"@CHOICE, towns, Montr\xe9al; M\xe1laga");
    assert_eq!(scratch.warns("dbfill --text old.dbf", "1252"), "Montréal \nMálaga   \n");
    assert_eq!(scratch.ok("dbfill --text -n 1 --encoding cp1251 old.dbf"), "Montrйal \n");
}

#[test]
fn byte_order_marks_and_old_line_ends_are_understood() {
    let text =
        format!("\u{feff}{HEAD}{}@FIELD DATA, A, 100, 1, \"é\"\n@GENERATE, t; 1", table("t"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.replace('\n', "\r").into_bytes(), text.into_bytes(), utf16] {
        assert_eq!(Scratch::with("s.fill", bytes).ok("dbfill --text s.fill"), "1,\"é\"\n");
    }
}

#[test]
fn a_stray_byte_does_not_turn_utf8_into_a_code_page() {
    let scratch = Scratch::with(
        "s.fill",
        [HEAD.as_bytes(), "@PROJECT, été\n".as_bytes(), b"@* \xe9"].concat(),
    );
    scratch.fails("dbfill s.fill", 1, "s.fill: line 4 is not UTF-8");
}

#[test]
fn comments_of_all_kinds_are_skipped_but_not_in_quotes() {
    let commands = "@* @NONSENSE\n@COMMENT\n@NONSENSE \"\n@ENDCOMMENT\n@comment more\n@End Comment\n@CHOICE, c, \"@* a\"; b@c @* ; d";
    assert_values(commands, "5, CHOICE;;c;S", "@* a|b@c|@* a");
}

#[test]
fn macros_are_replaced_until_they_are_removed() {
    assert_values("@MACRO, b, <a>;<A>\n@MACRO, a, 7", "1, INTEGER;;<b>;N", "7");
    assert_values("@MACRO, m, \"x y\"", "9, <m> + \"(<m>)\"", "x y(x y)");
    assert_values("@MACRO, m, x\n@PROJECT, <m>\n@MACRO OUT, m", "9, PROJECT + \"<m>\"", "x<m>");
    assert_values("@MACRO, stock, @PROJECT, p\n<stock>", "1, PROJECT", "p");
    let expected = format!("s.fill 7 DB-FILL {}", env!("CARGO_PKG_VERSION"));
    assert_values("", "40, \"<file name> <line number> <program name> <VERSION>\"", &expected);
    let scratch = with_fields("@ECHO, <BASE PATH>\n@ECHO, <program path>/dbfill", 0);
    scratch.ok("dbfill --check s.fill 2> said; test \"$(head -n 1 said)\" = \"$(pwd -P)\" && test -x \"$(tail -n 1 said)\"");
}

#[test]
fn the_data_path_is_searched_in_order() {
    for (commands, expected) in [
        ("ADD, a; b", "a"),
        ("ADD, a\n@DATA PATH, INSERT, B\\", "b"),
        ("ADD, a\n@DATA PATH, REPLACE, none;b", "b"),
    ] {
        let scratch = with_fields(
            &format!(
                "@DATA PATH, {commands}\n@INCLUDE FILE, x.inc\n@FIELD DATA, A, 100, 1, PROJECT"
            ),
            1,
        );
        scratch.write("a/x.inc", "@PROJECT, a").write("b/x.inc", "@PROJECT, b");
        assert_eq!(scratch.ok("dbfill s.fill | dbtab /f2").trim(), expected);
    }
}

#[test]
fn a_table_file_gives_a_value_for_each_line() {
    let file = "DB-FILL VERSION 1\n@COMMENT\nx\n@END COMMENT\n@TABLE NAME, own\n@VALUE, START\nOne, Two\n@* no\n\n@COMMENT\n\" a\"\n";
    for (command, name, contents) in [
        ("x.tbl", "own", file),
        ("X.TBL, other", "other", file),
        ("x.tbl", "x", "One, Two\n@COMMENT\n\" a\""),
    ] {
        let scratch = with_fields(
            &format!("@TABLE FILE, {command}\n@FIELD DATA, A, 100, 8, TABLE;;{name};2"),
            7,
        );
        let printed = scratch.write("x.tbl", contents).ok("dbfill s.fill | dbtab /f2");
        assert_eq!(printed, "One, Two\nOne, Two\n@COMMENT\n@COMMENT\n a\n a\nOne, Two\n");
    }
}

#[test]
fn echo_goes_to_standard_error_unless_it_is_hidden() {
    let scratch = with_fields(
        "@ECHO, one, two\n@ECHO PROCESS, HIDE\n@ECHO, three\n@ECHO PROCESS, SHOW\n@ECHO \" four\"",
        1,
    );
    let outcome = scratch.run("dbfill --text s.fill");
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("1\n", "one, two\n four\n"));
}

#[test]
fn status_messages_follow_their_levels() {
    let commands = "@STATUS FILE, log\n@CHOICE, early, x\n@STATUS MESSAGE, VALUE LIST, CHOICE NAME + CHOICE VALUE\n@CHOICE, c, a\n\
        @STATUS MESSAGE, VALUE LIST, NONE\n@CHOICE, late, x\n@STATUS MESSAGE, LOAD DATA BASE, DATA BASE LOAD";
    let log = with_fields(commands, 2).ok("dbfill -w s.fill; cat log");
    assert_eq!(log, "choice name: c\nchoice value: c: a\ndata base load: t: 2 records\n");
}

#[test]
fn show_all_reports_under_every_level() {
    let scratch = script(&format!(
        "@STATUS MESSAGE, SHOW ALL, ALL\n@INCLUDE FILE, i\n@TABLE FILE, x\n{}@GENERATE, t; 1",
        table("t")
    ));
    let outcome = scratch.write("i", "@CHOICE, c, a").write("x", "b").run("dbfill --text s.fill");
    let levels = frequencies(outcome.stderr.lines().map(|line| line.split(':').next().unwrap()));
    assert_eq!((&*outcome.stdout, levels.len()), ("1\n", 9 + 5 + 9 + 2), "{levels:?}");
}

#[test]
fn syntax_makes_nothing_and_test_tries_field_types() {
    let checked = with_fields("@PROCESS, SYNTAX", 1);
    assert_eq!(
        (checked.ok("dbfill -w s.fill; dbfill s.fill"), checked.files()),
        (String::new(), vec!["s.fill".to_owned()])
    );
    let tried = with_fields("@PROCESS, TEST", 9);
    assert_eq!(
        tried.ok("printf '2, COUNT;;t_no;N;Z\\n\\nquit\\nnonsense' | dbfill s.fill"),
        "01\n02\n03\n04\n05\n"
    );
    let outcome = tried.attempt("printf 'INTGER;;1;2\\n\"x\"\\n' | dbfill s.fill");
    assert!(
        outcome.status == 1
            && outcome.stdout == "x\n".repeat(5)
            && outcome.stderr.contains("'INTEGER'?"),
        "{outcome:?}"
    );
}
