//! `dbtab`: print a table, as dBTAB did or in a standard format.

mod locale;
mod structure;
mod switches;

use std::path::{Path, PathBuf};

use crate::cli::shared::{self, OUTPUT, READING, ROWS, TEXT_INPUT};
use crate::cli::{Args, Io, Opt, Takes, Tool};
use crate::format::print::{Aligned, DatePattern, Format, Frame, Lines, Mask, Printer, Style};
use crate::stream::{Outlet, Reader, parallel, paths};
use crate::table::{Column, Error, Result, Schema, notice};

const SKIP_DELETED: Opt =
    Opt::flag("skip-deleted", "Leave out records marked deleted. Also /d.").short('d');
const FIELDS: Opt = Opt::new(
    "fields",
    "LIST",
    Takes::Fields,
    "Print these fields, by number or name, such as 1,3. Wrong ones are ignored. Also /f.",
)
.short('f');
const LONG_YEARS: Opt =
    Opt::flag("long-years", "Print years with four digits. Also /l.").short('l');
const MASK: Opt = Opt::new(
    "mask",
    "MASK",
    Takes::Text,
    "Print each record as MASK. In it $1 is field 1, $t a tab, $q a double quote, $p a percent sign, $$ a dollar and $+ a counter. Also /m.",
)
.short('m');
const STRUCTURE: Opt = Opt::flag(
    "structure",
    "Show the fields, dialect, encoding and counts, and any descriptors in a REL. Also /s.",
)
.short('s');
const HEADER: Opt =
    Opt::flag("header", "Print the field names first, which the --to formats do anyway.");
const TO: Opt = Opt::new(
    "to",
    "FORMAT",
    Takes::OneOf(&Format::NAMES),
    "Print in FORMAT, with ISO dates and nothing lost.",
);
const TITLE: Opt = Opt::new(
    "title",
    "NAME",
    Takes::Text,
    "Name the SQL table or the HTML page. The default is the input's name.",
);

/// The tool.
pub static TOOL: Tool = Tool {
    name: "dbtab",
    summary: "print a table as text",
    usage: &[
        "[/d] [/l] [/fLIST | /m'MASK'] [dbffile[.dbf] [txtfile[.txt]]]",
        "--to FORMAT [OPTIONS] [dbffile [txtfile]]",
        "/s [dbffile]",
    ],
    verbs: &[],
    options: &[SKIP_DELETED, FIELDS, LONG_YEARS, MASK, STRUCTURE, HEADER, TO, TITLE, ROWS],
    shared: &[&[OUTPUT], READING, TEXT_INPUT],
    epilogue: "examples:\n  dbtab /f1,3 cars\n  dbtab /m'$+. $2 ($1)' cars.dbf\n  dbtab -d --to csv cars.dbf cars.csv",
    rewrite: Some(switches::to_options),
    run,
};

fn run(args: &Args) -> Result<()> {
    if args.flag(&MASK) && (args.flag(&FIELDS) || args.flag(&TO) || args.flag(&HEADER)) {
        return Err(Error::usage(
            "/m excludes /f, --to and --header: a mask says all that is printed",
        ));
    }
    let mask = args.value(&MASK).map(switches::check_mask).transpose()?;
    let (table, text_file) = files(args)?;
    let mut reader = Io::reader(args, table.as_deref())?;
    if let Some((file, memos)) = text_file.as_deref().zip(reader.provenance().memo_file.as_deref())
        && paths::same_file(file, memos)
    {
        return Err(Error::usage("the text would replace the table's memos; name another file")
            .in_file(file));
    }
    let mut outlet = text_file.as_deref().map_or_else(Outlet::standard, Outlet::create)?;
    let format = args.text(&TO)?.and_then(Format::from_name);
    if args.flag(&STRUCTURE) {
        structure::describe(&mut reader, format, &mut outlet)?;
        return finish(args, outlet);
    }
    reader = shared::in_rows(args, reader)?;
    let columns = chosen_columns(reader.schema(), &args.texts(&FIELDS)?);
    let style = match format {
        Some(format) => Style::To(format),
        None => {
            Style::Dbtab(DatePattern::from_strftime(&locale::date_format(), args.flag(&LONG_YEARS)))
        }
    };
    let stem = reader
        .path()
        .and_then(Path::file_stem)
        .map_or("data".into(), |stem| stem.to_string_lossy());
    let mut frame = Frame::new(
        style,
        &columns,
        args.text(&TITLE)?.unwrap_or(&stem),
        format.is_some() || args.flag(&HEADER),
    );
    if let Some(mask) = mask {
        frame.line = Mask(mask).line(reader.schema());
    }
    match format {
        Some(Format::Table) => {
            print_aligned(&mut reader, columns, args.flag(&SKIP_DELETED), &mut outlet)?
        }
        _ => print(&mut reader, frame, args.flag(&SKIP_DELETED), &mut outlet)?,
    }
    finish(args, outlet)
}

