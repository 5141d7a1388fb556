//! What each release stored still opens whole, and its seeded data stays the same.
//!
//! A folder of `tests/released` holds the files that one release wrote, and a transcript of what it
//! read back from them. `store.sh` made both; neither is ever changed.

use crate::support::{Scratch, project_path};

#[test]
fn what_a_release_stored_reads_as_it_did_then() {
    let entries = std::fs::read_dir(project_path("tests/released")).unwrap();
    let mut checked = 0;
    for release in entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let scratch = Scratch::copy_of(&release);
        let transcript = String::from_utf8(scratch.read("transcript")).unwrap();
        for exchange in format!("\n{transcript}").split("\n$ ").skip(1) {
            let (line, printed) = exchange.split_once('\n').unwrap();
            let now = scratch.run(&format!("set -e; {line}")).stdout;
            assert_eq!(now.trim_end(), printed.trim_end(), "{}: {line}", release.display());
            checked += 1;
        }
    }
    assert!(checked > 30);
}
