//! `dbmap`: MiraMon's maps, packages and multiseries.

mod check;
mod list;
mod meta;
mod new;
mod package;
mod series;

use std::path::Path;

use crate::cli::shared::{FORMATTING, OUTPUT};
use crate::cli::{Args, Io, Tool};
use crate::miramon::listing::Listing;
use crate::stream::{Destination, paths};
use crate::table::{Error, Result};

/// The tool.
pub static TOOL: Tool = Tool {
    name: "dbmap",
    summary: "list, make, check and pack MiraMon maps and multiseries",
    usage: &["VERB [OPTIONS] FILE..."],
    verbs: &[
        list::VERB,
        new::VERB,
        check::VERB,
        package::PACK,
        package::UNPACK,
        series::VERB,
        meta::VERB,
    ],
    options: &[],
    shared: &[&[OUTPUT], FORMATTING],
    epilogue: "examples:\n  dbmap new relief.tif rivers.arc wells.pnt --title Wells -o wells.mmm\n  \
               dbmap list wells.mmm | dbtab --to table\n  dbmap pack wells.mmm -o wells.mmzx\n  \
               dbmap series topo.rel --sheet 241-156 --map -o sheet.mmm",
    rewrite: None,
    run: Args::run_verb,
};

/// The one operand of a verb, which `name` stands for.
fn only_operand<'a>(args: &'a Args, name: &str) -> Result<&'a Path> {
    match args.operands_and_input([name])? {
        ([file], None) => Ok(Path::new(file)),
        (_, Some(extra)) => Err(args.misuse(format!("unexpected argument '{}'", extra.display()))),
    }
}

/// The operands of a verb that takes one or more.
fn operands(args: &Args) -> Result<Vec<&Path>> {
    match args.operands() {
        [] => Err(args.misuse("FILE is missing")),
        files => Ok(files.iter().map(Path::new).collect()),
    }
}

/// Where to write something that is made from the operands, and is not a new form of them.
fn destination(args: &Args) -> Result<Destination> {
    match args.path(&OUTPUT) {
        Some(output)
            if args.operands().iter().any(|input| paths::same_file(input.as_ref(), output)) =>
        {
            Err(Error::usage("the output would replace this input; name another file")
                .in_file(output))
        }
        _ => Io::destination(args, &[]),
    }
}

/// Where a map or a REL is to lie, from which its paths start.
fn place_of(destination: &Destination) -> &Path {
    let is_file = |path: &&Path| !path.starts_with("/dev") && !path.starts_with("/proc");
    destination.path().filter(is_file).unwrap_or(Path::new("-"))
}

fn write_bytes(destination: &Destination, bytes: &[u8]) -> Result<()> {
    if destination.options().format.is_some() {
        return Err(Error::usage("--to is for tables, and this command writes a map or a REL"));
    }
    let mut outlet = destination.outlet()?;
    outlet.write(bytes)?;
    outlet.finish()
}

fn write_listing<const N: usize>(args: &Args, listing: Listing<N>) -> Result<()> {
    let is_misnamed = |output: &&Path| {
        ["mmm", "rel", "mmzx"].iter().any(|kind| paths::has_extension(output, kind))
    };
    if let Some(output) = args.path(&OUTPUT).filter(is_misnamed) {
        return Err(
            Error::usage("this command writes a table; name it .dbf or .csv").in_file(output)
        );
    }
    listing.stage(destination(args)?)?.commit()
}
