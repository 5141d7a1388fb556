//! The verbs that turn records into fields, and fields into records.

use super::operands::{self, Operands};
use super::{KEY, NAME_FIELD, NAMES, VALUE_FIELD, VALUES, open, place, save};
use crate::cli::{Args, Io, Opt, shared};
use crate::format::text::{Declaration, Keeping, TextKind};
use crate::ops::fields::{self, Pivot, Reshape, Spread, Unpivot};
use crate::table::{Error, Result};

pub(super) fn spread(args: &Args) -> Result<()> {
    let operands = Operands::of(args)?;
    let given_keys = args.texts(&KEY)?;
    let (keys, spread) = match operands.words.as_slice() {
        words if !given_keys.is_empty() => (given_keys.as_slice(), words),
        words @ [_, _, ..] => words.split_at(1),
        _ => return Err(args.misuse("-k must say which records belong together")),
    };
    let (mut io, old) = open(args, &operands)?;
    let (keys, spread) = (operands::fields(keys, &old)?, operands::fields(spread, &old)?);
    let own_place = spread.first().map_or(0, |first| first.index());
    let place = place(args, &old)?.unwrap_or(own_place);
    let spread = Spread::read(&mut io.reader, &keys, &spread, place, &shared::budget(args)?)?;
    let (reshape, count) = (spread.reshape.clone(), Some(spread.groups));
    save(io, &reshape, count, &[], |_, writer| spread.write(writer))
}

pub(super) fn pivot(args: &Args) -> Result<()> {
    let needed = |option: &Opt| {
        args.text(option)?
            .ok_or_else(|| args.misuse(format!("--{} must name a field", option.long)))
    };
    let (names, values) = (needed(&NAMES)?, needed(&VALUES)?);
    let mut io = Io::open(args, args.input()?)?;
    let old = io.reader.schema().clone();
    let keys = operands::fields(&args.texts(&KEY)?, &old)?;
    let cells = [old.column(names)?, old.column(values)?];
    let pivot = Pivot::read(&mut io.reader, &keys, cells, &shared::budget(args)?)?;
    let (reshape, count) = (pivot.reshape.clone(), Some(pivot.count()));
    save(io, &reshape, count, &[], |_, writer| pivot.write(writer))
}

pub(super) fn unpivot(args: &Args) -> Result<()> {
    let operands = Operands::of(args)?;
    let mut options = shared::read_options(args)?;
    // Between delimited texts no type is needed, and cells that meet as text then keep their spelling.
    options.text.all_text |=
        matches!(options.text.keeping, Keeping::CellsOf(TextKind::Delimited(_)));
    let io = Io::open_with(args, operands.input, &options)?;
    let old = io.reader.schema().clone();
    let names = [args.text(&NAME_FIELD)?, args.text(&VALUE_FIELD)?];
    let unpivot = Unpivot::new(&old, &operands::fields(&operands.words, &old)?, names)?;
    let count = io.reader.count().and_then(|records| unpivot.count(records));
    save(io, &unpivot.reshape, count, &[], |reader, writer| {
        unpivot.write(reader, writer, shared::fit(args))
    })
}

pub(super) fn explode(args: &Args) -> Result<()> {
    let ([field, separator], input) = args.operands_and_input(["FIELD", "SEPARATOR"])?;
    let (field, separator) = (Args::utf8(field)?, Args::utf8(separator)?);
    if separator.is_empty() {
        return Err(Error::usage("the separator is empty; give the text that lies between items"));
    }
    let mut options = shared::read_options(args)?;
    // A list such as 101,102 would pass for a number.
    if options.text.schema.is_none() && options.text.types.is_empty() {
        options.text.types.extend(Declaration::parse(&format!("{field}:C")));
    }
    let io = Io::open_with(args, input, &options)?;
    let old = io.reader.schema().clone();
    let list = old.column(field)?;
    save(io, &Reshape::drop(&old, &[])?, None, &[], |reader, writer| {
        fields::explode(reader, list, separator, writer)
    })
}
