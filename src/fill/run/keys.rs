//! Warning of keys that repeat.
//!
//! A key that is one counter or one shuffle is judged by arithmetic. Others can repeat in too many
//! ways (digits that run together, cuts, expressions), so their first values are made and compared.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::Generator;
use super::tally::Measure;
use crate::fill::plan::{Content, Draw, FieldId, Gate, Piece, Shape};
use crate::fill::values::counter::Face;
use crate::table::{Error, Fit, Result};

/// The most values that are compared.
const MOST_COMPARED: u64 = 1 << 19;

impl Generator<'_> {
    /// Checks the keys of these tables, and of those that they refer to.
    pub(super) fn check_keys(&self, tables: &[usize]) -> Result<()> {
        let mut matters = vec![false; self.plan.tables.len()];
        tables.iter().for_each(|&table| matters[table] = true);
        for (table, fields) in self.plan.tables.iter().map(|table| &table.fields).enumerate().rev()
        {
            for field in fields {
                if let Content::Parent(key) | Content::Foreign(key, _) = field.content {
                    matters[key.table] |= matters[table];
                }
            }
        }
        for table in (0..matters.len()).filter(|&table| matters[table]) {
            self.count(table)?;
            for id in
                (0..self.plan.tables[table].fields.len()).map(|field| FieldId { table, field })
            {
                if let Some(warning) = self
                    .plan
                    .field(id)
                    .is_unique
                    .then(|| self.repetition(id))
                    .transpose()?
                    .flatten()
                {
                    self.log.report(self.locate(
                        Error::data(format!("{warning}; widen its range, or make fewer records")),
                        id,
                    ));
                }
            }
        }
        Ok(())
    }

    /// What to say of a field that should be unique, if it is not.
    fn repetition(&self, id: FieldId) -> Result<Option<String>> {
        let (field, records) = (self.plan.field(id), self.count(id.table)?);
        let needed = if matches!(field.gate, Gate::Open) {
            records
        } else {
            self.tally(Measure::Passes(id))?.total()
        };
        let varying: Vec<_> =
            field.content.pieces().iter().filter(|piece| !is_constant(piece)).collect();
        let mut distinct =
            varying.iter().map(|piece| self.distinct_values(id, piece)).max().unwrap_or(1);
        let is_simple = match varying.as_slice() {
            [
                Piece {
                    shape: Shape::Face(Face::Numbers(..)) | Shape::Words(..) | Shape::Day(..),
                    ..
                },
            ] => field.form.extent.longest <= field.form.size && self.fit == Fit::Exact,
            _ => false,
        };
        if is_simple && distinct >= needed {
            return Ok(None);
        } else if let Some(row) = self.first_repeat(id, records.min(MOST_COMPARED))? {
            return Ok(Some(format!("the key repeats, first in record {}", row + 1)));
        } else if let Content::Foreign(key, _) = field.content {
            distinct = self.count(key.table)?;
        }
        let is_unsure = records > MOST_COMPARED && distinct < needed;
        Ok(is_unsure.then(|| {
            format!(
                "the key may repeat, as only {distinct} of its {needed} values are sure to differ"
            )
        }))
    }

    /// For how many records a piece of the field `id` is sure to give a value of its own.
    fn distinct_values(&self, id: FieldId, piece: &Piece) -> u64 {
        match piece.draw {
            // Nothing is known of an expression, so nothing is said.
            Draw::Fixed(_) => u64::MAX,
            Draw::Unique(ref share) => share.combinations(piece.span),
            Draw::Sequence { times: 1 } => piece.span,
            Draw::Same { field, piece }
                if field.table == id.table && matches!(self.plan.field(field).gate, Gate::Open) =>
            {
                self.distinct_values(field, &self.plan.field(field).content.pieces()[piece])
            }
            Draw::Count { counter, index, .. } => {
                let moves = &self.plan.moves[counter];
                let own = || moves.iter().filter(|by| by.field.table == moves[index].field.table);
                let net = own().map(|by| i128::from(by.step)).sum::<i128>().unsigned_abs();
                let is_steady = net == own().map(|by| u128::from(by.step.unsigned_abs())).sum()
                    && moves[index].step != 0;
                if is_steady { (u128::from(piece.span) / net) as u64 } else { 1 }
            }
            _ => 1,
        }
    }

    /// The position of the first record that repeats an earlier value, among the first `count`.
    fn first_repeat(&self, id: FieldId, count: u64) -> Result<Option<u64>> {
        let (hasher, at_once) =
            (BuildHasherDefault::<DefaultHasher>::new(), self.batch_len(id.table));
        let mut seen = Vec::with_capacity(count as usize);
        for start in (0..count).step_by(at_once) {
            let rows: Vec<_> = (start..count).take(at_once).collect();
            let cells = self.column(id, &rows)?;
            let values = cells.iter().map(<[u8]>::trim_ascii).zip(rows);
            let may_be_empty = !matches!(self.plan.field(id).gate, Gate::Open);
            seen.extend(
                values
                    .filter(|(value, _)| !(may_be_empty && value.is_empty()))
                    .map(|(value, row)| (hasher.hash_one(value), row)),
            );
        }
        seen.sort_unstable();
        Ok(seen.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min())
    }
}

fn is_constant(piece: &Piece) -> bool {
    matches!((&piece.draw, &piece.shape), (Draw::Fixed(_), Shape::Face(_)))
}
