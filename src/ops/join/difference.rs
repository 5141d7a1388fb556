//! What was added, removed or changed between two tables.
//!
//! Both are brought to one structure and sorted by key and values, so that equal records cancel,
//! even where a key repeats. What is left is sorted and paired again, by key alone.

use std::cmp::Ordering;

use super::groups::third_of;
use super::{Side, check_comparable};
use crate::ops::concat::reshaped;
use crate::ops::keys::{Blanks, KeyFields, write_key};
use crate::ops::sort::numbered::{number_pair, pack, unpack};
use crate::ops::sort::{Queue, Sorter};
use crate::stream::spill::Budget;
use crate::stream::{Reader, Writer};
use crate::table::names::Naming;
use crate::table::{Column, Draft, Field, Fit, Projection, Record, Result, Schema, Value, fit};

const ADDED: &str = "added";
const REMOVED: &str = "removed";
const CHANGED: &str = "changed";

/// What a merge of the two tables finds.
enum Pairing<'a> {
    Old(Record<'a>),
    New(Record<'a>),
    Both(Record<'a>, Record<'a>),
}

/// Pairs the packed records that have equal keys, one with one.
fn pair_off([old, new]: [Sorter; 2], mut visit: impl FnMut(Pairing) -> Result<()>) -> Result<()> {
    let (mut old, mut new) = (Queue::new(old)?, Queue::new(new)?);
    loop {
        let pairing = match (old.front(), new.front()) {
            (None, None) => return Ok(()),
            (Some(old), None) => Pairing::Old(unpack(old.payload)),
            (None, Some(new)) => Pairing::New(unpack(new.payload)),
            (Some(old), Some(new)) => match old.key.cmp(new.key) {
                Ordering::Less => Pairing::Old(unpack(old.payload)),
                Ordering::Greater => Pairing::New(unpack(new.payload)),
                Ordering::Equal => Pairing::Both(unpack(old.payload), unpack(new.payload)),
            },
        };
        let takes_old = !matches!(pairing, Pairing::New(_));
        let takes_new = !matches!(pairing, Pairing::Old(_));
        visit(pairing)?;
        if takes_old {
            old.advance()?;
        }
        if takes_new {
            new.advance()?;
        }
    }
}

/// A comparison that is ready to run.
pub struct Difference {
    schema: Schema,
    /// The old table and the new, both in `schema`.
    readers: [Reader; 2],
    keys: KeyFields,
    compared: Vec<Column>,
}

impl Difference {
    /// The fields of `old` are compared with those of `new`, pair by pair.
    pub fn new(old: Side, new: Side, fit: Fit) -> Result<Self> {
        check_comparable((&old.reader, &old.keys), (&new.reader, &new.keys))?;
        let encoding = fit::common_encoding([old.reader.schema(), new.reader.schema()]);
        let recoded = |column: &Column| fit::for_encoding(column, column.encoding(), encoding);
        let own = old.reader.schema().columns();
        let mut fields: Vec<_> = own.iter().map(|it| fit::able_to_be_blank(&recoded(it))).collect();
        let pairs =
            || old.keys.iter().zip(new.keys.iter()).chain(old.fields.iter().zip(&new.fields));
        for (own, theirs) in pairs() {
            fields[own.index()] = fit::common_field(&recoded(own), &recoded(theirs));
        }
        let name = Naming::USUAL.avoiding(own.iter().map(|it| it.name.as_str())).fresh("CHANGE");
        fields.push(Field::text(name, REMOVED.len()));
        let schema = Schema::settle(fields, encoding, Some(old.reader.schema()))?;
        let placed = |columns: &[Column]| -> Vec<_> {
            columns.iter().map(|column| schema.columns()[column.index()].clone()).collect()
        };
        let (keys, compared) = (old.keys.in_columns(placed(&old.keys)), placed(&old.fields));
        let all = (0..own.len()).map(|index| (index, index));
        let moves: Vec<_> = pairs().map(|(own, theirs)| (theirs.index(), own.index())).collect();
        let readers = [
            reshaped(old.reader, &schema, all, fit),
            reshaped(new.reader, &schema, moves.into_iter(), fit),
        ];
        Ok(Self { schema, readers, keys, compared })
    }

    /// The structure of the result: the old table's fields, and one that says what happened.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Writes the removed and changed records in the old table's order, then the added ones.
    pub fn run(mut self, budget: &Budget, writer: &mut Writer) -> Result<()> {
        let third = third_of(budget);
        let unequal = self.cancel_equals(&third)?;
        let (mut report, mut draft) = (Sorter::new(&third), Draft::new(&self.schema, Fit::Exact));
        let change = &self.schema.columns()[self.schema.columns().len() - 1];
        let new_values = Projection::new(self.compared.iter().zip(&self.compared));
        pair_off(unequal, |pairing| {
            let (record, is_added, word) = match pairing {
                Pairing::Old(old) => (old, false, REMOVED),
                Pairing::Both(old, _) => (old, false, CHANGED),
                Pairing::New(new) => (new, true, ADDED),
            };
            draft.load(record);
            if let Pairing::Both(_, new) = pairing {
                new_values.apply(new, &mut draft)?;
            }
            draft.set(change, Value::text(word))?;
            report.push(&number_pair(is_added.into(), record.number), draft.bytes())
        })?;
        report.finish()?.write_to(writer)
    }

    /// The live records of each table that have no equal in the other, by key.
    fn cancel_equals(&mut self, third: &Budget) -> Result<[Sorter; 2]> {
        let (mut key, mut payload) = (Vec::new(), Vec::new());
        let mut file = |record: Record, values: &[Column], sorter: &mut Sorter| {
            key.clear();
            self.keys.write(record, Blanks::AreValues, &mut key);
            write_key(values, record, Blanks::AreValues, &mut key);
            pack(record, &mut payload);
            sorter.push(&key, &payload)
        };
        let mut all = [(); 2].map(|()| Sorter::new(third));
        for (reader, sorter) in self.readers.iter_mut().zip(&mut all) {
            reader.for_each(|record| {
                if record.is_deleted() { Ok(()) } else { file(record, &self.compared, sorter) }
            })?;
        }
        let sixth = Budget { bytes: third.bytes / 2, ..third.clone() };
        let [mut old, mut new] = [(); 2].map(|()| Sorter::new(&sixth));
        pair_off(all, |pairing| match pairing {
            Pairing::Old(record) => file(record, &[], &mut old),
            Pairing::New(record) => file(record, &[], &mut new),
            Pairing::Both(..) => Ok(()),
        })?;
        Ok([old, new])
    }
}