/// `dbtab *.csv` makes the second file the output. Scripts rerun that form, so it is not refused.
fn finish(args: &Args, outlet: Outlet) -> Result<()> {
    let extension = |name| Path::new(name).extension().map(|it| it.to_ascii_lowercase());
    let mut staging = outlet.stage();
    if let [input, output] = args.operands()
        && extension(input).is_some_and(|own| Some(own) == extension(output))
    {
        staging.keep_replaced()?;
    }
    staging.commit()
}

/// The table and the text file, with their default extensions.
fn files(args: &Args) -> Result<(Option<PathBuf>, Option<PathBuf>)> {
    let (table, text_file) = match (args.operands(), args.path(&OUTPUT)) {
        ([table, text_file], None) => {
            (Some(table), Some(switches::text_file(Path::new(text_file))))
        }
        (operands @ ([] | [_]), output) => (operands.first(), output.map(Path::to_owned)),
        _ => return Err(args.misuse("too many files; dbcat joins tables for dbtab to print")),
    };
    let table =
        table.map(|name| switches::existing_table(Path::new(name)).unwrap_or_else(|| name.into()));
    let is_table = |file: &Path| {
        paths::has_extension(file, "dbf") && file.exists()
            || table.iter().any(|own| paths::same_file(own, file))
    };
    match text_file.as_deref().filter(|file| file.is_file() && is_table(file)) {
        Some(file) => {
            Err(Error::usage("the text would replace this table; name another file").in_file(file))
        }
        None => Ok((table, text_file)),
    }
}

fn chosen_columns(schema: &Schema, lists: &[&str]) -> Vec<Column> {
    if lists.is_empty() {
        return schema.columns().to_vec();
    }
    let ignore = |wrong: Error| {
        notice::warn(Error::data(format!("ignored in the field list: {wrong}")));
        Vec::new()
    };
    let items = lists.iter().flat_map(|list| list.split(',')).filter(|item| !item.is_empty());
    items.flat_map(|item| schema.select(item).unwrap_or_else(ignore)).cloned().collect()
}

fn print(
    reader: &mut Reader,
    frame: Frame,
    skips_deleted: bool,
    outlet: &mut Outlet,
) -> Result<()> {
    let printer = Printer::new(&frame, skips_deleted);
    let threads = if printer.counts_lines() { 1 } else { parallel::threads() };
    outlet.write(&frame.head)?;
    reader.in_parallel(
        threads,
        Lines::default,
        |block, lines| printer.print(block, lines),
        |lines| outlet.write(lines.bytes()),
    )?;
    outlet.write(&frame.foot)
}

fn print_aligned(
    reader: &mut Reader,
    columns: Vec<Column>,
    skips_deleted: bool,
    outlet: &mut Outlet,
) -> Result<()> {
    let (mut table, mut ready) = (Aligned::new(columns), Vec::new());
    reader.for_each(|record| {
        if !(skips_deleted && record.is_deleted()) {
            table.push(record, &mut ready)?;
        }
        outlet.write(&std::mem::take(&mut ready))
    })?;
    table.flush(&mut ready);
    outlet.write(&ready)
}
