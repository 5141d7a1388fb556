//! What all results share: the key fields first, the plainest dialect, and bars for counts.

use crate::stream::spill::{Budget, Spool};
use crate::stream::{Destination, Reader, Sink};
use crate::table::names::give_distinct_names;
use crate::table::{
    Class, Column, Dialect, Draft, Field, Fit, Projection, Record, Result, Schema, Value, fit,
};

/// The characters in the bar of the greatest count.
const LONGEST_BAR: usize = 40;

/// The same values in a field that dBASE III has, if there is one.
pub fn plain(column: &Column) -> Field {
    match column.kind.class() {
        Class::Integer | Class::Currency => fit::classic_type(column),
        _ => Field {
            nullable: column.nullable && !column.kind.has_blank(),
            ..column.field().clone()
        },
    }
}

/// The record of a result that is being made.
#[derive(Clone)]
pub struct Row {
    pub schema: Schema,
    pub draft: Draft,
    keys: Projection,
}

impl Row {
    /// A row of the fields of `keys` and then `figures`, which give way if their names are taken.
    pub fn new(keys: &Schema, figures: impl IntoIterator<Item = Field>) -> Result<Self> {
        let mut fields: Vec<_> = keys.columns().iter().map(plain).chain(figures).collect();
        give_distinct_names(&mut fields, 0);
        let parent = Some(keys).filter(|keys| keys.dialect() == Dialect::Dbase3);
        let schema = Schema::settle(fields, keys.encoding(), parent)?;
        Ok(Self {
            draft: Draft::new(&schema, Fit::Exact),
            keys: Projection::new(keys.columns().iter().zip(schema.columns())),
            schema,
        })
    }

    /// Makes it blank but for the key.
    #[inline]
    pub fn start(&mut self, key: Record) -> Result<()> {
        self.draft.clear();
        self.keys.apply(key, &mut self.draft)
    }
}

/// Where a table of counts goes.
pub struct CountsOutput {
    /// The place.
    pub destination: Destination,
    /// Whether a last field draws each count as a bar.
    pub bars: bool,
}

impl CountsOutput {
    /// Writes the records that `produce` makes, whose last field is the count.
    pub(super) fn write(
        self,
        schema: &Schema,
        budget: &Budget,
        produce: impl FnOnce(&mut dyn Sink) -> Result<()>,
    ) -> Result<()> {
        if !self.bars {
            let mut writer = self.destination.table(schema, None)?;
            produce(&mut writer)?;
            return writer.finish();
        }
        let (mut spool, mut greatest) = (Spool::new(schema, &budget.folder)?, 0.0);
        produce(&mut spool)?;
        let counted = spool.into_reader()?.first_pass(&budget.folder, |block| {
            greatest = block.records().map(|record| count(schema, record)).fold(greatest, f64::max);
            Ok(())
        })?;
        write_with_bars(counted, greatest, self.destination)
    }
}

fn count(schema: &Schema, record: Record) -> f64 {
    match schema.columns().last().map(|column| column.quiet_value(record)) {
        Some(Value::Number(count)) => count.to_f64(),
        _ => 0.0,
    }
}

fn write_with_bars(mut counted: Reader, greatest: f64, destination: Destination) -> Result<()> {
    let schema = counted.schema().clone();
    let mut row = Row::new(&schema, [Field::text("BAR", LONGEST_BAR)])?;
    let bar = row.schema.columns()[schema.columns().len()].clone();
    let mut writer = destination.table(&row.schema, counted.count())?;
    counted.for_each(|record| {
        // Rounding up keeps the smallest count in sight.
        let len = (count(&schema, record) * LONGEST_BAR as f64 / greatest).ceil() as usize;
        row.start(record)?;
        row.draft.set(&bar, Value::text(&[b'#'; LONGEST_BAR][..len.min(LONGEST_BAR)]))?;
        writer.write(row.draft.bytes())
    })?;
    writer.finish()
}
