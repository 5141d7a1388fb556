//! SQLite files, on a SQLite that is built in. The types are those of `dbodbc` and the SQL scripts.

mod database;
mod key;
mod load;
mod read;

use std::path::Path;

pub(super) use database::{Change, Snapshot, ask};
pub(super) use key::KeyValues;
pub(super) use load::{Deleted, Load};
pub(super) use read::{choose, columns, fetch, foreign_keys, primary_key};

use crate::format::sql::{Dialect, column};
use crate::stream::{Input, ReadOptions, Reader, Staging};
use crate::table::{Error, Fit, Result, notice};

/// The tables and views, oldest first, without those that SQLite keeps for itself.
pub(super) fn names(database: &Snapshot) -> Result<Vec<String>> {
    let sql = r"SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')
        AND name NOT LIKE 'sqlite\_%' ESCAPE '\'
        AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow') ORDER BY rowid";
    ask(&database.connection, sql, [], |row| row.get(0))
}

pub(super) fn tables(input: Input) -> Result<Vec<String>> {
    names(&Snapshot::open(input)?)
}

pub(super) fn read(input: Input, options: &ReadOptions) -> Result<Reader> {
    let (file, database) = (input.name().to_owned(), Snapshot::open(input)?);
    let table = choose(&names(&database)?, &file, options)?;
    let mut columns = columns(&database, &table)?;
    column::mark_key(&mut columns, &primary_key(&database, &table)?);
    fetch(database, &table, columns, options)
}

/// Puts the records in the table `name` of the database at `path`, in place of any that is there.
pub(super) fn write(reader: Reader, path: &Path, name: &str, fit: Fit) -> Result<Staging> {
    let mut load = Load::new(name, reader.schema(), Deleted::Kept)?;
    let fields = reader.schema().columns();
    let noted = load.noted_key().into_iter().map(|index| fields[index].clone());
    let mut key = Some(KeyValues::new(noted.collect())).filter(|key| !key.columns().is_empty());
    // The whole input is read before the database is touched.
    let mut reader = reader.first_pass(&std::env::temp_dir(), |block| {
        key.iter_mut().for_each(|key| block.records().for_each(|record| key.take(record)));
        load.survey(block)
    })?;
    let mut table = load.settle(fit);
    if let Some(mut key) = key {
        key.finish();
        match key.flaw() {
            None => key.make_primary(Dialect::Sqlite, &mut table),
            Some(flaw) => notice::warn(
                Error::data(format!("{flaw}, so the table gets no primary key"))
                    .in_field(&key.columns()[0].name),
            ),
        }
    }
    let change = Change::begin(path)?;
    let extras = change.drop_table(name)?;
    change.connection.execute_batch(&table.create(Dialect::Sqlite))?;
    load.insert(&change, &mut reader)?;
    change.restore(&extras);
    change.stage()
}

/// An index or a trigger of a table that is being replaced.
pub(super) struct Extra {
    kind: String,
    name: String,
    sql: String,
}

impl Change {
    /// Drops the table, if it is there, and returns what went with it.
    pub(super) fn drop_table(&self, name: &str) -> Result<Vec<Extra>> {
        let sql = "SELECT type, name, sql FROM sqlite_schema
            WHERE tbl_name = ? COLLATE NOCASE AND type <> 'table' AND sql NOT NULL ORDER BY rowid";
        let extras = ask(&self.connection, sql, [name], |row| {
            Ok(Extra { kind: row.get(0)?, name: row.get(1)?, sql: row.get(2)? })
        })?;
        if extras.iter().any(|extra| extra.kind == "view") {
            let found = format!("it has a view called '{name}'");
            return Err(Error::data(found + "; dbconv --title gives the table another name"));
        }
        let table = Dialect::Sqlite.quoted(name);
        self.connection.execute_batch(&format!("DROP TABLE IF EXISTS {table}"))?;
        Ok(extras)
    }

    /// Gives the new table the indexes and triggers of the old one, as far as they suit it.
    pub(super) fn restore(&self, extras: &[Extra]) {
        for Extra { kind, name, sql } in extras {
            if let Err(error) = self.connection.execute(sql, []) {
                let found = format!("the {kind} '{name}' does not suit the new table");
                notice::warn(Error::data(format!("{found}, so it is gone: {error}")));
            }
        }
    }
}
