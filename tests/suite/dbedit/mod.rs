//! `dbedit`, verb by verb.

mod add;
mod cells;
mod percent;
mod records;
mod widen;
mod xpath;

use crate::support::{Dbf, Scratch};

fn table(fields: &str, rows: &str) -> Scratch {
    Scratch::with("t.dbf", Dbf::new(fields).rows(rows).bytes())
}

/// One field of the edited table, with `|` between records. A file and a stream of unknown length
/// must give the same.
#[track_caller]
fn edited(scratch: &Scratch, arguments: &str, field: &str) -> String {
    let print = format!("dbtab --to tsv -f {field} 2> /dev/null");
    let from_file = scratch.ok(&format!("dbedit {arguments} t.dbf | {print}"));
    let from_pipe =
        scratch.ok(&format!("dbpurge --where false t.dbf | dbedit {arguments} | {print}"));
    assert_eq!(from_file, from_pipe, "{arguments}");
    from_file.lines().skip(1).collect::<Vec<_>>().join("|")
}
