//! The values that some fields take, to tell whether they can be a key.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::format::sql::{Dialect, SqlType, Table};
use crate::table::{Class, Column, Record, Value};

/// Takes 16 bytes for each record that has a value.
#[derive(Clone, Debug)]
pub struct KeyValues {
    columns: Vec<Column>,
    /// Each value itself, or its hash if it is longer.
    values: Vec<u128>,
    has_blank: bool,
    has_empty_text: bool,
    has_repeat: bool,
    /// Whether some cell does not suit its field, which makes its whole column another type.
    has_oddity: bool,
    rises: bool,
    key: Vec<u8>,
    last_key: Vec<u8>,
}

fn fingerprint(key: &[u8]) -> u128 {
    let mut bytes = [0; 16];
    if let Some(start) = bytes.get_mut(..key.len()) {
        start.copy_from_slice(key);
        return u128::from_be_bytes(bytes);
    }
    let [high, low] = [0u8, 1].map(|half| {
        let mut hasher = DefaultHasher::new();
        (half, key).hash(&mut hasher);
        u128::from(hasher.finish())
    });
    high << 64 | low
}

impl KeyValues {
    /// No record has been seen yet.
    pub fn new(columns: Vec<Column>) -> Self {
        Self {
            columns,
            values: Vec::new(),
            has_blank: false,
            has_empty_text: false,
            has_repeat: false,
            has_oddity: false,
            rises: true,
            key: Vec::new(),
            last_key: Vec::new(),
        }
    }

    /// The fields.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Takes in a record. One with a blank in any of the fields has no value.
    pub fn take(&mut self, record: Record) {
        self.key.clear();
        for column in &self.columns {
            let value = column.quiet_value(record);
            if value.is_blank() {
                self.has_blank = true;
                self.has_empty_text |= matches!(value, Value::Text(_));
                return;
            }
            self.has_oddity |= match value {
                Value::Number(number) if column.kind.class() == Class::Numeric => {
                    number.decimals_needed() > column.decimals.into()
                }
                _ => matches!(value, Value::Invalid(_)),
            };
            value.write_key(&mut self.key);
        }
        self.rises &= self.key > self.last_key;
        self.values.push(fingerprint(&self.key));
        std::mem::swap(&mut self.key, &mut self.last_key);
    }

    /// Follows the last record, and comes before the questions below.
    pub fn finish(&mut self) {
        let count = self.values.len();
        self.values.sort_unstable();
        self.values.dedup();
        self.values.shrink_to_fit();
        self.has_repeat = self.values.len() < count;
    }

    /// Why they are no primary key, if they are none.
    pub fn flaw(&self) -> Option<&'static str> {
        let flaws = [
            (self.has_blank, "some values are blank"),
            (self.has_repeat, "some values are repeated"),
            (self.has_oddity, "some values are not valid"),
        ];
        flaws.into_iter().find_map(|(has, flaw)| has.then_some(flaw))
    }

    /// Whether each is greater than the one before.
    pub fn rises(&self) -> bool {
        self.rises
    }

    /// Whether some blank is empty text, which to SQL is a value.
    pub fn has_empty_text(&self) -> bool {
        self.has_empty_text
    }

    /// How many different ones there are.
    pub fn distinct(&self) -> usize {
        self.values.len()
    }

    /// The names that the fields have as columns of `table`.
    pub fn names_in(&self, table: &Table) -> Vec<String> {
        self.columns.iter().map(|field| table.columns[field.index()].name.clone()).collect()
    }

    /// Makes the fields the primary key of `table`.
    pub fn make_primary(&self, dialect: Dialect, table: &mut Table) {
        for field in &self.columns {
            let column = &mut table.columns[field.index()];
            // SQLite would keep the rows in the order of an INTEGER key, and not in their own.
            if dialect == Dialect::Sqlite && column.sql_type == SqlType::Integer && !self.rises {
                column.sql_type = SqlType::BigInt;
            }
            column.required = true;
        }
        table.set_primary_key(&self.names_in(table));
    }

    /// How many different ones `parent` lacks.
    pub fn missing_from(&self, parent: &Self) -> usize {
        self.values.iter().filter(|value| parent.values.binary_search(value).is_err()).count()
    }
}
