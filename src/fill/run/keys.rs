//! Checking keys before a table is made, and warning of those that repeat.
//!
//! A key that is one counter or one shuffle is judged by arithmetic. Others can repeat in too many
//! ways (digits that run together, cuts, expressions), so their first values are made and compared.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::Ordering;

use super::Generator;
use super::tally::Measure;
use crate::fill::plan::{Content, Draw, Field, FieldId, Gate, Piece, Shape};
use crate::table::{Error, Fit, Result};

/// The most values that are compared.
const MOST_COMPARED: u64 = 1 << 19;

/// How far a field goes before a value may come again.
pub struct Capacity {
    pub values: u64,
    /// The records that it is filled in.
    pub needed: u64,
    /// Whether it has no more values than those.
    pub is_exact: bool,
}

impl Generator<'_> {
    /// Checks the keys and settles the constraints of these tables, and of those that they read.
    pub(super) fn check_keys(&self, tables: &[usize]) -> Result<()> {
        let (mut matters, mut waiting) = (vec![false; self.plan.tables.len()], tables.to_vec());
        while let Some(table) = waiting.pop() {
            if !std::mem::replace(&mut matters[table], true) {
                let read = self.plan.tables[table].fields.iter().flat_map(Field::related_fields);
                waiting.extend(read.map(|id| id.table));
            }
        }
        for table in (0..matters.len()).filter(|&table| matters[table]) {
            self.count(table)?;
            let constraints =
                || self.plan.constraints.iter().enumerate().filter(|(_, it)| it.table == table);
            constraints().try_for_each(|(index, _)| self.settle(index).map(drop))?;
            for id in
                (0..self.plan.tables[table].fields.len()).map(|field| FieldId { table, field })
            {
                let is_settled = || constraints().any(|(_, it)| it.fields == [id.field]);
                if self.plan.field(id).is_unique
                    && !is_settled()
                    && let Some(warning) = self.repetition(id)?
                {
                    let warning = format!("{warning}; widen its range, or make fewer records");
                    self.state(id).repeats.store(true, Ordering::Relaxed);
                    self.log.report(self.locate(Error::data(warning), id));
                }
            }
        }
        Ok(())
    }

    /// How many records have the field filled.
    fn filled(&self, id: FieldId) -> Result<u64> {
        match self.plan.field(id).gate {
            Gate::Open => self.count(id.table),
            _ => Ok(self.tally(Measure::Passes(id))?.total()),
        }
    }

    /// The capacity of a field, if arithmetic can tell it.
    pub(super) fn capacity(&self, id: FieldId) -> Result<Option<Capacity>> {
        let field = self.plan.field(id);
        let (values, is_exact) = match (field.distinct_piece(), &field.content) {
            _ if self.fit != Fit::Exact => return Ok(None),
            // An address is numbered by its position, whichever records are filled.
            (Some(Piece { shape: Shape::Lifelike(rule), .. }), _) => {
                let values = rule.distinct_values().unwrap_or(1);
                return Ok(Some(Capacity {
                    values,
                    needed: self.count(id.table)?,
                    is_exact: true,
                }));
            }
            // A redrawn field is no longer one shuffle.
            _ if field.redrawn_for.is_some() && field.content.key().is_none() => return Ok(None),
            (Some(piece), _) => {
                (self.distinct_values(id, piece), matches!(piece.draw, Draw::Unique(_)))
            }
            (None, &Content::Foreign(key, Draw::Unique(_))) => match self.capacity(key)? {
                Some(theirs) if theirs.values >= theirs.needed => (self.filled(key)?, true),
                _ => return Ok(None),
            },
            (None, _) => return Ok(None),
        };
        Ok(Some(Capacity { values, needed: self.filled(id)?, is_exact }))
    }

    /// What to say of a key that should be unique, if it is not.
    fn repetition(&self, id: FieldId) -> Result<Option<String>> {
        let (field, records, needed) =
            (self.plan.field(id), self.count(id.table)?, self.filled(id)?);
        let varying = field.varying_pieces();
        let distinct = varying.map(|piece| self.distinct_values(id, piece)).max().unwrap_or(1);
        if self.capacity(id)?.is_some() && distinct >= needed {
            return Ok(None);
        } else if let Some(row) = self.first_repeat(id, records.min(MOST_COMPARED))? {
            return Ok(Some(format!("the key repeats, first in record {}", row + 1)));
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
            Draw::Fixed(_) | Draw::Rising { .. } => u64::MAX,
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
            seen.extend(values.map(|(value, row)| (hasher.hash_one(value), row)));
        }
        seen.sort_unstable();
        Ok(seen.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min())
    }
}
