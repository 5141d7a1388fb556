//! `dbconv --all`.

use crate::support::{Dbf, Scratch};

fn application() -> Scratch {
    let clients = Dbf::new("CUSTNO:C:3 NAME:C:5").rows("A1|Ann\n*A1|gone\nB2|Bob");
    let orders = Dbf::new("ID:N:3 CUSTNO:C:3").rows("2|B2\n1|\n*3|ZZ");
    let scratch = Scratch::with("app/clients.dbf", clients.bytes());
    scratch.write("app/data/ORDERS.DBF", orders.bytes()).write("app/readme.txt", "not a table");
    scratch.write("app/Thumbs.db", "nor this").write("app/.old/x.dbf", "nor this");
    scratch
}

/// The lines of the report, with single spaces.
fn report(stderr: &str) -> Vec<String> {
    let lines = stderr.lines().skip_while(|line| !line.starts_with("---")).skip(1);
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_report_has_each_table_with_its_counts_and_keys() {
    let outcome = application().run("dbconv --all app -o app.sqlite");
    let expected = [
        "clients.dbf clients 2 1 UTF-8 ok; key CUSTNO",
        "data/ORDERS.DBF ORDERS 2 1 UTF-8 ok; key ID; CUSTNO -> clients (blank is NULL)",
    ];
    assert_eq!(report(&outcome.stderr), expected);
    assert_eq!(outcome.stdout, "");
}

#[test]
fn every_kind_of_output_has_the_live_records_in_their_order() {
    let scratch = application();
    for (output, orders) in [
        ("all.sqlite", "--sheet orders all.sqlite"),
        ("all.xlsx", "--sheet orders all.xlsx"),
        ("dbf", "dbf/ORDERS.dbf"),
        ("csv/ --to csv", "csv/ORDERS.csv"),
        ("'gz/t_{}.tsv.gz'", "gz/t_ORDERS.tsv.gz"),
    ] {
        let line = format!("dbconv --all --quiet app -o {output} && dbtab {orders}");
        assert_eq!(scratch.ok(&line), "2\tB2\n1\t\n", "{line}");
    }
}

#[test]
fn an_output_within_the_folder_is_no_source_the_next_time() {
    let line = "dbconv --all --quiet app -o app/all.sqlite";
    let listed =
        application().ok(&format!("{line} && {line} && dbconv --list app/all.sqlite | dbtab"));
    assert_eq!(listed, "1\tclients\n2\tORDERS\n");
}

#[test]
fn a_bad_table_is_left_out_whole_and_fails_the_run() {
    let scratch = application();
    let cut = Dbf::new("V:C:200").rows(&"x\n".repeat(3000)).bytes();
    scratch.write("app/bad.dbf", &cut[..cut.len() - 300]).write("app/bad.zip", "PK\x03\x04");
    for output in ["a.sqlite", "a.xlsx", "a.sql --to postgres", "out/"] {
        let outcome = scratch.exits(&format!("dbconv --all --quiet app -o {output}"), 1);
        assert_eq!(outcome.stderr.matches("FAILED").count(), 2, "{}", outcome.stderr);
        assert!(outcome.stderr.ends_with("dbconv: 2 of 4 tables failed\n"), "{}", outcome.stderr);
    }
    for file in ["a.sqlite", "a.xlsx"] {
        assert_eq!(scratch.ok(&format!("dbconv --list {file} | dbtab")), "1\tclients\n2\tORDERS\n");
    }
    assert_eq!(
        scratch.ok("grep -ci bad a.sql; ls out/*.dbf"),
        "0\nout/ORDERS.dbf\nout/clients.dbf\n"
    );
}

#[test]
fn a_key_that_the_records_do_not_bear_out_is_not_set() {
    let scratch = application();
    scratch.write("app/bills.csv", "BILL_NO,CUSTNO\n1,A1\n1,B2\n2,C3\n");
    scratch.write("app/2020/clients.csv", "ID,V\n1,x\n");
    let lines = report(&scratch.run("dbconv --all app -o app.sqlite").stderr);
    assert!(lines[0].starts_with("2020/clients.csv 2020_clients 1 0"), "{lines:#?}");
    let refused = "ok; no foreign key CUSTNO: clients lacks 1 of its values";
    assert!(lines[1].ends_with(refused), "{lines:#?}");
}

#[test]
fn no_source_is_replaced_and_an_output_must_hold_many_tables() {
    let scratch = application();
    let before = scratch.read("app/clients.dbf");
    scratch.fails("dbconv --all app -o app", 1, "this would replace a source");
    assert_eq!(scratch.read("app/clients.dbf"), before);
    for output in ["", "-o x.csv", "--to csv"] {
        scratch.fails(&format!("dbconv --all app {output}"), 2, "--all needs");
    }
    scratch.fails("mkdir none; dbconv --all none -o x.sqlite", 1, "there is no table in it");
}
