//! All the tables into one SQLite file. They are surveyed on all cores, and then go in one by one.

use std::path::Path;

use super::keys::Keys;
use super::watched::Watched;
use super::{Opened, Outcome, Source, any_arrives, each};
use crate::convert::sqlite::{Change, Deleted, Load};
use crate::format::sql::{Dialect, Table};
use crate::stream::{Destination, Reader};
use crate::table::{Fit, Result, notice};

struct Surveyed {
    reader: Reader,
    load: Load,
    table: Table,
    outcome: Outcome,
}

fn survey(name: &str, opened: Opened, keys: &mut Watched, fit: Fit) -> Result<Surveyed> {
    let Opened { reader, mut outcome } = opened;
    let mut load = Load::new(name, reader.schema(), Deleted::Dropped)?;
    let reader = reader.first_pass(&std::env::temp_dir(), |block| {
        outcome.count(block);
        keys.take(block);
        load.survey(block)
    })?;
    keys.finish();
    Ok(Surveyed { reader, table: load.settle(fit), load, outcome })
}

pub fn write(
    sources: &[Source],
    opened: Vec<Result<Opened>>,
    destination: &Destination,
) -> Result<Vec<Result<Outcome>>> {
    let (mut keys, fit) = (Keys::new(sources, &opened), destination.options().fit);
    let jobs = sources.iter().zip(opened).zip(&mut keys.tables);
    let mut surveyed = each("tables surveyed", jobs, |((source, opened), keys)| {
        source.during(|| survey(&source.name, opened?, keys, fit))
    });
    let tables = surveyed.iter_mut().map(|it| it.as_mut().ok().map(|it| &mut it.table));
    keys.apply(Dialect::Sqlite, &mut tables.collect::<Vec<_>>());

    if any_arrives(&surveyed) {
        let change = Change::begin(destination.path().unwrap_or(Path::new("-")))?;
        let mut extras = Vec::new();
        for (done, (surveyed, keys)) in surveyed.iter_mut().zip(&keys.tables).enumerate() {
            let Ok(Surveyed { reader, load, table, outcome }) = surveyed else { continue };
            notice::progress("tables written", done as u64, Some(sources.len() as u64));
            extras.extend(change.drop_table(&table.name)?);
            change.connection.execute_batch(&table.create(Dialect::Sqlite))?;
            load.insert(&change, reader)?;
            change.connection.execute_batch(&keys.updates(Dialect::Sqlite, table))?;
            outcome.remarks.extend_from_slice(&keys.remarks);
        }
        change.restore(&extras);
        change.stage()?.commit()?;
    }
    Ok(surveyed.into_iter().map(|surveyed| Ok(surveyed?.outcome)).collect())
}
