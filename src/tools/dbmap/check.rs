//! `dbmap check`.

use std::io::IsTerminal;

use super::package::{LIMIT, limit};
use super::{operands, write_listing};
use crate::cli::shared::OUTPUT;
use crate::cli::{Args, Verb};
use crate::miramon::dependencies::Dependencies;
use crate::miramon::listing::{Cell, Listing};
use crate::miramon::package::{Package, is_package};
use crate::miramon::problem::Problem;
use crate::table::{Failure, Result};

pub const VERB: Verb = Verb {
    name: "check",
    operands: "FILE...",
    help: "List the missing files, numbering gaps and bad values of maps, layers, RELs or packages.",
    options: &[LIMIT],
    run,
};

fn run(args: &Args) -> Result<()> {
    let (packages, others): (Vec<_>, Vec<_>) =
        operands(args)?.into_iter().partition(|file| is_package(file));
    let mut problems = Dependencies::of(&others)?.check();
    for package in packages {
        problems.extend(Package::open(package)?.check(limit(args)?)?);
    }
    report(args, &problems)
}

/// Writes the problems as a table, and fails if there are any.
pub fn report(args: &Args, problems: &[Problem]) -> Result<()> {
    if problems.is_empty() && !args.flag(&OUTPUT) && std::io::stdout().is_terminal() {
        return Ok(());
    }
    let rows = problems.iter().map(|problem| {
        let [check, place] = [problem.check.name(), problem.place.to_string()].map(Cell::Text);
        [check, problem.file.as_path().into(), place, problem.message.as_str().into()]
    });
    let written =
        write_listing(args, Listing::of_text(["CHECK", "FILE", "PLACE", "PROBLEM"], rows));
    // The verdict stands even if no one reads the table.
    written.or_else(
        |error| if error.failure() == Failure::ClosedPipe { Ok(()) } else { Err(error) },
    )?;
    match problems {
        [] => Ok(()),
        [only] => Err(only.to_error("")),
        [first, ..] => Err(first.to_error(&format!(" (the first of {} problems)", problems.len()))),
    }
}
