//! Maps, their keys, packages and multiseries.

mod maps;
mod packages;
mod series;

use crate::support::Scratch;

/// A map with the given sections after its version and title.
fn map(sections: &str) -> String {
    format!("[VERSIO]\nVers=2\n[DOCUMENT]\nTitol=Wells & <springs>\n{sections}")
}

/// A folder with the layer `data/wells.pnt`, which has three fields.
fn wells() -> Scratch {
    let scratch = Scratch::with("wells.csv", "X,Y\n1,2\n5,8\n");
    scratch.ok(
        "mkdir data; dbgeom -x X -y Y --crs EPSG:25831 wells.csv -o data/wells.pnt; rm wells.csv",
    );
    scratch
}

/// Some fields of the table that a line writes, with commas between them.
fn fields(scratch: &Scratch, line: &str, fields: &str) -> String {
    scratch.ok(&format!("{line} | dbtab -f {fields}")).replace('\t', ",")
}

/// The kinds and places of what a check finds, which must fail if that is anything.
fn problems(scratch: &Scratch, line: &str) -> String {
    let status = scratch.attempt(&format!("{line} > report")).status;
    let found = fields(scratch, "cat report", "CHECK,PLACE");
    assert_eq!(status, i32::from(!found.is_empty()), "{line}\n{found}");
    found
}
