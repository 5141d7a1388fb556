//! `dbcat`: concatenate, slice and convert tables.

use crate::cli::shared::{self, READING, ROWS, TEXT_INPUT, WRITING};
use crate::cli::{Args, Io, Tool};
use crate::table::Result;

/// The tool.
pub static TOOL: Tool = Tool {
    name: "dbcat",
    summary: "concatenate, slice and convert tables",
    usage: &["[OPTIONS] [FILE...]"],
    verbs: &[],
    options: &[ROWS],
    shared: &[WRITING, READING, TEXT_INPUT],
    epilogue: "examples:\n  dbcat parts.csv -o parts.dbf",
    rewrite: None,
    run,
};

fn run(args: &Args) -> Result<()> {
    let Io { mut reader, destination } = Io::open(args, args.input()?)?;
    reader.restrict(shared::rows(args)?.positions());
    let mut writer = destination.table(reader.schema(), reader.count())?;
    reader.copy_to(&mut writer)?;
    writer.finish()
}
