//! The fields of one table that may be keys.

use super::likely;
use crate::convert::sqlite::KeyValues;
use crate::format::sql::{Dialect, Table};
use crate::table::{Block, Column, Schema};

/// An index of MySQL holds little more.
const WIDEST_KEY: usize = 700;

/// The sets of fields that are watched in one table, and what is made of them.
#[derive(Default)]
pub struct Watched {
    pub sets: Vec<KeyValues>,
    /// Positions in `sets`.
    pub primary: Option<usize>,
    pub unique: Vec<usize>,
    pub is_declared: bool,
    /// What to say of its keys.
    pub remarks: Vec<String>,
    /// The columns that refer, and have empty text where they refer to nothing.
    pub emptied: Vec<String>,
}

pub fn spelled(key: &KeyValues) -> String {
    key.columns().iter().map(|field| &*field.name).collect::<Vec<_>>().join("+")
}

impl Watched {
    pub fn watch(&mut self, fields: Vec<Column>) -> Option<usize> {
        let width: usize = fields.iter().map(|field| field.width).sum();
        if fields.is_empty() || width > WIDEST_KEY || fields.iter().any(|it| it.kind.is_long()) {
            return None;
        }
        let is_same = |set: &KeyValues| {
            set.columns().iter().map(Column::index).eq(fields.iter().map(Column::index))
        };
        self.sets.iter().position(is_same).or_else(|| {
            self.sets.push(KeyValues::new(fields));
            Some(self.sets.len() - 1)
        })
    }

    pub fn watch_named(&mut self, schema: &Schema, names: &[String]) -> Option<usize> {
        let fields: Option<_> = names.iter().map(|name| schema.find(name).cloned()).collect();
        let set = fields.and_then(|fields| self.watch(fields));
        if set.is_none() && !names.is_empty() {
            self.remarks.push(format!("no key {}: it is missing or too long", names.join("+")));
        }
        set
    }

    /// Takes in the live records of a block.
    pub fn take(&mut self, block: Block) {
        for set in &mut self.sets {
            block.records().filter(|record| !record.is_deleted()).for_each(|it| set.take(it));
        }
    }

    /// Follows the last block.
    pub fn finish(&mut self) {
        self.sets.iter_mut().for_each(KeyValues::finish);
    }

    /// The statements that make NULL of each blank reference, once the rows are in.
    pub fn updates(&self, dialect: Dialect, table: &Table) -> String {
        let table = dialect.quoted(&table.name);
        let update = |column| format!("UPDATE {table} SET {column} = NULL WHERE {column} = '';\n");
        self.emptied.iter().map(|column| update(dialect.quoted(column))).collect()
    }

    /// Sets the primary key and the unique sets. Other tables refer to the sets in `referred`.
    pub fn apply_own(&mut self, dialect: Dialect, table: &mut Table, referred: &[usize]) {
        let mut remarks = Vec::new();
        for (set, key) in self.sets.iter().enumerate() {
            let is_primary = self.primary == Some(set);
            let is_likely =
                is_primary && key.distinct() > 0 && likely::looks_like_key(&key.columns()[0]);
            let is_declared = self.is_declared && (is_primary || self.unique.contains(&set));
            match key.flaw() {
                Some(flaw) if is_declared => {
                    remarks.push(format!("no key {}: {flaw}", spelled(key)))
                }
                None if is_primary && (is_declared || is_likely || referred.contains(&set)) => {
                    key.make_primary(dialect, table);
                    remarks.push(format!("key {}", spelled(key)));
                }
                None if is_declared || referred.contains(&set) => {
                    table.unique.push(key.names_in(table));
                    remarks.push(format!("unique {}", spelled(key)));
                }
                _ => {}
            }
        }
        self.remarks.splice(..0, remarks);
    }
}
