//! The link from a layer back to the table that it was made from.

use std::collections::HashSet;
use std::path::Path;

use super::options::{LINK, LINK_QUERY, LINK_SOURCE, LINK_TABLE};
use crate::cli::Args;
use crate::geom::Features;
use crate::miramon::rel::{Cardinality, Link, OdbcRows, OdbcTarget, Target};
use crate::stream::{Reader, paths};
use crate::table::{Error, Result};

/// Where `--link` leads, if it is given.
pub fn target(args: &Args, input: &Reader) -> Result<Option<Target>> {
    if !args.flag(&LINK) {
        return Ok(None);
    }
    let table = args.text(&LINK_TABLE)?.map(|table| OdbcRows::Table(table.into()));
    let rows = table.or(args.text(&LINK_QUERY)?.map(|sql| OdbcRows::Sql(sql.into())));
    let own = input.path().filter(|_| !input.provenance().is_text);
    match (args.value(&LINK_SOURCE), rows, own) {
        (Some(source), Some(rows), _) => {
            Ok(Some(Target::Odbc(OdbcTarget { source: source.into(), rows })))
        }
        (Some(source), None, _) if paths::has_extension(Path::new(source), "dbf") => {
            Ok(Some(Target::Table(source.into())))
        }
        (Some(_), None, _) => {
            Err(Error::usage("a link to a database needs --link-table or --link-query"))
        }
        (None, _, Some(table)) => Ok(Some(Target::Table(table.into()))),
        (None, _, None) => {
            Err(Error::usage("the input is not a stored table, so --link needs --link-source"))
        }
    }
}

/// The link to `target` from the one attribute of `features`.
pub fn to(target: Target, features: &Features) -> Option<Link> {
    let id = features.attributes.first()?;
    let mut seen = HashSet::new();
    let unique = features.iter().all(|(record, _)| seen.insert(id.stored(record)));
    let cardinality = if unique { Cardinality::THESAURUS } else { Cardinality::ANY };
    Some(Link {
        field: id.name.clone(),
        key: id.name.clone(),
        target,
        cardinality,
        links: Vec::new(),
    })
}
