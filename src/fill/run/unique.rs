//! Making `UNIQUE` and `@UNIQUE` true.
//!
//! Unless arithmetic shows that there are no repeats, all the values are made and sorted. The first
//! record with each keeps it. Each of the others tries seeds in place of its position until it has
//! a value of its own, and only the seed that worked is remembered.

use std::borrow::Cow;
use std::sync::Mutex;

use super::Generator;
use super::cells::Cells;
use super::ledger::{Hashes, Ledger};
use crate::fill::plan::{Constraint, Content, Field, FieldId};
use crate::fill::values::random::{self, Stream};
use crate::ops::sort::{Sorted, Sorter, numbered};
use crate::stream::parallel;
use crate::stream::spill::Budget;
use crate::table::{Error, Fit, Result, excerpt, notice};

const SORTING_BYTES: usize = 6 << 20;
/// The fewest and the most draws in a row that may find nothing new before the search ends.
const LEAST_PATIENCE: u64 = 1 << 12;
const MOST_PATIENCE: u64 = 1 << 21;
/// Between those, so many for each record. The last free value is then all but sure to be found.
const PATIENCE_A_RECORD: u64 = 20;

/// The seed of each record that was drawn again, if any was, and zero for the others.
pub type Redraws = Option<Mutex<Ledger>>;

/// Seeds that are being tried for one constraint, one for each record of a batch.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    constraint: usize,
    seeds: &'a [u64],
}

/// The seed of a record's try. It is no record's position.
fn seed(row: u64, attempt: u64) -> u64 {
    Stream::new(attempt).at(row).bits() | 1 << 63
}

fn sorter() -> Sorter {
    Sorter::new(&Budget { bytes: SORTING_BYTES, ..Budget::default() })
}

impl Constraint {
    /// Puts the hash of a record's values in `key`, and then the values. A blank is like no other
    /// value, so a record that has one has no key.
    fn key(&self, batch: &[Cells], index: usize, key: &mut Vec<u8>) -> Option<u64> {
        key.clear();
        key.extend([0; 8]);
        for &field in &self.fields {
            key.extend(Some(batch[field].get(index).trim_ascii()).filter(|it| !it.is_empty())?);
            // UTF-8 has no such byte.
            key.push(0xFF);
        }
        let hash = random::hash(&key[8..]);
        key[..8].copy_from_slice(&hash.to_be_bytes());
        Some(hash)
    }
}

