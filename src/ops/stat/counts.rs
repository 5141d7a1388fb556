//! Thesauri: the distinct values of some fields, in order, and how often each occurs.

use super::figures::count_field;
use super::grouping::Grouping;
use super::report::{CountsOutput, Row};
use super::statistic::Statistic;
use super::table::Group;
use crate::stream::spill::Budget;
use crate::stream::{Reader, Source};
use crate::table::fit;
use crate::table::{BlockBuf, Column, Draft, Family, Field, Fit, Kind, Result, Schema, Value};

/// Writes a record for each distinct value of `keys`.
pub fn write_counts(
    mut reader: Reader,
    keys: &[Column],
    budget: &Budget,
    output: CountsOutput,
) -> Result<()> {
    let grouping = Grouping::read(&mut reader, keys, &[], budget)?;
    let counts = count_field(&Statistic::Count.name(), grouping.records);
    let row = Row::new(grouping.key_schema(), [counts])?;
    let count = &row.schema.columns()[keys.len()];
    let describe = |group: Group, row: &mut Row, result: &mut BlockBuf| {
        row.start(group.key())?;
        row.draft.set(count, Value::decimal(group.size()))?;
        result.push(row.draft.bytes());
        Ok(())
    };
    let groups = grouping.into_ordered()?;
    output.write(&row.schema, budget, |sink| groups.write((&row.schema, 1), &row, describe, sink))
}

/// A table of `columns` alone, in which numbers are text, as they are written but without padding.
pub fn numbers_as_text(reader: Reader, columns: Vec<Column>) -> Result<Reader> {
    let field = |column: &Column| match column.kind {
        Kind::Numeric | Kind::Float => Field::text(&column.name, column.width),
        kind if kind.family() == Family::Number => {
            Field::text(&column.name, fit::printed_width(column).unwrap_or(column.width))
        }
        _ => column.field().clone(),
    };
    let schema = reader.schema().with_fields(columns.iter().map(field).collect())?;
    let (name, count, provenance) =
        (reader.name().to_owned(), reader.count(), reader.provenance().clone());
    let source = AsText {
        read: BlockBuf::new(reader.schema()),
        draft: Draft::new(&schema, Fit::Exact),
        schema: schema.clone(),
        reader,
        columns,
    };
    Ok(Reader::new(schema, count, provenance, Box::new(source)).named(name))
}

struct AsText {
    reader: Reader,
    read: BlockBuf,
    columns: Vec<Column>,
    schema: Schema,
    draft: Draft,
}

impl Source for AsText {
    fn fill(&mut self, block: &mut BlockBuf, _next: u64, limit: u64) -> Result<()> {
        self.reader.read_at_most(&mut self.read, limit)?;
        for record in self.read.block().records() {
            self.draft.clear();
            self.draft.set_deleted(record.is_deleted());
            for (from, to) in self.columns.iter().zip(self.schema.columns()) {
                if !matches!(from.kind, Kind::Numeric | Kind::Float) {
                    self.draft.copy(to, from, record)?;
                } else if !from.is_null(record) {
                    let written = from.stored(record).trim_ascii_start();
                    self.draft.bytes_mut()[to.range()][..written.len()].copy_from_slice(written);
                }
            }
            block.push(self.draft.bytes());
        }
        Ok(())
    }
}
