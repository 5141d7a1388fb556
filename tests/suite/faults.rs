//! Whatever happens to an edit, the table and its companions are wholly old or wholly new.

use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::support::{Dbf, Scratch, tool_path};

/// A table with a memo file, which the edit reorders and converts.
fn with_memos() -> Scratch {
    let lines: String =
        (0..400).map(|number| format!("{number},memo é {}\n", "x".repeat(number % 40))).collect();
    let scratch = Scratch::with("t.csv", format!("N,NOTE\n{lines}"));
    scratch.ok("dbcat --schema N:N:4,NOTE:M t.csv -o t.dbf && rm t.csv");
    scratch
}

const FILES: [&str; 3] = ["t.cpg", "t.dbf", "t.dbt"];

#[test]
fn a_signal_at_any_moment_leaves_the_old_table_or_the_new() {
    let scratch = with_memos();
    let old = FILES.map(|name| scratch.read(name));
    let edit = || {
        FILES.iter().zip(&old).for_each(|(name, bytes)| _ = scratch.write(name, bytes));
        let mut command = std::process::Command::new(tool_path("dbcat"));
        command.args(["--to-encoding", "850", "--rows", "2..", "-i"]).arg(scratch.path("t.dbf"));
        command.env("SOURCE_DATE_EPOCH", "0").stderr(Stdio::null()).spawn().unwrap()
    };
    let started = Instant::now();
    assert!(edit().wait().unwrap().success());
    let (whole_run, new) = (started.elapsed(), FILES.map(|name| scratch.read(name)));
    for moment in 0..40 {
        let mut child = edit();
        std::thread::sleep(whole_run * moment / 32 + Duration::from_micros(100));
        // The tool may have ended already.
        _ = scratch.attempt(&format!(
            "kill -{} {}",
            ["KILL", "INT"][moment as usize % 2],
            child.id()
        ));
        child.wait().unwrap();
        scratch.run("dbtab /s t.dbf");
        assert_eq!(scratch.files(), FILES);
        assert!([&old, &new].contains(&&FILES.map(|name| scratch.read(name))), "moment {moment}");
    }
}

/// The journal is stored data: a later release must still settle one in this form.
#[test]
fn the_next_tool_completes_a_committed_change_and_undoes_any_other() {
    for (mark, expected, files) in
        [("commit\0", "new\n", &["t.dbf"][..]), ("", "old\n", &["t.cpg", "t.dbf"])]
    {
        let scratch = Scratch::with("t.dbf", Dbf::new("X:C:3").rows("old").bytes());
        scratch.write("t.cpg", "850").write(".dbtools-ab-0", Dbf::new("X:C:3").rows("new").bytes());
        let journal = format!(".dbtools-journal-{}", scratch.ok("id -u").trim());
        scratch.write(&journal, format!("dbtools journal 1 ab\0+t.dbf\0-t.cpg\0{mark}"));
        assert_eq!(scratch.warns("dbtab t", "an interrupted change is"), expected);
        assert_eq!(scratch.files(), files);
    }
}

#[test]
fn a_file_size_limit_is_an_error_that_leaves_the_old_table() {
    let scratch = with_memos();
    let old = FILES.map(|name| scratch.read(name));
    scratch.fails("ulimit -f 100; dbsort -k N:r -i t.dbf", 1, "t.dbt: File too large");
    scratch.fails(
        "ulimit -f 10; dbsort -k N:r -S 10K -T . -i t.dbf",
        1,
        "another folder for temporary files",
    );
    assert!(scratch.files() == FILES && FILES.map(|name| scratch.read(name)) == old);
}

#[test]
fn edits_of_one_table_take_turns_and_none_is_lost() {
    let scratch = with_memos();
    scratch.ok("for n in 1 2 3 4 5 6 7 8; do dbcat --rows 2.. -i t.dbf & dbtab t.dbf > /dev/null & done; wait");
    assert_eq!(scratch.ok("dbtab --rows 1 t.dbf"), "8\tmemo é xxxxxxxx\n");
    assert_eq!(scratch.files(), FILES);
}
