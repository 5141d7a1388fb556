//! From records to rows. A first pass finds the types under which SQLite changes none of the values.

use bstr::ByteSlice;
use rusqlite::Statement;
use rusqlite::types::ValueRef;

use super::Change;
use crate::format::sql::{
    Cell, Dialect, Outgoing, SqlColumn, SqlType, Table, column, profile, sqlite,
};
use crate::stream::Reader;
use crate::table::{Block, Error, Family, Fit, Record, Result, Schema, notice};

const MOST_COLUMNS: usize = 2000;
/// The values of one INSERT. With many rows in each, SQLite spends less time between them.
const BATCH_VALUES: usize = 512;

/// What becomes of the records that are marked deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deleted {
    /// They become rows like any other, with a warning.
    Kept,
    /// They are left out.
    Dropped,
}

/// One table on its way in.
pub struct Load {
    name: String,
    fields: Vec<Outgoing>,
    deleted: Deleted,
    /// Set for a layer of a GeoPackage: whether each field's numbers have all been doubles so far.
    layer_doubles: Option<Vec<bool>>,
}

impl Load {
    /// For records of `schema`, into the table `name`.
    pub fn new(name: &str, schema: &Schema, deleted: Deleted) -> Result<Self> {
        let fields = schema.columns();
        if fields.is_empty() {
            return Err(Error::data("there are no fields, and a table of SQLite needs one"));
        } else if fields.len() > MOST_COLUMNS {
            let found = format!("a table of SQLite holds {MOST_COLUMNS} columns");
            return Err(Error::data(found + "; dbfield keep picks some"));
        } else if name.to_ascii_lowercase().starts_with("sqlite_") {
            let found = format!("SQLite keeps names such as '{name}' for itself");
            return Err(Error::data(found + "; rename the file, or use dbconv --title"));
        }
        let named = Table::new(Dialect::Sqlite, name, fields).columns;
        let outgoing = fields.iter().zip(named).map(|(field, SqlColumn { name, .. })| {
            if name != field.name {
                let found = format!("the name is repeated, so its column is '{name}'");
                notice::warn(Error::data(found).in_field(&field.name));
            }
            Outgoing::new(field, SqlColumn { name, ..SqlColumn::noted_on(field) })
        });
        Ok(Self { name: name.into(), fields: outgoing.collect(), deleted, layer_doubles: None })
    }

    /// The same for a layer of a GeoPackage, whose timestamps have a T and whose fractions are doubles.
    pub fn for_layer(self) -> Self {
        let is_number = |field: &Outgoing| field.column.sql_type.is_number();
        Self { layer_doubles: Some(self.fields.iter().map(is_number).collect()), ..self }
    }

    fn columns(&self) -> Vec<SqlColumn> {
        self.fields.iter().map(|field| field.column.clone()).collect()
    }

    /// The positions of the fields that were the primary key in the database that they came from.
    pub fn noted_key(&self) -> Vec<usize> {
        let columns = self.columns();
        let position = |part: &&SqlColumn| columns.iter().position(|it| it.name == part.name);
        column::whole_key(&columns).iter().filter_map(position).collect()
    }

