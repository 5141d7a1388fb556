//! From the names on the command line to the keys and fields of each table.

use super::{KEY, MAIN_FIELDS, OTHER_FIELDS};
use crate::cli::{Args, Opt, shared};
use crate::geom::crs;
use crate::ops::join::{JoinKind, Side};
use crate::ops::keys::KeyFields;
use crate::stream::Reader;
use crate::table::Quoted;
use crate::table::{Column, Context, Error, Result, notice};

fn select(table: &Reader, list: &str) -> Result<Vec<Column>> {
    Ok(table.schema().select(list).in_file(table.name())?.into_iter().cloned().collect())
}

/// The fields that an option lists, if it is given.
pub fn listed(args: &Args, option: &Opt, table: &Reader) -> Result<Option<Vec<Column>>> {
    let columns = shared::columns(args, option, table.schema()).in_file(table.name())?;
    Ok(args.flag(option).then_some(columns))
}

/// The name of a key without its `:i`, and whether it had that.
fn modified<'a>(table: &Reader, key: &'a str) -> Result<(&'a str, bool)> {
    match key.at_last(":").filter(|_| table.schema().select(key).is_err()) {
        None => Ok((key, false)),
        Some((name, "i")) => Ok((name, true)),
        Some((_, letters)) => Err(Error::usage(format!(
            "unknown key modifier '{letters}'; the only one is i, to ignore case and accents"
        ))),
    }
}

/// The two sides, each with all its fields but the key.
fn keyed(args: &Args, main: Reader, other: Reader) -> Result<(Side, Side)> {
    let (mut main_keys, mut other_keys) = (KeyFields::default(), Vec::new());
    for pair in args.texts(&KEY)?.into_iter().flat_map(|list| list.parts(",")) {
        let (own, theirs) = pair.at_first("=").unwrap_or((pair, pair));
        let ((own, folds_own), (theirs, folds_theirs)) =
            (modified(&main, own)?, modified(&other, theirs)?);
        select(&main, own)?
            .into_iter()
            .for_each(|key| main_keys.push(key, folds_own || folds_theirs));
        other_keys.extend(select(&other, theirs)?);
        if main_keys.len() != other_keys.len() {
            return Err(Error::usage(format!("'{pair}' is not as many fields in both tables")));
        }
    }
    let other_keys = main_keys.in_columns(other_keys);
    Ok((Side::without_keys(main, main_keys), Side::without_keys(other, other_keys)))
}

/// The two sides, with the fields that each gives the result.
pub fn to_join(args: &Args, main: Reader, other: Reader, kind: JoinKind) -> Result<(Side, Side)> {
    let (mut main, mut other) = keyed(args, main, other)?;
    let all = || main.reader.schema().columns().to_vec();
    main.fields = listed(args, &MAIN_FIELDS, &main.reader)?.unwrap_or_else(all);
    match listed(args, &OTHER_FIELDS, &other.reader)? {
        Some(fields) => other.fields = fields,
        None if kind.shows_other() => {}
        None => other.fields.clear(),
    }
    in_one_system(main, other)
}

/// The two sides, unless their keys or their fields have geometries in different reference systems.
fn in_one_system(main: Side, other: Side) -> Result<(Side, Side)> {
    crs::refuse_mixing([&main, &other].map(|side| (side.reader.name(), &side.keys[..])))?;
    crs::refuse_mixing([&main, &other].map(|side| (side.reader.name(), &side.fields[..])))?;
    Ok((main, other))
}

/// The two sides, with at least one pair of fields. `purpose` is, say, "completed".
pub fn to_fill(args: &Args, main: Reader, other: Reader, purpose: &str) -> Result<(Side, Side)> {
    let (main, other) = paired(args, main, other, purpose)?;
    if main.fields.is_empty() { Err(unpaired(purpose)) } else { Ok((main, other)) }
}

/// The two sides, with the fields to compare. Those that only one table has are reported.
pub fn to_compare(args: &Args, main: Reader, other: Reader) -> Result<(Side, Side)> {
    let (main, other) = paired(args, main, other, "compared")?;
    for side in [&main, &other]
        .into_iter()
        .filter(|_| !args.flag(&MAIN_FIELDS) && !args.flag(&OTHER_FIELDS))
    {
        let is_used = |it: &Column| {
            side.keys.iter().chain(&side.fields).any(|used| used.index() == it.index())
        };
        let unused = side.reader.schema().columns().iter().filter(|column| !is_used(column));
        let names: Vec<_> = unused.map(|column| column.name.as_str()).collect();
        if !names.is_empty() {
            let note =
                format!("not compared, since only this table has them: {}", names.join(", "));
            notice::warn(Error::data(note).in_file(side.reader.name()));
        }
    }
    Ok((main, other))
}

fn unpaired(purpose: &str) -> Error {
    Error::usage(format!(
        "which fields are to be {purpose}? List as many in --main-fields as in --other-fields"
    ))
}

/// The two sides, each with fields that go with those of the other, pair by pair.
fn paired(args: &Args, main: Reader, other: Reader, purpose: &str) -> Result<(Side, Side)> {
    let (mut main, mut other) = keyed(args, main, other)?;
    let namesakes = |columns: &[Column], table: &Reader| -> Result<Vec<Column>> {
        columns
            .iter()
            .map(|column| table.schema().column(&column.name).cloned())
            .collect::<Result<_>>()
            .in_file(table.name())
    };
    let own = listed(args, &MAIN_FIELDS, &main.reader)?;
    (main.fields, other.fields) = match (own, listed(args, &OTHER_FIELDS, &other.reader)?) {
        (Some(own), Some(theirs)) => (own, theirs),
        (Some(own), None) => (own.clone(), namesakes(&own, &other.reader)?),
        (None, Some(theirs)) => (namesakes(&theirs, &main.reader)?, theirs),
        (None, None) => shared_fields(&main, &other),
    };
    if main.fields.len() == other.fields.len() {
        in_one_system(main, other)
    } else {
        Err(unpaired(purpose))
    }
}

/// The fields of one name in both tables.
fn shared_fields(main: &Side, other: &Side) -> (Vec<Column>, Vec<Column>) {
    let with_namesake = |own: &Column| {
        let theirs = other.reader.schema().find(&own.name)?;
        let is_key = other.keys.iter().any(|key| key.index() == theirs.index());
        (!is_key).then(|| (own.clone(), theirs.clone()))
    };
    main.fields.iter().filter_map(with_namesake).unzip()
}