impl Generator<'_> {
    /// Where the randomness of a field lies for each record: at its position, unless it was drawn again.
    pub(super) fn seeds<'r>(
        &self,
        id: FieldId,
        rows: &'r [u64],
        trial: Option<Trial<'r>>,
    ) -> Result<Cow<'r, [u64]>> {
        let Some(constraint) = self.plan.field(id).redrawn_for else { return Ok(rows.into()) };
        if let Some(trial) = trial.filter(|trial| trial.constraint == constraint) {
            return Ok(trial.seeds.into());
        }
        let Some(ledger) = self.settle(constraint)? else { return Ok(rows.into()) };
        let mut ledger = parallel::lock(ledger);
        rows.iter().map(|&row| Ok(ledger.get(row)?.max(row))).collect()
    }

    /// Makes a constraint true, the first time that it is asked to, or fails.
    pub(super) fn settle(&self, index: usize) -> Result<&Redraws> {
        let find = || {
            let constraint = &self.plan.constraints[index];
            let table = &self.plan.tables[constraint.table];
            let names: Vec<_> =
                constraint.fields.iter().map(|&it| &*table.fields[it].name).collect();
            self.find_redraws(index)
                .map_err(|error| error.in_field(&names.join(" with ")).in_file(&table.name))
        };
        self.redraws[index].get_or_init(find).as_ref().map_err(Error::clone)
    }

    fn find_redraws(&self, index: usize) -> Result<Redraws> {
        let constraint @ &Constraint { table, .. } = &self.plan.constraints[index];
        for &field in &constraint.fields {
            let is_alone = constraint.fields.len() == 1;
            match self.capacity(FieldId { table, field })? {
                Some(capacity) if capacity.values >= capacity.needed => return Ok(None),
                Some(capacity) if is_alone && capacity.is_exact => {
                    return Err(Error::data(format!(
                        "{} records cannot be unique with only {} values; widen the range, or make fewer records",
                        capacity.needed, capacity.values
                    )));
                }
                _ => {}
            }
        }
        if self.identifies_child(constraint)? {
            return Ok(None);
        }
        let records = self.count(table)?;
        let mut sorted = self.sorted_values(index, records)?;
        let (mut taken, mut repeats) = (Hashes::with_room_for(records)?, sorter());
        let mut previous = Vec::new();
        while let Some(item) = sorted.next_item()? {
            let (key, row) = item.key.split_at(item.key.len() - 8);
            if key == previous {
                repeats.push(row, &[])?;
            } else {
                taken.insert(numbered::split_number(key).0)?;
                key.clone_into(&mut previous);
            }
        }
        drop(sorted);
        let (mut repeats, mut ledger, mut rows) = (repeats.finish()?, None, Vec::new());
        let at_once = self.batch_len(table);
        loop {
            let next = repeats.next_item()?.map(|item| numbered::split_number(item.key).0);
            rows.extend(next);
            if rows.len() == at_once || next.is_none() && !rows.is_empty() {
                let ledger = match &mut ledger {
                    Some(ledger) => ledger,
                    none => none.insert(Ledger::new(records)?),
                };
                self.redraw(index, std::mem::take(&mut rows), &mut taken, ledger)?;
            }
            if next.is_none() {
                return Ok(ledger.map(Mutex::new));
            }
        }
    }

    /// Whether a constraint has a key of the parent, and a number if that may have several children.
    fn identifies_child(&self, constraint: &Constraint) -> Result<bool> {
        let table = &self.plan.tables[constraint.table];
        let mut fields = constraint.fields.iter().map(|&field| &table.fields[field]);
        let is_single = table.fanout().is_some_and(|fanout| fanout.most == 1);
        if !is_single && !fields.clone().any(Field::is_child_number) || self.fit != Fit::Exact {
            return Ok(false);
        }
        let Some(&Field { content: Content::Parent(key), .. }) =
            fields.find(|field| matches!(field.content, Content::Parent(_)))
        else {
            return Ok(false);
        };
        Ok(self.capacity(key)?.is_some_and(|capacity| capacity.values >= capacity.needed))
    }

    fn try_seeds(&self, index: usize, rows: &[u64], seeds: &[u64]) -> Result<Vec<Cells>> {
        let Constraint { table, fields, .. } = &self.plan.constraints[index];
        self.trial_batch(*table, rows, fields, Some(Trial { constraint: index, seeds }))
    }

    /// The key of each record as it is first drawn, followed by its position.
    fn sorted_values(&self, index: usize, records: u64) -> Result<Sorted> {
        let constraint = &self.plan.constraints[index];
        let (mut sorter, mut key, at_once) =
            (sorter(), Vec::new(), self.batch_len(constraint.table));
        for start in (0..records).step_by(at_once) {
            notice::progress("values compared", start, Some(records));
            let rows: Vec<_> = (start..records).take(at_once).collect();
            let batch = self.try_seeds(index, &rows, &rows)?;
            for (at, row) in rows.iter().enumerate() {
                if constraint.key(&batch, at, &mut key).is_some() {
                    key.extend(row.to_be_bytes());
                    sorter.push(&key, &[])?;
                }
            }
        }
        sorter.finish()
    }

    /// Finds a seed for each of the `waiting` records that gives values which are not yet `taken`.
    fn redraw(
        &self,
        index: usize,
        mut waiting: Vec<u64>,
        taken: &mut Hashes,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let constraint = &self.plan.constraints[index];
        let patience = (self.count(constraint.table)? * PATIENCE_A_RECORD)
            .clamp(LEAST_PATIENCE, MOST_PATIENCE);
        let (mut key, mut attempts, mut in_vain) = (Vec::new(), 0, 0);
        let at_once = self.batch_len(constraint.table);
        while let Some(&first) = waiting.first() {
            if !constraint.can_redraw || in_vain > patience {
                return Err(self.lasting_repeat(index, first, in_vain)?);
            }
            // The longer a search has gone on, the more tries go into one batch.
            let each = (at_once / waiting.len()).clamp(1, attempts + 1);
            let tries = || waiting.iter().flat_map(|&row| (0..each).map(move |at| (row, at)));
            let (rows, seeds): (Vec<_>, Vec<_>) =
                tries().map(|(row, at)| (row, seed(row, (attempts + at) as u64))).unzip();
            let batch = self.try_seeds(index, &rows, &seeds)?;
            let mut unlucky = Vec::new();
            'records: for (place, &row) in waiting.iter().enumerate() {
                for at in (place * each..).take(each) {
                    let hash = constraint.key(&batch, at, &mut key);
                    if hash.map_or(Ok(true), |hash| taken.insert(hash))? {
                        ledger.set(row, seeds[at])?;
                        in_vain = 0;
                        continue 'records;
                    }
                    in_vain += 1;
                }
                unlucky.push(row);
            }
            (waiting, attempts) = (unlucky, attempts + each);
        }
        Ok(())
    }

    /// The error for a record that could not be given values of its own in so many `draws`.
    fn lasting_repeat(&self, index: usize, row: u64, draws: u64) -> Result<Error> {
        let (constraint, batch) =
            (&self.plan.constraints[index], self.try_seeds(index, &[row], &[row])?);
        let values: Vec<_> = constraint
            .fields
            .iter()
            .map(|&field| excerpt(batch[field].get(0).trim_ascii()))
            .collect();
        let reason = match constraint.can_redraw {
            true => format!("{draws} more draws found nothing new; widen the range, or make fewer records"),
            false => "nothing that it is made from is free to be drawn again; add a counter or a random part".into(),
        };
        let message = format!(
            "{} cannot be unique: an earlier record has it, and {reason}",
            values.join(" with ")
        );
        Ok(Error::data(message).at_record(row + 1))
    }
}
