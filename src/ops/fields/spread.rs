//! Records that share a key become one, with a set of numbered fields for each of them.
//!
//! One sort brings each key's records together, which shows the size of the largest group. A second
//! puts the groups back in the order of their first records. Both spill, so any table will do.

use std::path::PathBuf;

use super::namer;
use super::{Reshape, Slot, splice, without_repeats};
use crate::ops::sort::numbered::{pack, unpack};
use crate::ops::sort::{Sorted, Sorter};
use crate::stream::spill::Budget;
use crate::stream::{Reader, Writer};
use crate::table::fit;
use crate::table::names::Namer;
use crate::table::{Column, Context, Draft, Error, Fit, Projection, Record, Result, notice};

/// The most fields that spreading may make.
const MOST_SPREAD_FIELDS: usize = 100_000;

/// The records of a table, in groups.
pub struct Spread {
    /// The fields of the result.
    pub reshape: Reshape,
    /// How many records it has.
    pub groups: u64,
    members: Sorted,
    /// The fields that are neither key nor spread.
    others: Vec<Column>,
    /// From a group's first record, the cells that appear once.
    shared: Projection,
    /// From each record of a group in turn, the cells that are spread.
    repeats: Vec<Projection>,
    input_name: PathBuf,
}

fn sort_by_key(reader: &mut Reader, keys: &[&Column], budget: &Budget) -> Result<Sorted> {
    let (mut sorter, mut key, mut payload) = (Sorter::new(budget), Vec::new(), Vec::new());
    reader.for_each(|record| {
        let number = record.number.to_be_bytes();
        key.clear();
        key.push(u8::from(record.is_deleted()));
        let mut blank = false;
        for value in keys.iter().map(|column| column.value(record)) {
            value.write_key(&mut key);
            blank |= value.is_blank();
        }
        // A blank matches no key, not even another blank.
        key.extend_from_slice(if blank { &number } else { &[] });
        pack(record, &mut payload);
        sorter.push(&key, &payload)
    })?;
    sorter.finish()
}

/// The records under the number of their group's first, the count of groups, and the largest size.
fn regroup(mut by_key: Sorted, budget: &Budget) -> Result<(Sorted, u64, usize)> {
    let (mut sorter, mut key) = (Sorter::new(budget), Vec::new());
    let (mut first, mut size, mut groups, mut largest) = (0, 0, 0, 1);
    while let Some(item) = by_key.next_item()? {
        if item.key != key {
            item.key.clone_into(&mut key);
            (first, size, groups) = (unpack(item.payload).number, 0, groups + 1);
        }
        size += 1;
        largest = largest.max(size);
        sorter.push(&first.to_be_bytes(), item.payload)?;
    }
    Ok((sorter.finish()?, groups, largest))
}

impl Spread {
    /// Reads the table. The fields that replace `spread` come after the first `place` old ones.
    pub fn read(
        reader: &mut Reader,
        keys: &[&Column],
        spread: &[&Column],
        place: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let (old, spread) = (reader.schema().clone(), without_repeats(spread));
        let among = |columns: &[&Column], column: &Column| {
            columns.iter().any(|other| other.index() == column.index())
        };
        if let Some(both) = keys.iter().find(|key| among(&spread, key)) {
            return Err(Error::usage("a key cannot be spread; leave it out of one list")
                .in_field(&both.name));
        }
        let half = Budget { bytes: budget.bytes / 2, ..budget.clone() };
        let (members, groups, largest) = regroup(sort_by_key(reader, keys, &half)?, &half)?;
        if largest.saturating_mul(spread.len()) > MOST_SPREAD_FIELDS {
            let fault = format!(
                "{largest} records share a key, which would pass the limit of {MOST_SPREAD_FIELDS} fields; is the key right?"
            );
            return Err(Error::data(fault).in_file(reader.name()));
        }
        let kept = || old.columns().iter().filter(|column| !among(&spread, column));
        let mut namer = namer(&old, kept().map(|column| column.name.as_str()));
        let mut slots = Vec::new();
        for (number, column) in
            (1..=largest).flat_map(|number| spread.iter().map(move |column| (number, column)))
        {
            let copy = Slot::copy(column, ending_in(&mut namer, &column.name, number));
            slots.push(Slot { field: fit::able_to_be_blank(&copy.field), ..copy });
        }
        let reshape = Reshape::new(&old, splice(&old, &spread, place, slots))?;
        let (repeated, once): (Vec<_>, Vec<_>) =
            reshape.pairs().partition(|(source, _)| among(&spread, source));
        Ok(Self {
            groups,
            members,
            others: kept().filter(|column| !among(keys, column)).cloned().collect(),
            shared: Projection::with_flag(once),
            repeats: repeated
                .chunks(spread.len().max(1))
                .map(|set| Projection::new(set.iter().copied()))
                .collect(),
            input_name: reader.name().to_owned(),
            reshape,
        })
    }

    /// Writes a record for each group.
    pub fn write(mut self, writer: &mut Writer) -> Result<()> {
        let mut draft = Draft::new(writer.schema(), Fit::Exact);
        let (mut first, mut repeats) = (Vec::new(), self.repeats.iter());
        while let Some(item) = self.members.next_item()? {
            let record = unpack(item.payload);
            if item.key == record.number.to_be_bytes() {
                if !first.is_empty() {
                    writer.write(draft.bytes())?;
                }
                item.payload.clone_into(&mut first);
                repeats = self.repeats.iter();
                draft.clear();
                self.shared.apply(record, &mut draft).in_file(&self.input_name)?;
            }
            // Each field is reported once.
            self.others.retain(|column| {
                let loss = lost_value(column, unpack(&first), record);
                loss.map(|loss| notice::warn(loss.in_file(&self.input_name))).is_none()
            });
            if let Some(repeat) = repeats.next() {
                repeat.apply(record, &mut draft).in_file(&self.input_name)?;
            }
        }
        if first.is_empty() { Ok(()) } else { writer.write(draft.bytes()) }
    }
}

fn lost_value(column: &Column, first: Record, later: Record) -> Option<Error> {
    if column.is_self_contained() && column.stored(first) == column.stored(later) {
        return None;
    }
    let [kept, value] = [first, later].map(|record| column.quiet_value(record));
    let [kept_key, key] = [kept, value].map(|value| {
        let mut key = Vec::new();
        value.write_key(&mut key);
        key
    });
    (key != kept_key && !value.is_blank()).then(|| {
        let fault = format!(
            "it differs from record {}, whose value is kept; spread this field too to keep both",
            first.number
        );
        column.error(later, fault)
    })
}

/// A name that ends in `number`. If it is taken, another number comes before that.
fn ending_in(namer: &mut Namer, stem: &str, number: usize) -> String {
    let others = (2u64..).map(|other| format!("{other}_{number}"));
    let mut suffixes = std::iter::once(format!("_{number}")).chain(others);
    suffixes.find_map(|suffix| namer.with_suffix(stem, &suffix)).unwrap_or_default()
}
