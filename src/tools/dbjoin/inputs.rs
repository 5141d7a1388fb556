//! Opening the two tables, each with the options that describe it.

use std::path::Path;

use super::{BOTH, OTHER_ENCODING};
use crate::cli::shared::{self, ENCODING, TEXT_INPUT};
use crate::cli::{Args, Io};
use crate::format::text::{Conventions, Keeping};
use crate::stream::{Destination, ReadOptions, Reader, paths};
use crate::table::{Encoding, Error, Result, fit, notice};

fn main_options(args: &Args) -> Result<ReadOptions> {
    let mut options = shared::read_options(args)?;
    options.text.for_several = args.flag(&BOTH);
    Ok(options)
}

/// What describes one file, such as its encoding or its delimiter, is for the main table alone
/// unless `--both` is given.
pub fn other_options(args: &Args) -> Result<ReadOptions> {
    let given = main_options(args)?;
    let encoding = args.parsed(&OTHER_ENCODING, Encoding::parse)?;
    let (no_memo, strict, keeping) = (given.no_memo, given.strict, given.text.keeping);
    let mut options = if args.flag(&BOTH) {
        given
    } else {
        ReadOptions { no_memo, strict, ..ReadOptions::default() }
    };
    options.text.keeping = keeping;
    if encoding.is_some() {
        (options.encoding, options.text.wide) = (encoding, None);
    }
    Ok(options)
}

/// Says so if an option for text may have been meant for the other table too.
fn mention_both(args: &Args, other: &Reader) {
    const NOT_FOR_BOTH: [&str; 3] = ["schema", "fixed-width", "as-written"];
    let encoding = [&ENCODING].into_iter().filter(|_| !args.flag(&OTHER_ENCODING));
    let mut options =
        TEXT_INPUT.iter().filter(|it| !NOT_FOR_BOTH.contains(&it.long)).chain(encoding);
    if other.provenance().is_text
        && !args.flag(&BOTH)
        && let Some(given) = options.find(|option| args.flag(option))
    {
        let note =
            format!("--{} describes only the main table; --both applies it here too", given.long);
        notice::warn(Error::data(note).in_file(other.name()));
    }
}

/// The main table, the other one, and where the result goes.
pub fn open(args: &Args) -> Result<(Reader, Reader, Destination)> {
    let (main, other) = match args.operands() {
        [other] => (None, Path::new(other)),
        [main, other] => (Some(Path::new(main)), Path::new(other)),
        [] => return Err(args.misuse("OTHER is missing")),
        _ => return Err(args.misuse("too many tables; pipe one dbjoin into the next")),
    };
    let inputs = [main.unwrap_or(Path::new("-")), other];
    if inputs == [Path::new("-"); 2] {
        return Err(Error::usage("only one of the two tables can come from standard input"));
    }
    let mut destination = Io::destination(args, &inputs)?;
    let (main, mut options) =
        (Reader::open(inputs[0], &main_options(args)?)?, other_options(args)?);
    // What comes down a pipeline as it was written is joined with cells that are kept so too.
    if !main.provenance().is_text && Conventions::of(main.schema().columns()).is_some() {
        options.text.keeping = Keeping::Everything;
    }
    let other = Reader::open(other, &options)?;
    mention_both(args, &other);
    destination.note_input(&main)?;
    destination.note_input(&other)?;
    if destination.edited().is_some_and(|edited| !paths::same_file(edited, inputs[0])) {
        destination.reorder()?;
    }
    let other = with_guess_of(other, &main);
    Ok((with_guess_of(main, &other), other, destination))
}

fn with_guess_of(reader: Reader, other: &Reader) -> Reader {
    match fit::with_shared_guess(reader.schema(), [other.schema()]) {
        Some(schema) => reader.with_schema(schema),
        None => reader,
    }
}
