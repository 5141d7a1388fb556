//! From each verb's arguments to its edit.

use std::path::Path;

use super::*;
use crate::cli::{Io, shared};
use crate::format::Reading;
use crate::miramon::rel::{FieldChanges, Rel};
use crate::ops::edit::{
    self, Assignments, Concatenation, Constant, Copies, Editor, Gap, Percentage, Replacement,
    Resolver, Search, Sequence, Spelling,
};
use crate::ops::expr::{Expression, Purpose};
use crate::ops::ledger::Need;
use crate::ops::selection::Stretch;
use crate::ops::xpath::{Document, Extract, Numbering, Query};
use crate::stream::windows;
use crate::stream::{Reader, Writer, paths};
use crate::table::{Column, Context, Error, Family, Result, Schema, excerpt, notice};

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

/// How each field takes values that are too large for it. Widths that we guessed grow, unless
/// `--truncate` says to keep them.
fn needs(args: &Args, reader: &Reader) -> Result<Vec<Need>> {
    let (text, schema, origin) =
        (shared::read_options(args)?.text, reader.schema(), reader.provenance());
    // Workbooks and databases state no widths.
    let is_converted =
        origin.foreign.is_some_and(|it| matches!(it.reading, Reading::Tool("dbconv")));
    let was_measured = origin.is_text && text.schema.is_none() || is_converted;
    let need = |column: &Column| {
        let is_declared = text.types.iter().any(|declared| declared.fixes(column, schema));
        let is_guessed = column.untyped || was_measured && !is_declared;
        if args.flag(&WIDEN) || is_guessed && !args.flag(&TRUNCATE) {
            Need::growing(column, column.encoding())
        } else {
            Need::fixed(column)
        }
    };
    Ok(schema.columns().iter().map(need).collect())
}

fn editor(args: &Args, input: Option<&Path>) -> Result<Editor> {
    let Io { reader, destination } = Io::open(args, input)?;
    let (reader, selection) = PICKING.selection(args, reader)?;
    let (needs, count) = (needs(args, &reader)?, reader.count());
    let (fit, budget) = (shared::fit(args), shared::budget(args)?);
    Ok(Editor { reader, selection, needs, fit, budget, destination, count })
}

/// Opens the table for `edit`, which keeps the number of records. If fields change in place, so does
/// what a REL says of them.
fn edit_cells(
    args: &Args,
    input: Option<&Path>,
    edit: impl FnOnce(&Schema, Editor) -> Result<Writer>,
) -> Result<()> {
    let editor = editor(args, input)?;
    editor.selection.warn_if_beyond(&editor.reader);
    let (old, edited) =
        (editor.reader.schema().clone(), editor.destination.edited().map(Path::to_owned));
    let writer = edit(&old, editor)?;
    let (new, kept) = (writer.schema().clone(), old.columns().len());
    let edited = edited.filter(|_| writer.is_stored_table() && new.columns().len() > kept);
    let mut staging = writer.stage()?;
    if let Some(table) = edited {
        let sources = (0..new.columns().len()).map(|index| (index < kept).then_some(index));
        FieldChanges::new(&old, &new, sources).stage(Some(&table), &table, &mut staging)?;
    }
    staging.commit()
}

pub fn fill(args: &Args) -> Result<()> {
    let ([fields, value], input) = operands(args, ["FIELDS", "VALUE"])?;
    edit_cells(args, input, |schema, mut editor| {
        let columns = schema.select(fields)?;
        let Some(step) = args.text(&STEP)? else {
            let constant = Constant::new(&editor, &columns, value)?;
            return editor.in_parallel(constant);
        };
        let mut sequence = Sequence::new(&columns, value, step)?;
        columns.iter().for_each(|column| editor.expect(column, sequence.family()));
        editor.in_order(&mut sequence)
    })
}

pub fn replace(args: &Args) -> Result<()> {
    let ([fields, old, new], input) = operands(args, ["FIELDS", "OLD", "NEW"])?;
    let [whole, ignore_case, as_text] =
        [WHOLE, IGNORE_CASE, AS_TEXT].map(|option| args.flag(&option));
    let search = Search { old, whole, ignore_case, as_text };
    edit_cells(args, input, |schema, editor| {
        editor.in_parallel(Replacement::new(schema, &schema.select(fields)?, search, new)?)
    })
}

