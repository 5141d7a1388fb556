//! From each verb's arguments to its edit.

use std::path::Path;

use super::*;
use crate::cli::{Io, shared};
use crate::miramon::rel::Rel;
use crate::ops::edit::{
    self, Assignments, Concatenation, Constant, Copies, Editor, Gap, Percentage, Replacement,
    Resolver, Search, Sequence, Spelling,
};
use crate::ops::expr::Expression;
use crate::ops::selection::Stretch;
use crate::ops::xpath::{Document, Extract, Numbering, Query};
use crate::stream::windows;
use crate::stream::{Writer, paths};
use crate::table::{Context, Error, Family, Result, Schema, excerpt, notice};

/// The operands with these names, as text, and the input file.
fn operands<'a, const N: usize>(
    args: &'a Args,
    names: [&str; N],
) -> Result<([&'a str; N], Option<&'a Path>)> {
    let (operands, input) = args.operands_and_input(names)?;
    let mut texts = [""; N];
    for (text, operand) in texts.iter_mut().zip(operands) {
        *text = Args::utf8(operand)?;
    }
    Ok((texts, input))
}

fn refuse_options(args: &Args, verb: &str, options: &[Opt]) -> Result<()> {
    let given = options.iter().find(|option| args.flag(option));
    given.map_or(Ok(()), |option| {
        Err(Error::usage(format!("--{} does not go with {verb}", option.long)))
    })
}

/// Opens the table and the output for `edit`, which keeps the number of records.
fn edit_cells(
    args: &Args,
    input: Option<&Path>,
    edit: impl FnOnce(&Schema, Editor, &mut Writer) -> Result<()>,
) -> Result<()> {
    let Io { reader, destination } = Io::open(args, input)?;
    let (reader, selection) = PICKING.selection(args, reader)?;
    selection.warn_if_beyond(&reader);
    let schema = reader.schema().clone();
    let mut writer = destination.table(&schema, reader.count())?;
    edit(&schema, Editor { reader, selection, fit: shared::fit(args) }, &mut writer)?;
    writer.finish()
}

pub fn fill(args: &Args) -> Result<()> {
    let ([fields, value], input) = operands(args, ["FIELDS", "VALUE"])?;
    edit_cells(args, input, |schema, editor, writer| {
        let (columns, fit) = (schema.select(fields)?, editor.fit);
        match args.text(&STEP)? {
            Some(step) => editor.in_order(&mut Sequence::new(&columns, value, step)?, writer),
            None => editor.in_parallel(Constant::new(schema, &columns, value, fit)?, writer),
        }
    })
}

pub fn replace(args: &Args) -> Result<()> {
    let ([fields, old, new], input) = operands(args, ["FIELDS", "OLD", "NEW"])?;
    let [whole, ignore_case, as_text] =
        [WHOLE, IGNORE_CASE, AS_TEXT].map(|option| args.flag(&option));
    let search = Search { old, whole, ignore_case, as_text };
    edit_cells(args, input, |schema, editor, writer| {
        editor.in_parallel(Replacement::new(schema, &schema.select(fields)?, search, new)?, writer)
    })
}

pub fn concat(args: &Args) -> Result<()> {
    let ([field, parts], input) = operands(args, ["FIELD", "PARTS"])?;
    let separator = args.text(&SEPARATOR)?.unwrap_or_default();
    let spelling = if args.flag(&AS_TEXT) { Spelling::Stored } else { Spelling::Printed };
    edit_cells(args, input, |schema, editor, writer| {
        let target = schema.column(field)?;
        editor.in_parallel(Concatenation::new(schema, target, parts, separator, spelling)?, writer)
    })
}

pub fn percent(args: &Args) -> Result<()> {
    let ([field, part, total], input) = operands(args, ["FIELD", "PART", "TOTAL"])?;
    edit_cells(args, input, |schema, editor, writer| {
        let of_sum = total.eq_ignore_ascii_case("sum") && schema.find(total).is_none();
        let total = if of_sum { None } else { Some(schema.column(total)?) };
        let percentage = Percentage::new(schema.column(field)?, schema.column(part)?, total)?;
        let by = shared::columns(args, &BY, schema)?;
        if of_sum || args.flag(&SUM_100) {
            percentage.apportion(editor, &by, &shared::budget(args)?, writer)
        } else if by.is_empty() {
            editor.in_parallel(percentage, writer)
        } else {
            Err(Error::usage("--by needs --sum-100, or the word sum for TOTAL"))
        }
    })
}

/// The operands of `set` as one list, and the input file.
fn assignments(args: &Args) -> Result<(String, Option<&Path>)> {
    let is_file = |last: &Path| !last.to_string_lossy().contains('=') || last.exists();
    let (words, input) = match args.operands() {
        [] => return Err(args.misuse("FIELD=EXPR is missing")),
        [words @ .., last] if !words.is_empty() && is_file(last.as_ref()) => (words, Some(last)),
        words => (words, None),
    };
    let words = words.iter().map(|word| Args::utf8(word)).collect::<Result<Vec<_>>>()?;
    Ok((words.join(", "), input.map(Path::new)))
}

pub fn set(args: &Args) -> Result<()> {
    let (source, input) = assignments(args)?;
    edit_cells(args, input, |schema, editor, writer| {
        let assignments = Expression::assignments(&source, schema)
            .map_err(|mistake| mistake.shown_in(&source))?;
        editor.in_parallel(Assignments(assignments), writer)
    })
}

fn numbering(args: &Args) -> Numbering {
    if args.flag(&FROM_ZERO) { Numbering::FromZero } else { Numbering::FromOne }
}

pub fn xpath(args: &Args) -> Result<()> {
    refuse_options(args, "xpath", &[WHERE, UNLESS])?;
    let ([field, file, path], input) = args.operands_and_input(["FIELD", "XMLFILE", "PATH"])?;
    let (file, path) = (Path::new(file), Args::utf8(path)?);
    let extract = match args.text(&EXTRACT)? {
        Some("name") => Extract::Name,
        Some("count") => Extract::Count,
        _ => Extract::Value,
    };
    let query = Query::compile(path, numbering(args))?;
    let values = query.extract(&Document::open(file)?, extract).in_file(file)?;
    if values.is_empty() {
        notice::warn(
            Error::data(format!("{} finds nothing, so no cell changes", excerpt(path)))
                .in_file(file),
        );
    }
    let Io { reader, destination } = Io::open(args, input)?;
    let target = reader.schema().column(Args::utf8(field)?)?.clone();
    let (reader, selection) = PICKING.selection(args, reader)?;
    let reached =
        (selection.rows.first - 1).saturating_add(values.len() as u64).min(selection.rows.last);
    let mut writer =
        destination.table(reader.schema(), reader.count().map(|count| count.max(reached)))?;
    let editor = Editor { reader, selection, fit: shared::fit(args) };
    edit::fill_consecutive(editor, &target, &values, &mut writer)?;
    writer.finish()
}

pub fn resolve(args: &Args) -> Result<()> {
    let named = args.input()?;
    let rel = named.filter(|path| paths::has_extension(path, "rel")).map(Rel::open).transpose()?;
    let table = rel.map(|rel| rel.table());
    edit_cells(args, table.as_deref().or(named), |schema, editor, writer| {
        let columns = schema.columns().iter().filter(|column| column.kind.family() == Family::Text);
        let holder = table.as_deref().or(named).unwrap_or(Path::new("-"));
        let locate = |written: &str| windows::resolve(holder, written);
        editor.in_order(
            &mut Resolver::new(&columns.collect::<Vec<_>>(), numbering(args), locate),
            writer,
        )
    })
}

pub fn insert(args: &Args) -> Result<()> {
    refuse_options(args, "insert", &[ROWS, WHERE, UNLESS])?;
    let ([position], input) = operands(args, ["POSITION"])?;
    let (place, count) = (Gap::at(position)?, args.number(&COUNT)?.unwrap_or(1));
    let Io { reader, destination } = Io::open(args, input)?;
    edit::insert(reader, place, count, destination)
}

pub fn duplicate(args: &Args) -> Result<()> {
    refuse_options(args, "duplicate", &[ROWS])?;
    let ([range], input) = operands(args, ["RANGE"])?;
    let (stretch, count) = (Stretch::parse(range)?, args.number(&COUNT)?.unwrap_or(1));
    let place = args.parsed(&AFTER, Gap::after)?;
    let Io { reader, destination } = Io::open(args, input)?;
    let (reader, of) = PICKING.within(stretch, args, reader)?;
    edit::duplicate(reader, Copies { of, count, place }, &shared::budget(args)?.folder, destination)
}
