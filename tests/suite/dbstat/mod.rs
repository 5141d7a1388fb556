//! dbstat. Results are checked both with the groups in memory and with them spilled.

mod compute;
mod counts;
mod statistics;

use crate::support::{Dbf, Scratch};

/// The result as CSV, which must be the same from a file and a pipe, whatever the memory.
#[track_caller]
fn stat(table: &Dbf, options: &str) -> String {
    let scratch = Scratch::with("t.dbf", table.bytes());
    let held = scratch.ok(&format!("dbstat {options} t.dbf | dbtab --to csv"));
    let spilled = scratch.ok(&format!("cat t.dbf | dbstat -S 1 {options} | dbtab --to csv"));
    assert_eq!(spilled, held, "{options}");
    held
}

#[test]
fn command_lines_that_cannot_work_are_refused() {
    let scratch = Scratch::with("t.dbf", Dbf::new("N:N:1 C:C:1").rows("1|a").bytes());
    for (arguments, message) in [
        ("--rms C", "--rms needs numbers"),
        ("--histogram C --bins 3", "--bins needs numbers"),
        ("--stats summ", "did you mean 'sum'?"),
        ("--nodata none", "'none' is not a number"),
        ("--rms N --thesaurus C", "exclude each other"),
        ("--bins 3", "only with --histogram"),
        ("--histogram N --bins 100001", "from 2 to 100000"),
        ("--histogram N --bin-width 0", "above zero"),
        ("-o t.dbf", "would replace its table"),
    ] {
        scratch.fails(&format!("dbstat {arguments} t.dbf"), 2, message);
    }
}

#[test]
fn odd_numbers_never_crash_a_summary_or_a_join() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["", "-", "0", "1", "99999999", "5", ".", "e", "e-", "999", " ", ",", "*"];
    let scratch = Scratch::new();
    for _ in 0..12 {
        let decimals = random.choice([0, 2, 15, 40, 255]).unwrap();
        let mut table = Dbf::new(&format!("K:N:32:{decimals} N:F:32:{decimals}"));
        for _ in 0..random.usize(1..30) {
            let mut cell = || [(); 4].map(|()| random.choice(pieces).unwrap()).concat();
            table = table.row([cell(), cell()]);
        }
        scratch.write("t.dbf", table.bytes());
        for job in ["dbstat", "dbstat -S 1 --by K", "dbjoin -k K=N --left t.dbf"] {
            let outcome = scratch.attempt(&format!("{job} t.dbf > /dev/null"));
            assert_eq!(outcome.status, 0, "{job}: {outcome:#?}");
        }
        let outcome = scratch.attempt("dbstat --histogram N t.dbf > /dev/null");
        assert!(
            outcome.status == 0
                || outcome.stderr.contains("--nodata")
                || outcome.stderr.contains("38 digits"),
            "{outcome:#?}"
        );
    }
}
