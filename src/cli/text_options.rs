//! The options that say how to read text input.

use std::path::Path;

use super::{Args, Opt, Takes};
use crate::format::text::{DateOrder, DecimalMark, Declaration, Quoting, TextOptions};
use crate::stream::{ReadOptions, Reader};
use crate::table::Quoted;
use crate::table::fit;
use crate::table::{Encoding, Error, Field, Result, names};

const NO_HEADER: Opt =
    Opt::flag("no-header", "Text input has no headings. Its fields are FIELD1, FIELD2 and so on.");
const DELIMITER: Opt =
    Opt::new("delimiter", "CHAR", Takes::Text, "Text input has CHAR, or tab, between its cells.");
const QUOTING: Opt = Opt::new(
    "quoting",
    "STYLE",
    Takes::OneOf(&["quotes", "escaped-quotes", "backslash", "none"]),
    "How text input escapes delimiters and line breaks.",
);
const SKIP_LINES: Opt =
    Opt::new("skip-lines", "N", Takes::Text, "Text input has N lines above its table.");
const KEEP_EMPTY_ROWS: Opt =
    Opt::flag("keep-empty-rows", "Make a record of a row of empty cells in text input.");
const SCHEMA: Opt = Opt::new(
    "schema",
    "FIELDS",
    Takes::Text,
    "Read text input in one pass, into FIELDS. They are a list such as ID:N:6,NAME:C:20, or a table that has them.",
);
const TYPE: Opt = Opt::new(
    "type",
    "FIELD:TYPE",
    Takes::Text,
    "Give one column of text input its type, as in ZIP:C, SEEN:T or PRICE:N:8:2. It may be repeated.",
);
const NULL: Opt = Opt::new(
    "null",
    "TEXT",
    Takes::Text,
    "A cell of text input that is TEXT, such as NA, has no value. It may be repeated.",
);
pub(super) const AS_WRITTEN: Opt = Opt::flag(
    "as-written",
    "Keep the spelling of the cells of text input down the whole pipeline, and its delimiter and encoding.",
);
const FIXED_WIDTH: Opt =
    Opt::flag("fixed-width", "Cut the lines of text input at the widths of --schema.");
const ALL_TEXT: Opt =
    Opt::flag("all-text", "Take no column of text input for numbers, dates or logicals.");
const DATE_ORDER: Opt = Opt::new(
    "date-order",
    "ORDER",
    Takes::OneOf(&["dmy", "mdy", "ymd"]),
    "How to read a date such as 01/02/24 in text input.",
);
const DECIMAL_MARK: Opt = Opt::new(
    "decimal-mark",
    "MARK",
    Takes::OneOf(&["point", "comma"]),
    "How to read a number such as 1,234 in text input.",
);

pub(super) const ALL: &[Opt] = &[
    NO_HEADER,
    DELIMITER,
    QUOTING,
    SKIP_LINES,
    KEEP_EMPTY_ROWS,
    SCHEMA,
    TYPE,
    NULL,
    FIXED_WIDTH,
    ALL_TEXT,
    DATE_ORDER,
    DECIMAL_MARK,
    AS_WRITTEN,
];

pub(super) fn read(args: &Args) -> Result<TextOptions> {
    args.at_most_one(&[&SCHEMA, &ALL_TEXT])?;
    args.at_most_one(&[&SCHEMA, &TYPE])?;
    args.at_most_one(&[&SCHEMA, &AS_WRITTEN])?;
    args.at_most_one(&[&FIXED_WIDTH, &DELIMITER])?;
    let declared = args.parsed(&SCHEMA, schema)?;
    if args.flag(&FIXED_WIDTH) && declared.is_none() {
        return Err(Error::usage("--fixed-width needs --schema, for the widths"));
    }
    Ok(TextOptions {
        skip_lines: args.number(&SKIP_LINES)?,
        no_header: args.flag(&NO_HEADER),
        keep_empty_rows: args.flag(&KEEP_EMPTY_ROWS),
        delimiter: args.parsed(&DELIMITER, delimiter)?,
        quoting: chosen(args, &QUOTING, Quoting::NAMED),
        fixed_widths: declared
            .as_ref()
            .filter(|_| args.flag(&FIXED_WIDTH))
            .map(|it| it.widths.clone()),
        schema_encoding: declared.as_ref().and_then(|it| it.encoding),
        schema: declared.map(|it| it.fields.iter().map(fit::able_to_be_blank).collect()),
        types: args.texts(&TYPE)?.into_iter().map(Declaration::parse).collect::<Result<_>>()?,
        for_several: args
            .operands()
            .iter()
            .filter(|it| *it == "-" || Path::new(it).is_file())
            .nth(1)
            .is_some(),
        nulls: args.texts(&NULL)?.into_iter().map(Vec::from).collect(),
        all_text: args.flag(&ALL_TEXT),
        date_order: chosen(
            args,
            &DATE_ORDER,
            [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst],
        ),
        decimal_mark: chosen(args, &DECIMAL_MARK, [DecimalMark::Point, DecimalMark::Comma]),
        ..TextOptions::default()
    })
}

/// What the word given for `option` means. `meanings` are in the order of its words.
fn chosen<T, const N: usize>(args: &Args, option: &Opt, meanings: [T; N]) -> Option<T> {
    let (Takes::OneOf(words), Some(given)) = (option.takes, args.value(option)) else {
        return None;
    };
    words.iter().zip(meanings).find(|(word, _)| given == **word).map(|(_, meaning)| meaning)
}

pub(super) fn delimiter(text: &str) -> Result<u8> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !b"\"\n\r".contains(&byte) => Ok(byte),
        _ => Err(Error::usage(format!(
            "'{text}' is not tab or one ASCII character, other than a quote"
        ))),
    }
}

/// What `--schema` says.
struct Declared {
    fields: Vec<Field>,
    /// Those of fixed-width text, where `SOLD:D:10` takes ten bytes.
    widths: Vec<usize>,
    /// That of a table which states one.
    encoding: Option<Encoding>,
}

fn schema(text: &str) -> Result<Declared> {
    if Path::new(text).is_file() {
        let options = ReadOptions { no_memo: true, ..ReadOptions::default() };
        let table = Reader::open(Path::new(text), &options)?;
        let (fields, encoding) = (table.schema().fields(), table.schema().encoding());
        let encoding = (encoding.is_stated() && !table.provenance().is_text).then_some(encoding);
        let widths = fields.iter().map(|field| field.width).collect();
        return Ok(Declared { fields, widths, encoding });
    } else if !text.contains(':') {
        let fault = "is neither a table nor a list of fields such as ID:N:6,NAME:C:20";
        return Err(Error::usage(format!("'{text}' {fault}")));
    }
    let (mut fields, mut widths) = (Vec::<Field>::new(), Vec::new());
    for declaration in text.parts(",") {
        let field = Field::parse(declaration)?;
        if fields.iter().any(|earlier| names::same(&earlier.name, &field.name)) {
            return Err(Error::usage(format!("{} is declared twice", field.name)));
        }
        let typed =
            declaration.parts(":").get(2).and_then(|width| width.trim().parse::<u32>().ok());
        widths.push(typed.map_or(field.width, |width| width as usize));
        fields.push(field);
    }
    Ok(Declared { fields, widths, encoding: None })
}
