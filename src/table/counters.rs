//! Keeping the next value of each autoincrement field past those that its records have.

use super::{Block, Column, Counter, Record, Result, Schema, Value};

/// The autoincrement fields of a table, each with its counter as it now stands.
#[derive(Clone, Debug)]
pub struct Counters(Vec<(Column, Counter)>);

impl Counter {
    /// The next value. FoxPro may count up from below zero, and stops just past the largest integer.
    fn value(self) -> i64 {
        if self.next > 1 << 31 { (self.next as i32).into() } else { self.next.into() }
    }

    fn pass(&mut self, taken: i64) {
        if taken >= self.value() {
            self.next = taken.saturating_add(self.step.max(1).into()).min(1 << 31) as u32;
        }
    }
}

impl Counters {
    /// Those of `schema`, as its header has them.
    pub fn of(schema: &Schema) -> Self {
        Self(schema.columns().iter().filter_map(|it| Some((it.clone(), it.counter?))).collect())
    }

    /// Each field with its counter.
    pub fn iter(&self) -> impl Iterator<Item = &(Column, Counter)> {
        self.0.iter()
    }

    /// The value for a new record in the field at `index`, if that counts.
    pub fn next_value(&self, index: usize) -> Option<Value<'static>> {
        let (_, counter) = self.iter().find(|(column, _)| column.index() == index)?;
        Some(Value::decimal(counter.value()))
    }

    /// Moves each counter past the record's value.
    pub fn pass(&mut self, record: Record) {
        for (column, counter) in &mut self.0 {
            if let Value::Number(number) = column.quiet_value(record)
                && let Some(taken) =
                    number.to_decimal().and_then(|it| it.to_integer()?.try_into().ok())
            {
                counter.pass(taken);
            }
        }
    }

    /// The same for a block of records.
    pub fn pass_all(&mut self, block: Block) {
        if !self.0.is_empty() {
            block.records().for_each(|record| self.pass(record));
        }
    }

    /// `schema` with the counters as they now stand, for its header.
    pub fn stated_in(&self, schema: &Schema) -> Result<Schema> {
        let mut fields = schema.fields();
        self.iter().for_each(|(column, counter)| fields[column.index()].counter = Some(*counter));
        Schema::in_dialect(fields, schema.encoding(), schema.dialect(), schema.origin().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counter_only_goes_up_and_by_its_step() {
        let mut counter = Counter { next: -5i32 as u32, step: 3 };
        let after = [-9, -5, 7, 9, i32::MAX.into()].map(|taken| {
            counter.pass(taken);
            counter.value()
        });
        assert_eq!(after, [-5, -2, 10, 10, 1 << 31]);
    }
}
