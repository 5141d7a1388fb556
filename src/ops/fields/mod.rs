//! Changing the fields of a table: which there are, their order, their names and their types.

mod alter;
mod groups;
mod lengthen;
mod pivot;
mod spread;

pub use alter::{Alteration, NewType, alter};
pub use lengthen::{Unpivot, explode};
pub use pivot::Pivot;
pub use spread::Spread;

use std::collections::HashSet;

use crate::stream::{Reader, Writer};
use crate::table::Caseless;
use crate::table::Dialect;
use crate::table::fit;
use crate::table::names::{CLASSIC_LENGTH, Namer, Naming};
use crate::table::{Column, Draft, Error, Field, Fit, Projection, Result, Schema, excerpt};

/// The most fields that may be made from records.
const MOST_MADE_FIELDS: usize = 100_000;

/// A field of the new table.
#[derive(Clone, Debug)]
struct Slot {
    field: Field,
    /// The old field whose cells it takes.
    source: Option<Column>,
    newly_named: bool,
}

impl Slot {
    fn unchanged(column: &Column) -> Self {
        Self { field: column.field().clone(), source: Some(column.clone()), newly_named: false }
    }

    /// A field whose cells come from no one old field.
    fn made(field: &Field) -> Self {
        Self { field: field.clone(), source: None, newly_named: true }
    }

    /// Only the original goes on counting, and keeps its ten-byte name.
    fn copy(column: &Column, name: String) -> Self {
        let field = Field { counter: None, ..column.renamed(name) };
        Self { field, source: Some(column.clone()), newly_named: true }
    }
}

/// The fields of a new table, each with the place that its cells come from.
#[derive(Clone, Debug)]
pub struct Reshape {
    schema: Schema,
    sources: Vec<Option<Column>>,
}

fn among(columns: &[&Column], column: &Column) -> bool {
    columns.iter().any(|other| other.index() == column.index())
}

fn without_repeats<'a>(columns: &[&'a Column]) -> Vec<&'a Column> {
    let mut seen = HashSet::new();
    columns.iter().copied().filter(|column| seen.insert(column.index())).collect()
}

/// The old fields without those `removed`, and `new` ones in front of the old field at `place`.
fn splice(old: &Schema, removed: &[&Column], place: usize, new: Vec<Slot>) -> Vec<Slot> {
    let removed: HashSet<_> = removed.iter().map(|column| column.index()).collect();
    let kept = |columns: &[Column]| -> Vec<_> {
        let kept = columns.iter().filter(|column| !removed.contains(&column.index()));
        kept.map(Slot::unchanged).collect()
    };
    let (before, after) = old.columns().split_at(place);
    [kept(before), new, kept(after)].concat()
}

impl Reshape {
    fn new(old: &Schema, slots: Vec<Slot>) -> Result<Self> {
        if slots.is_empty() {
            return Err(Error::usage("no field would be left, and a table needs one"));
        }
        check_names(&slots)?;
        let (fields, sources) = slots.into_iter().map(|slot| (slot.field, slot.source)).unzip();
        Ok(Self { schema: old.with_fields(fields)?, sources })
    }

    /// Only these fields, in this order.
    pub fn keep(old: &Schema, kept: &[&Column]) -> Result<Self> {
        Self::new(old, without_repeats(kept).into_iter().map(Slot::unchanged).collect())
    }

    /// All but these fields.
    pub fn drop(old: &Schema, dropped: &[&Column]) -> Result<Self> {
        Self::new(old, splice(old, dropped, 0, Vec::new()))
    }

    /// Blank fields after the first `place` old ones.
    pub fn add(old: &Schema, fields: &[Field], place: usize) -> Result<Self> {
        let blank = |field| Slot::made(&fit::able_to_be_blank(field));
        Self::new(old, splice(old, &[], place, fields.iter().map(blank).collect()))
    }

    /// Copies of fields after the first `place` old ones. One with no name given gets a number.
    pub fn copy(old: &Schema, copies: &[(&Column, Option<&str>)], place: usize) -> Result<Self> {
        let old_names = old.columns().iter().map(|column| column.name.as_str());
        let mut namer = namer(old, old_names.chain(copies.iter().filter_map(|copy| copy.1)));
        let copy = |&(column, name): &(&Column, Option<&str>)| {
            Slot::copy(column, name.map_or_else(|| namer.numbered(&column.name), str::to_owned))
        };
        Self::new(old, splice(old, &[], place, copies.iter().map(copy).collect()))
    }

    /// These fields, in this order, after the first `place` old ones.
    pub fn shift(old: &Schema, moved: &[&Column], place: usize) -> Result<Self> {
        let slots = without_repeats(moved).into_iter().map(Slot::unchanged).collect();
        Self::new(old, splice(old, moved, place, slots))
    }

    /// The structure of the new table.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// For each new field, the position of the old one that its cells come from.
    pub fn sources(&self) -> impl Iterator<Item = Option<usize>> {
        self.sources.iter().map(|source| source.as_ref().map(Column::index))
    }

    /// Each old field that gives cells, and the new one that takes them.
    fn pairs(&self) -> impl Iterator<Item = (&Column, &Column)> {
        let pairs = self.sources.iter().zip(self.schema.columns());
        pairs.filter_map(|(source, target)| Some((source.as_ref()?, target)))
    }

    /// Writes the records of the old table as records of the new one.
    pub fn write(&self, reader: &mut Reader, writer: &mut Writer, fit: Fit) -> Result<()> {
        let projection = Projection::with_flag(self.pairs());
        reader.transform(
            writer,
            || Draft::new(&self.schema, fit),
            |block, draft, out| projection.apply_to_block(block, &self.schema, draft, out),
        )
    }
}

/// A name that the old table had twice may stay so, but no new name may be taken already.
fn check_names(slots: &[Slot]) -> Result<()> {
    let (new, others): (Vec<_>, Vec<_>) = slots.iter().partition(|slot| slot.newly_named);
    let mut taken: HashSet<_> = others.iter().map(|slot| slot.field.name.caseless()).collect();
    for Slot { field: Field { name, .. }, .. } in new {
        if name.is_empty() || name.contains(char::is_control) {
            return Err(Error::usage(format!("{} cannot be the name of a field", excerpt(name))));
        } else if !taken.insert(name.caseless()) {
            return Err(Error::usage(format!(
                "there is a field {name} already; choose another name"
            )));
        }
    }
    Ok(())
}

/// Makes names for copies of fields that keep a table in its dialect.
fn namer<'a>(schema: &Schema, taken: impl Iterator<Item = &'a str>) -> Namer {
    let longest = match schema.dialect() {
        Dialect::Extended => 255,
        Dialect::Dbase7 => 32,
        _ => CLASSIC_LENGTH,
    };
    Naming { longest, ..Naming::USUAL }.avoiding(taken)
}