    fn records<'b>(&self, block: Block<'b>) -> impl Iterator<Item = Record<'b>> + use<'b> {
        let keeps_all = self.deleted == Deleted::Kept;
        block.records().filter(move |record| keeps_all || !record.is_deleted())
    }

    /// Takes in a block of the first pass.
    pub fn survey(&mut self, block: Block) -> Result<()> {
        let mut text = Vec::new();
        for record in self.records(block) {
            if record.is_deleted() {
                notice::deleted_records("written", record.number);
            }
            for (index, field) in self.fields.iter_mut().enumerate() {
                let cell = field.cell(record, &mut text)?;
                if let Some(doubles) = &mut self.layer_doubles {
                    doubles[index] = doubles[index] && cell.bytes().is_none_or(spells_double);
                }
                field.profile.take(cell);
            }
        }
        Ok(())
    }

    /// The table, without keys, that holds all that the survey has seen.
    pub fn settle(&mut self, fit: Fit) -> Table {
        for (index, Outgoing { field, column, profile }) in self.fields.iter_mut().enumerate() {
            column.sql_type = column.sql_type.holding(profile);
            if field.kind.family() != Family::Text && column.sql_type == SqlType::Text {
                let found = format!("some cell is not a valid {}", field.kind.family());
                notice::warn(Error::data(found + ", so the column is text").in_field(&field.name));
            }
            let has_doubles = self.layer_doubles.as_ref().is_some_and(|doubles| doubles[index]);
            column.keeps_doubles = has_doubles || sqlite::can_keep_doubles(column, profile, fit);
            column.required &= !profile.has_null;
            column.key = None;
        }
        Table { name: self.name.clone(), columns: self.columns(), ..Table::default() }
    }

    /// The second pass, into the table that has been made meanwhile.
    pub fn insert(&self, change: &Change, reader: &mut Reader) -> Result<()> {
        let (width, table) = (self.fields.len(), Dialect::Sqlite.quoted(&self.name));
        let list = Dialect::Sqlite.list(self.fields.iter().map(|field| &field.column.name));
        let prepare = |rows: usize| {
            let values = vec![format!("({})", vec!["?"; width].join(",")); rows].join(",");
            change.connection.prepare(&format!("INSERT INTO {table} ({list}) VALUES {values}"))
        };
        let batch = (BATCH_VALUES / width).max(1);
        let (mut many, mut one, mut text) = (prepare(batch)?, prepare(1)?, Vec::new());
        while let Some(block) = reader.next_block()? {
            let records: Vec<_> = self.records(block).collect();
            let mut batches = records.chunks_exact(batch);
            batches.try_for_each(|records| self.send(&mut many, records, &mut text))?;
            let mut rest = batches.remainder().chunks(1);
            rest.try_for_each(|record| self.send(&mut one, record, &mut text))?;
        }
        Ok(())
    }

    fn send(&self, insert: &mut Statement, records: &[Record], text: &mut Vec<u8>) -> Result<()> {
        let mut place = 0usize;
        for &record in records {
            for field in &self.fields {
                place += 1;
                let column = &field.column;
                match field.cell(record, text)? {
                    Cell::Text(moment)
                        if column.sql_type == SqlType::Timestamp
                            && self.layer_doubles.is_some() =>
                    {
                        let mut marked = moment.to_vec();
                        marked.iter_mut().skip(10).take(1).for_each(|mark| *mark = b'T');
                        insert.raw_bind_parameter(place, ValueRef::Text(&marked))?
                    }
                    cell => insert.raw_bind_parameter(place, stored(cell, column))?,
                }
            }
        }
        Ok(insert.raw_execute().map(drop)?)
    }
}

/// Whether `text` is some double, perhaps with the needless decimals that a shapefile gives it.
fn spells_double(text: &[u8]) -> bool {
    let Some(number) = profile::number(text) else { return text.ends_with(b"Infinity") };
    let (decimals, digits) = (number.decimals_needed(), text.trim_end_with(|last| last == '0'));
    profile::survives_double(number)
        || decimals > 0 && format!("{:.decimals$}", number.to_f64()).as_bytes() == digits
}

/// Numbers are converted here, since SQLite does not always find the nearest double to a text.
fn stored<'a>(cell: Cell<'a>, column: &SqlColumn) -> ValueRef<'a> {
    let number = |text| {
        let is_whole = column.sql_type.is_integer() || column.sql_type == SqlType::Boolean;
        match (is_whole, column.keeps_doubles) {
            (true, _) => str::from_utf8(text).ok()?.parse().ok().map(ValueRef::Integer),
            (_, true) => str::from_utf8(text).ok()?.parse().ok().map(ValueRef::Real),
            _ => None,
        }
    };
    match cell {
        Cell::Null => ValueRef::Null,
        Cell::Binary(bytes) => ValueRef::Blob(bytes),
        Cell::Text(text) => number(text).unwrap_or(ValueRef::Text(text)),
    }
}
