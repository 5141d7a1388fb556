//! `gestbd`: each procedure and modifier, with values worked out from GestBD's manual.

mod cells;
mod fields;
mod layers;
mod records;
mod tables;

use crate::support::{Dbf, Scratch};

/// The files that a procedure starts from.
struct Given(Vec<(&'static str, Vec<u8>)>);

/// `t.dbf`, as [`Dbf::new`] and [`Dbf::rows`] take it.
fn table(fields: &str, rows: &str) -> Given {
    Given(Vec::new()).and_table("t.dbf", fields, rows)
}

impl Given {
    fn and(mut self, name: &'static str, contents: impl Into<Vec<u8>>) -> Self {
        self.0.push((name, contents.into()));
        self
    }

    fn and_table(self, name: &'static str, fields: &str, rows: &str) -> Self {
        self.and(name, Dbf::new(fields).rows(rows).bytes())
    }

    fn scratch(&self) -> Scratch {
        let scratch = Scratch::new();
        self.0.iter().for_each(|(name, contents)| _ = scratch.write(name, contents));
        scratch
    }

    /// Runs a procedure, and in another folder the lines that `--explain` prints for it. Both must
    /// leave the same files and print the same. Returns the first folder and what was printed.
    #[track_caller]
    fn run(&self, arguments: &str) -> (Scratch, String) {
        let (direct, explained) = (self.scratch(), self.scratch());
        let outcome = direct.attempt(&format!("gestbd {arguments}"));
        assert_eq!(outcome.status, 0, "{arguments}: {outcome:#?}");
        assert_eq!(
            explained.run(&explained.ok(&format!("gestbd --explain {arguments}"))).stdout,
            outcome.stdout
        );
        let contents = |scratch: &Scratch| scratch.ok("find . -type f -exec cksum {} + | sort");
        assert_eq!(contents(&direct), contents(&explained), "{arguments}");
        (direct, outcome.stdout)
    }

    /// `out.dbf` after a procedure, or else `t.dbf`, as CSV with spaces between the lines.
    #[track_caller]
    fn after(&self, arguments: &str) -> String {
        let (scratch, _) = self.run(arguments);
        let result = if scratch.path("out.dbf").exists() { "out.dbf" } else { "t.dbf" };
        scratch.run(&format!("dbtab --to csv {result}")).stdout.trim_end().replace('\n', " ")
    }
}

#[test]
fn mistakes_show_the_procedures_syntax() {
    let scratch = table("A:N:1", "1").scratch();
    scratch.fails("gestbd 30 t.dbf", 2, "the procedures are 1 to 29");
    scratch.fails("gestbd 16", 2, "DBFFile is missing\nusage: gestbd 16 DBFFile IniRec [FiRec]");
    scratch.fails("gestbd 16 t.dbf 1 *", 2, "'t.dbf' is not a record number or a quoted *");
    scratch.fails("gestbd 21 t.dbf more", 2, "too many parameters");
    scratch.fails("gestbd 1 t.dbf /APLICA", 2, "did you mean '/APLICAR'?");
    scratch.fails("gestbd 13 t.dbf B 1 1", 2, "no field 'B'");
}

#[test]
fn paths_may_have_backslashes_and_any_letter_case() {
    let given = table("A:N:1", "1").and_table("data/wells.dbf", "A:N:1", "2\n3");
    assert_eq!(given.after(r"9 T.DBF 'DATA\Wells.dbf'"), "A 1 2 3");
}

#[test]
fn a_shapefiles_table_is_guarded_unless_forced() {
    let given = table("A:N:1", "1\n2").and("t.shp", "");
    given.scratch().fails("gestbd 16 t.dbf 1", 1, "--force");
    assert_eq!(given.after("--force 16 t.dbf 1"), "A 2");
}
