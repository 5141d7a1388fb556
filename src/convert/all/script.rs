//! All the tables as one SQL script. Their rows are printed aside on all cores, so that the script
//! holds nothing of a table that fails, and its keys are known before it starts.

use std::fs::File;
use std::io::{Read, Seek, Write};

use super::keys::Keys;
use super::watched::Watched;
use super::{Opened, Outcome, Source, any_arrives, each};
use crate::format::print::TableRows;
use crate::format::sql::{Script, Table};
use crate::stream::{Destination, Outlet, spill};
use crate::table::{BlockBuf, Error, Result};

struct Printed {
    table: Table,
    rows: File,
    outcome: Outcome,
}

fn print(name: &str, opened: Opened, keys: &mut Watched, script: Script) -> Result<Printed> {
    let (Opened { mut reader, mut outcome }, folder) = (opened, std::env::temp_dir());
    let fields = reader.schema().columns();
    if fields.is_empty() {
        return Err(Error::data("there are no fields, and a table of SQL needs one"));
    }
    let (table, mut rows) = (Table::new(script.dialect, name, fields), spill::file(&folder)?);
    let mut statements = TableRows::new(script, &table, fields, true);
    let sink = &mut |bytes: &[u8]| rows.write_all(bytes).map_err(|it| spill::failure(&folder, it));
    while let Some(block) = reader.next_block()? {
        outcome.count(block);
        keys.take(block);
        statements.write(block, sink)?;
    }
    statements.finish(sink)?;
    keys.finish();
    Ok(Printed { table, rows, outcome })
}

/// Positions in `tables`, with each after those that it refers to, as far as circles allow.
fn parents_first(tables: &[&Table]) -> Vec<usize> {
    let (mut order, mut waiting): (_, Vec<_>) = (Vec::new(), (0..tables.len()).collect());
    while !waiting.is_empty() {
        let is_ready = |&index: &usize| {
            let mut others = waiting.iter().filter(|&&other| other != index);
            let keys = &tables[index].foreign_keys;
            !others.any(|&other| keys.iter().any(|key| key.parent == tables[other].name))
        };
        let next = waiting.iter().position(is_ready).unwrap_or(0);
        order.push(waiting.remove(next));
    }
    order
}

fn copy(mut rows: &File, outlet: &mut Outlet) -> Result<()> {
    let mut buffer = vec![0; BlockBuf::USUAL_BYTES];
    rows.rewind()?;
    loop {
        match rows.read(&mut buffer)? {
            0 => return Ok(()),
            len => outlet.write(&buffer[..len])?,
        }
    }
}

pub fn write(
    sources: &[Source],
    opened: Vec<Result<Opened>>,
    script: Script,
    destination: &Destination,
) -> Result<Vec<Result<Outcome>>> {
    let (mut keys, mut outlet) = (Keys::new(sources, &opened), destination.outlet()?);
    let jobs = sources.iter().zip(opened).zip(&mut keys.tables);
    let mut printed = each("tables read", jobs, |((source, opened), keys)| {
        source.during(|| print(&source.name, opened?, keys, script))
    });
    let tables = printed.iter_mut().map(|it| it.as_mut().ok().map(|it| &mut it.table));
    keys.apply(script.dialect, &mut tables.collect::<Vec<_>>());

    if any_arrives(&printed) {
        let both = printed.iter().zip(&keys.tables);
        let arrived: Vec<_> =
            both.filter_map(|(it, keys)| Some((it.as_ref().ok()?, keys))).collect();
        let order = parents_first(&arrived.iter().map(|(it, _)| &it.table).collect::<Vec<_>>());
        let tables: Vec<_> = order.iter().map(|&index| arrived[index].0.table.clone()).collect();
        outlet.write(script.start(&tables).as_bytes())?;
        for (Printed { table, rows, .. }, keys) in order.into_iter().map(|index| arrived[index]) {
            copy(rows, &mut outlet)?;
            // A table that is there already may have rows that are not ours.
            if !script.no_create {
                outlet.write(keys.updates(script.dialect, table).as_bytes())?;
            }
        }
        outlet.write(script.end(&tables).as_bytes())?;
        outlet.finish()?;
    }
    let finish = |(printed, keys): (Result<Printed>, Watched)| {
        let mut outcome = printed?.outcome;
        outcome.remarks.extend(keys.remarks.into_iter().filter(|_| !script.no_create));
        Ok(outcome)
    };
    Ok(printed.into_iter().zip(keys.tables).map(finish).collect())
}
