//! What a record takes from others: foreign keys, the records that they pick, and its children.

use super::Generator;
use super::batch::Job;
use super::cells::Cells;
use super::tally::{Measure, Tally};
use super::unique::Trial;
use crate::fill::plan::{Content, Draw, FieldId, Related, Test};
use crate::fill::values::number::{Digits, Notation};
use crate::table::{Decimal, Error, Result};

/// Cells of numbers, each a count of the last of so many decimal places.
fn number_cells(numbers: &[i128], decimals: u8) -> Result<Cells> {
    let notation = Notation { decimals, ..Notation::plain(Digits::DECIMAL) };
    let mut cells = Cells::new(numbers.len(), Related::TOTAL_SIZE);
    cells.edit(None, |index, slot| {
        notation.write(numbers[index], slot);
        Ok(())
    })?;
    Ok(cells)
}

impl<'a> Generator<'a> {
    /// The cells of an SF-KEY to `key`.
    pub(super) fn foreign(&self, job: Job, key: FieldId, draw: &Draw) -> Result<Cells> {
        let picks = self.picks(job.id, job.rows, job.trial)?;
        let mut cells = self.copies(key, &picks)?;
        if let Some(filled) = job.filled {
            cells.keep(|index| filled[index]);
        }
        if matches!(draw, Draw::Earlier(..)) {
            cells.keep(|index| picks[index] < job.rows[index]);
        }
        Ok(cells)
    }

    /// The position of the record that the foreign key `id` picks for each record at `rows`, filled
    /// or not. One that has no earlier record to pick gets one that is not earlier.
    fn picks(&self, id: FieldId, rows: &[u64], trial: Option<Trial>) -> Result<Vec<u64>> {
        let Content::Foreign(key, ref draw) = self.plan.field(id).content else {
            return self.parent_rows(id.table, rows);
        };
        let has_gaps = self.plan.field(key).form.extent.may_be_blank;
        let mut tally = has_gaps.then(|| self.tally(Measure::Values(key))).transpose()?;
        let span =
            tally.as_ref().map_or_else(|| self.count(key.table), |tally| Ok(tally.total()))?;
        if span == 0 {
            let (table, field) = (&self.plan.tables[key.table].name, &self.plan.field(key).name);
            return Err(Error::data(format!(
                "{table} has no value of {field} to refer to; give it some records"
            )));
        }
        let seeds = self.seeds(id, rows, trial)?;
        let picks = match draw {
            Draw::Earlier(distribution, stream) => {
                let pick = |(&row, &seed): (&u64, &u64)| {
                    let before = tally.as_mut().map_or(Ok(row), |tally| tally.before(row))?;
                    Ok(distribution.sampler(before.max(1))(stream.at(seed)))
                };
                rows.iter().zip(&*seeds).map(pick).collect::<Result<_>>()?
            }
            _ => self.draw(id, draw, span, rows, &seeds)?,
        };
        match tally {
            Some(mut tally) => tally.rows_of(&picks),
            None => Ok(picks),
        }
    }

    /// The cells of something beyond the record that an expression reads.
    pub(super) fn related(&self, job: Job, related: &Related) -> Result<Cells> {
        match *related {
            Related::Picked(ref path) => {
                let mut cells = self.at_end_of(path, job.rows, job.trial)?;
                let has_key = job.earlier[path[0].field].test(&Test::HasData, true);
                cells.keep(|index| has_key[index]);
                Ok(cells)
            }
            Related::Count(parent_key) => {
                let mut tally = self.children(parent_key.table)?;
                let count = |&row: &u64| {
                    let first = tally.before(row)?;
                    Ok(i128::from(tally.before(row + 1)? - first))
                };
                number_cells(&job.rows.iter().map(count).collect::<Result<Vec<_>>>()?, 0)
            }
            Related::Sum(id) => {
                number_cells(&self.sums(id, job.rows)?, self.plan.field(id).form.decimals)
            }
            Related::ChildNumber => {
                let mut tally = self.children(job.id.table)?;
                let parents = tally.rows_of(job.rows)?;
                let place =
                    |(row, parent): (&u64, u64)| Ok(i128::from(row + 1 - tally.before(parent)?));
                number_cells(
                    &job.rows.iter().zip(parents).map(place).collect::<Result<Vec<_>>>()?,
                    0,
                )
            }
        }
    }

    /// The last field of a path, in the records that its keys lead to from those at `rows`.
    fn at_end_of(&self, path: &[FieldId], rows: &[u64], trial: Option<Trial>) -> Result<Cells> {
        let rows = self.picks(path[0], rows, trial)?;
        let next = self.copies(path[1], &rows)?;
        if path.len() == 2 {
            return Ok(next);
        }
        let mut cells = self.at_end_of(&path[1..], &rows, None)?;
        let has_key = next.test(&Test::HasData, true);
        cells.keep(|index| has_key[index]);
        Ok(cells)
    }

    /// The running total of a child table's records over those of its parent.
    fn children(&'a self, table: usize) -> Result<Tally<'a>> {
        let fanout = self.plan.tables[table].fanout();
        let fanout = fanout.ok_or_else(|| Error::data("the table has no PF-KEY"))?;
        self.tally(Measure::Children(table, fanout))
    }

    /// The total of the field `id` over the children of each record at `rows`, in its last decimal place.
    fn sums(&self, id: FieldId, rows: &[u64]) -> Result<Vec<i128>> {
        let (mut tally, decimals) = (self.children(id.table)?, self.plan.field(id).form.decimals);
        let mut family = |&row: &u64| Ok(tally.before(row)?..tally.before(row + 1)?);
        let families = rows.iter().map(&mut family).collect::<Result<Vec<_>>>()?;
        let mut children = (families.into_iter().enumerate())
            .flat_map(|(parent, family)| family.map(move |child| (parent, child)));
        let (mut sums, at_once) = (vec![0i128; rows.len()], self.batch_len(id.table));
        loop {
            let (parents, some): (Vec<usize>, Vec<u64>) = children.by_ref().take(at_once).unzip();
            if some.is_empty() {
                return Ok(sums);
            }
            for (parent, cell) in parents.into_iter().zip(self.column(id, &some)?.iter()) {
                let number = Decimal::parse(cell.trim_ascii()).and_then(|it| it.rescale(decimals));
                sums[parent] = (sums[parent].checked_add(number.map_or(0, Decimal::units)))
                    .ok_or_else(|| Error::data("a sum is past the limit of 38 digits"))?;
            }
        }
    }
}