pub fn concat(args: &Args) -> Result<()> {
    let ([field, parts], input) = operands(args, ["FIELD", "PARTS"])?;
    let separator = args.text(&SEPARATOR)?.unwrap_or_default();
    let spelling = if args.flag(&AS_TEXT) { Spelling::Stored } else { Spelling::Printed };
    edit_cells(args, input, |schema, editor| {
        let target = schema.column(field)?;
        editor.in_parallel(Concatenation::new(schema, target, parts, separator, spelling)?)
    })
}

pub fn percent(args: &Args) -> Result<()> {
    let ([field, part, total], input) = operands(args, ["FIELD", "PART", "TOTAL"])?;
    edit_cells(args, input, |schema, mut editor| {
        editor.expect(schema.column(field)?, Family::Number);
        let of_sum = total.eq_ignore_ascii_case("sum") && schema.find(total).is_none();
        let total = if of_sum { None } else { Some(schema.column(total)?) };
        let percentage = Percentage::new(schema.column(field)?, schema.column(part)?, total)?;
        let by = shared::columns(args, &BY, schema)?;
        if of_sum || args.flag(&SUM_100) {
            percentage.apportion(editor, &by)
        } else if by.is_empty() {
            editor.in_parallel(percentage)
        } else {
            Err(Error::usage("--by needs --sum-100, or the word sum for TOTAL"))
        }
    })
}

/// The operands of `set` or `add` as one list, and the input file.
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

fn assign(args: &Args, purpose: Purpose) -> Result<()> {
    let (source, input) = assignments(args)?;
    edit_cells(args, input, |schema, mut editor| {
        let steps = Expression::assignments(&source, schema, purpose)?;
        let (assignments, by) =
            (Assignments::new(steps, &mut editor), shared::columns(args, &BY, schema)?);
        if assignments.depths().next().is_some() {
            edit::within_groups(editor, assignments, &by)
        } else {
            editor.in_parallel(assignments)
        }
    })
}

pub fn set(args: &Args) -> Result<()> {
    assign(args, Purpose::Set)
}

pub fn add(args: &Args) -> Result<()> {
    assign(args, Purpose::Add)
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
    let editor = editor(args, input)?;
    let target = editor.reader.schema().column(Args::utf8(field)?)?.clone();
    edit::fill_consecutive(editor, &target, &values)?.finish()
}

pub fn resolve(args: &Args) -> Result<()> {
    let named = args.input()?;
    let rel = named.filter(|path| paths::has_extension(path, "rel")).map(Rel::open).transpose()?;
    let table = rel.map(|rel| rel.table());
    edit_cells(args, table.as_deref().or(named), |schema, editor| {
        let columns = schema.columns().iter().filter(|column| column.kind.family() == Family::Text);
        let holder = table.as_deref().or(named).unwrap_or(Path::new("-"));
        let locate = |written: &str| windows::resolve(holder, written);
        editor.in_order(&mut Resolver::new(&columns.collect::<Vec<_>>(), numbering(args), locate))
    })
}

pub fn insert(args: &Args) -> Result<()> {
    refuse_options(args, "insert", &[ROWS, WHERE, UNLESS, WIDEN])?;
    let ([position], input) = operands(args, ["POSITION"])?;
    let (place, count) = (Gap::at(position)?, args.number(&COUNT)?.unwrap_or(1));
    let Io { reader, destination } = Io::open(args, input)?;
    edit::insert(reader, place, count, destination)
}

pub fn duplicate(args: &Args) -> Result<()> {
    refuse_options(args, "duplicate", &[ROWS, WIDEN])?;
    let ([range], input) = operands(args, ["RANGE"])?;
    let (stretch, count) = (Stretch::parse(range)?, args.number(&COUNT)?.unwrap_or(1));
    let place = args.parsed(&AFTER, Gap::after)?;
    let Io { reader, destination } = Io::open(args, input)?;
    let (reader, of) = PICKING.within(stretch, args, reader)?;
    edit::duplicate(reader, Copies { of, count, place }, &shared::budget(args)?.folder, destination)
}
