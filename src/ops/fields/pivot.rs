//! From a long table to a wide one: a record for each key, and a field for each name.

use std::collections::HashMap;
use std::path::PathBuf;

use super::groups::{Groups, Member};
use super::{MOST_MADE_FIELDS, Reshape, Slot, among, without_repeats};
use crate::ops::keys::{Blanks, write_key};
use crate::stream::spill::Budget;
use crate::stream::{Reader, Writer};
use crate::table::names::{Naming, cut};
use crate::table::{
    Column, Context, Draft, Error, Field, Fit, Projection, Record, Result, excerpt, fit, notice,
};

/// The bytes of a new name, with room left for a number.
const LONGEST_NAME: usize = 240;

/// The values of the field that names the new ones, in the order that they first come.
struct Headings {
    column: Column,
    places: HashMap<Vec<u8>, usize>,
    texts: Vec<String>,
    key: Vec<u8>,
}

impl Headings {
    /// The place of the record's heading, which is added if it is new.
    fn place(&mut self, record: Record) -> Result<usize> {
        self.key.clear();
        write_key(std::slice::from_ref(&self.column), record, Blanks::AreValues, &mut self.key);
        if let Some(&place) = self.places.get(&self.key) {
            return Ok(place);
        } else if self.texts.len() == MOST_MADE_FIELDS {
            let fault = format!(
                "it has more than {MOST_MADE_FIELDS} values, and each would be a field; is --names right?"
            );
            return Err(self.column.error(record, fault));
        }
        self.places.insert(self.key.clone(), self.texts.len());
        self.texts.push(self.column.value(record).to_string());
        Ok(self.texts.len() - 1)
    }

    /// A name for each heading. The first that cannot be its own text is reported.
    fn names(&self, keys: &[&Column]) -> Vec<String> {
        let plain = |text: &String| match cut(text.trim(), LONGEST_NAME) {
            "" => "blank".to_owned(),
            text => text.replace(char::is_control, "_"),
        };
        let mut names: Vec<_> = keys.iter().map(|key| key.name.clone()).collect();
        names.extend(self.texts.iter().map(plain));
        Naming::USUAL.rename_repeats(&mut names, keys.len());
        let names = names.split_off(keys.len());
        if let Some((text, name)) = self.texts.iter().zip(&names).find(|(text, name)| text != name)
        {
            let note = format!("the field for {} is called {name}", excerpt(text));
            notice::warn(Error::data(note).in_field(&self.column.name));
        }
        names
    }
}

/// A table that has been read, and whose wide form is known.
pub struct Pivot {
    /// The fields of the result: the keys, then one for each name.
    pub reshape: Reshape,
    groups: Groups,
    headings: Headings,
    values: Column,
    input_name: PathBuf,
}

impl Pivot {
    /// Reads the table. With no `keys`, every field but `names` and `values` is one.
    pub fn read(
        reader: &mut Reader,
        keys: &[&Column],
        [names, values]: [&Column; 2],
        budget: &Budget,
    ) -> Result<Self> {
        let old = reader.schema().clone();
        let keys = match keys {
            [] => old.columns().iter().filter(|column| !among(&[names, values], column)).collect(),
            keys => without_repeats(keys),
        };
        if among(&keys, names) {
            let fault = "a key cannot also give the names; leave it out of -k";
            return Err(Error::usage(fault).in_field(&names.name));
        }
        let (places, texts, key) = Default::default();
        let mut headings = Headings { column: names.clone(), places, texts, key };
        let note_heading = |record: Record| headings.place(record).map(drop);
        let groups = Groups::read(reader, &keys, Blanks::AreValues, budget, note_heading)?;
        let model = fit::able_to_be_blank(&Field { counter: None, ..values.field().clone() });
        let made = headings.names(&keys).into_iter().map(|name| Slot::made(&model.renamed(name)));
        let slots = keys.iter().copied().map(Slot::unchanged).chain(made).collect();
        let (values, input_name) = (values.clone(), reader.name().to_owned());
        Ok(Self { reshape: Reshape::new(&old, slots)?, groups, headings, values, input_name })
    }

    /// How many records the result has.
    pub fn count(&self) -> u64 {
        self.groups.count
    }

    /// Writes a record for each key. Two values for one cell are an error.
    pub fn write(mut self, writer: &mut Writer) -> Result<()> {
        let schema = self.reshape.schema();
        let made = &schema.columns()[schema.columns().len() - self.headings.texts.len()..];
        let keys = Projection::with_flag(self.reshape.pairs());
        let mut draft = Draft::new(schema, Fit::Exact);
        // The number of the record that has filled each cell.
        let (mut filled_by, mut is_begun) = (vec![None; made.len()], false);
        while let Some(Member { record, is_first }) = self.groups.next_member()? {
            if is_first {
                if std::mem::replace(&mut is_begun, true) {
                    writer.write(draft.bytes())?;
                }
                draft.clear();
                filled_by.fill(None);
                keys.apply(record, &mut draft).in_file(&self.input_name)?;
            }
            let place = self.headings.place(record)?;
            if let Some(earlier) = filled_by[place].replace(record.number) {
                let fault = format!(
                    "record {earlier} has this key and {} too; add a field to -k, or sum up first with dbstat --by",
                    excerpt(&self.headings.texts[place])
                );
                return Err(self.headings.column.error(record, fault).in_file(&self.input_name));
            }
            draft.copy(&made[place], &self.values, record).in_file(&self.input_name)?;
        }
        if is_begun { writer.write(draft.bytes()) } else { Ok(()) }
    }
}
