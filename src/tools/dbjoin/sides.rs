//! From the names on the command line to the keys and fields of each table.

use super::{KEY, MAIN_FIELDS, OTHER_FIELDS};
use crate::cli::{Args, Opt, shared};
use crate::ops::join::{JoinKind, Side};
use crate::stream::Reader;
use crate::table::{Column, Context, Error, Result};

fn select(table: &Reader, list: &str) -> Result<Vec<Column>> {
    Ok(table.schema().select(list).in_file(table.name())?.into_iter().cloned().collect())
}

/// The fields that an option lists, if it is given.
pub fn listed(args: &Args, option: &Opt, table: &Reader) -> Result<Option<Vec<Column>>> {
    let columns = shared::columns(args, option, table.schema()).in_file(table.name())?;
    Ok(args.flag(option).then_some(columns))
}

/// The two sides, each with all its fields but the key.
fn keyed(args: &Args, main: Reader, other: Reader) -> Result<(Side, Side)> {
    let (mut main_keys, mut other_keys) = (Vec::new(), Vec::new());
    for pair in args.texts(&KEY)?.into_iter().flat_map(|list| list.split(',')) {
        let (own, theirs) = pair.split_once('=').unwrap_or((pair, pair));
        main_keys.extend(select(&main, own)?);
        other_keys.extend(select(&other, theirs)?);
        if main_keys.len() != other_keys.len() {
            return Err(Error::usage(format!("'{pair}' is not as many fields in both tables")));
        }
    }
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
    Ok((main, other))
}

/// The two sides, with the fields to complete and the fields that they are completed from.
pub fn to_complete(args: &Args, main: Reader, other: Reader) -> Result<(Side, Side)> {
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
    if main.fields.is_empty() || main.fields.len() != other.fields.len() {
        return Err(Error::usage(
            "which fields are to be completed? List as many in --main-fields as in --other-fields",
        ));
    }
    Ok((main, other))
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
