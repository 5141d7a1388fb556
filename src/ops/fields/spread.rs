//! Records that share a key become one, with a set of numbered fields for each of them.

use std::path::PathBuf;

use super::groups::{Groups, Member};
use super::{MOST_MADE_FIELDS, Reshape, Slot, among, namer, splice, without_repeats};
use crate::ops::keys::Blanks;
use crate::ops::sort::numbered::{pack, unpack};
use crate::stream::spill::Budget;
use crate::stream::{Reader, Writer};
use crate::table::fit;
use crate::table::names::Namer;
use crate::table::{Column, Context, Draft, Error, Fit, Projection, Record, Result, notice};

/// The records of a table, in groups.
pub struct Spread {
    /// The fields of the result.
    pub reshape: Reshape,
    /// How many records it has.
    pub groups: u64,
    members: Groups,
    /// The fields that are neither key nor spread.
    others: Vec<Column>,
    /// From a group's first record, the cells that appear once.
    shared: Projection,
    /// From each record of a group in turn, the cells that are spread.
    repeats: Vec<Projection>,
    input_name: PathBuf,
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
        if let Some(both) = keys.iter().find(|key| among(&spread, key)) {
            return Err(Error::usage("a key cannot be spread; leave it out of one list")
                .in_field(&both.name));
        }
        let members = Groups::read(reader, keys, Blanks::MatchNothing, budget, |_| Ok(()))?;
        let largest = members.largest;
        if largest.saturating_mul(spread.len()) > MOST_MADE_FIELDS {
            let fault = format!(
                "{largest} records share a key, which would pass the limit of {MOST_MADE_FIELDS} fields; is the key right?"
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
            groups: members.count,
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
        while let Some(Member { record, is_first }) = self.members.next_member()? {
            if is_first {
                if !first.is_empty() {
                    writer.write(draft.bytes())?;
                }
                pack(record, &mut first);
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
