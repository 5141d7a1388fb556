//! `dbtab --to`: each format keeps text as text.

use crate::support::{Dbf, Scratch};

fn printed(format: &str) -> String {
    let table = Dbf::new("NOTE:C:20 QTY:N:6:2 DAY:D:8 OK:L:1")
        .row(["=a,\"b\"\t<c>|'d'\\\n", "-.5", "20240229", "T"])
        .row(["", "", "", "?"]);
    Scratch::with("t.dbf", table.bytes()).ok(&format!("dbtab --to {format} t.dbf"))
}

#[test]
fn tsv() {
    assert_eq!(
        printed("tsv"),
        "NOTE\tQTY\tDAY\tOK\n=a,\"b\"\\t<c>|'d'\\\\\\n\t-0.5\t2024-02-29\ttrue\n\t\t\t\n"
    );
}

#[test]
fn csv() {
    assert_eq!(
        printed("csv"),
        "NOTE,QTY,DAY,OK\n\"=a,\"\"b\"\"\t<c>|'d'\\\n\",-0.5,2024-02-29,true\n\"\",,,\n"
    );
    assert_eq!(
        Scratch::with("t.dbf", Dbf::new("X:C:2").row([""]).row([" a"]).bytes())
            .ok("dbtab --to csv t"),
        "X\n\"\"\n\" a\"\n"
    );
}

#[test]
fn excel_csv_has_a_mark_and_guards_text_but_not_numbers() {
    assert_eq!(
        printed("excel-csv"),
        "\u{FEFF}NOTE,QTY,DAY,OK\r\n\"'=a,\"\"b\"\"\t<c>|'d'\\\n\",-0.5,2024-02-29,TRUE\r\n\"\",,,\r\n"
    );
    let scratch = Scratch::with("t.dbf", Dbf::new("=X:C:3").rows("+1\n-1\n@a\na-1").bytes());
    assert_eq!(scratch.ok("dbtab --to excel-csv t"), "\u{FEFF}'=X\r\n'+1\r\n'-1\r\n'@a\r\na-1\r\n");
}

#[test]
fn jsonl() {
    let expected = r#"{"NOTE":"=a,\"b\"\t<c>|'d'\\\n","QTY":-0.5,"DAY":"2024-02-29","OK":true}
{"NOTE":"","QTY":null,"DAY":null,"OK":null}
"#;
    assert_eq!(printed("jsonl"), expected);
    let repeated = Dbf::new("A:N:3 A:C:1 A_2:C:1").row(["007", "\u{1}", "z"]);
    assert_eq!(
        Scratch::with("t.dbf", repeated.bytes()).ok("dbtab --to jsonl t"),
        "{\"A\":7,\"A_3\":\"\\u0001\",\"A_2\":\"z\"}\n"
    );
}

#[test]
fn markdown_and_html() {
    assert_eq!(
        printed("markdown").lines().nth(2),
        Some("| =a,\"b\"\t&lt;c&gt;\\|'d'\\\\<br> | -0.5 | 2024-02-29 | true |")
    );
    assert!(
        printed("html").contains("<tr><td>=a,&quot;b&quot;\t&lt;c&gt;|'d'\\\n</td><td>-0.5</td>")
    );
}

#[test]
fn sql() {
    let expected = "BEGIN;\nCREATE TABLE \"t\" (\n  \"NOTE\" TEXT,\n  \"QTY\" NUMERIC,\n  \"DAY\" DATE,\n  \"OK\" BOOLEAN\n);\n\
        INSERT INTO \"t\" VALUES ('=a,\"b\"\t<c>|''d''\\\n', -0.5, '2024-02-29', TRUE);\n\
        INSERT INTO \"t\" VALUES ('', NULL, NULL, NULL);\nCOMMIT;\n";
    assert_eq!(printed("sql"), expected);
}

#[test]
fn table_aligns_by_display_width_and_shows_control_characters() {
    let scratch =
        Scratch::with("t.dbf", Dbf::new("TOWN:C:9 N:N:3").rows("東京都|5\n*\u{1B}[m|120").bytes());
    assert_eq!(
        scratch.ok("dbtab --to table t"),
        "  TOWN      N\n  ------  ---\n  東京都    5\n* \\x1B[m  120\n"
    );
}

#[test]
fn an_output_file_named_as_text_gets_text() {
    let scratch = Scratch::with("t.dbf", Dbf::new("X:N:1").rows("2\n1").bytes());
    assert_eq!(scratch.ok("dbsort t.dbf -o out.csv && cat out.csv"), "X\n1\n2\n");
}

/// Cells near the end of a block take the general path, and the others the vector one.
#[test]
fn a_cell_prints_the_same_on_the_quick_path_and_the_general_one() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut draw = |pieces: &[&str], most: usize| -> String {
        (0..random.usize(..=most)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    };
    let mut table = Dbf::new("T:C:20 N:N:6 D:D:8 L:L:1");
    for _ in 0..60 {
        let date = format!(
            "20{}",
            draw(&["00", "02", "12", "13", "29", "31"], 9).chars().take(6).collect::<String>()
        );
        table = table.row([
            draw(&["a", " ", "é", "\"", ",", "'", "\\", "b"], 6),
            draw(&["0", "1", "7", ".", "-", " "], 5),
            date,
            draw(&["T", "F", "y"], 1),
        ]);
    }
    let scratch = Scratch::with("t.dbf", table.bytes());
    for format in ["tsv", "csv", "jsonl"] {
        let one_by_one =
            format!("for n in $(seq 60); do dbtab --to {format} --rows $n t | tail -n 1; done");
        assert_eq!(
            scratch.run(&format!("dbtab --to {format} t | tail -n 60")).stdout,
            scratch.run(&one_by_one).stdout
        );
    }
}
