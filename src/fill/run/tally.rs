//! Running totals over the records of a table, in bounded memory.
//!
//! To find the parent of order 1000, add up the orders of each customer until the total passes
//! 1000. One pass over the customers keeps the total at evenly spaced checkpoints, so that a search
//! only adds up from the nearest of them.

use std::ops::Range;

use super::{Generator, Lazy};
use crate::fill::plan::{Fanout, FieldId, Gate, MOST_RECORDS, Test};
use crate::fill::values::distribution::Distribution;
use crate::stream::parallel;
use crate::table::{Error, Result};

/// The checkpoints that all the tallies of a run share.
const ALL_CHECKPOINTS: usize = 1 << 20;
/// The fewest and the most records that are measured at once.
const SHORTEST_WINDOW: u64 = 16;
const LONGEST_WINDOW: u64 = 1024;
/// With fewer records, starting threads takes longer than adding up.
const WORTH_THREADS: u64 = 1 << 17;

/// What each record adds to the total.
#[derive(Clone, Copy)]
pub enum Measure<'a> {
    /// The records that it brings to this table.
    Children(usize, &'a Fanout),
    /// One, if it passes the field's percentage or condition.
    Passes(FieldId),
    /// One, if the field holds a value.
    Values(FieldId),
}

impl Measure<'_> {
    fn table(self) -> usize {
        match self {
            Self::Children(_, Fanout { key: field, .. }) => field.table,
            Self::Passes(field) | Self::Values(field) => field.table,
        }
    }
}

pub struct Checkpoints {
    records: u64,
    spacing: u64,
    /// The total before every multiple of the spacing, and then that of all the records.
    totals: Vec<u64>,
}

/// Looks up totals, quickly if the records come in order.
pub struct Tally<'a> {
    generator: &'a Generator<'a>,
    measure: Measure<'a>,
    checkpoints: &'a Checkpoints,
    /// The totals before some consecutive records, of which the first is at `start`.
    window: Vec<u64>,
    start: u64,
}

impl<'a> Generator<'a> {
    pub(super) fn tally(&'a self, measure: Measure<'a>) -> Result<Tally<'a>> {
        let lazy: &Lazy = match measure {
            Measure::Children(table, _) => &self.tables[table].children,
            Measure::Passes(field) => &self.state(field).passes,
            Measure::Values(field) => &self.state(field).values,
        };
        let checkpoints =
            lazy.get_or_init(|| self.survey(measure)).as_ref().map_err(Error::clone)?;
        Ok(Tally { generator: self, measure, checkpoints, window: vec![0], start: 0 })
    }

    fn survey(&self, measure: Measure) -> Result<Checkpoints> {
        let records = self.count(measure.table())?;
        let spacing = records.div_ceil(self.checkpoints_each()).max(1);
        let mut totals = vec![0u64; records.div_ceil(spacing) as usize + 1];
        let threads = if records < WORTH_THREADS { 1 } else { self.threads };
        let share = totals.len().div_ceil(threads);
        let add_up = |(part, sums): (usize, &mut [u64])| -> Result<()> {
            let first = (part * share) as u64 * spacing;
            let end = records.min(first + sums.len() as u64 * spacing);
            let (mut stretch, mut left) = (0, spacing);
            for start in (first..end).step_by(LONGEST_WINDOW as usize) {
                let mut amounts =
                    &self.amounts(measure, start..end.min(start + LONGEST_WINDOW))?[..];
                while let Some(some) = amounts
                    .split_off(..amounts.len().min(left as usize))
                    .filter(|some| !some.is_empty())
                {
                    sums[stretch] = sums[stretch].saturating_add(some.iter().sum());
                    left -= some.len() as u64;
                    (stretch, left) =
                        if left == 0 { (stretch + 1, spacing) } else { (stretch, left) };
                }
            }
            Ok(())
        };
        parallel::map(totals[1..].chunks_mut(share).enumerate(), add_up)
            .into_iter()
            .collect::<Result<()>>()?;
        (1..totals.len()).for_each(|at| totals[at] = totals[at].saturating_add(totals[at - 1]));
        match totals.last() > Some(&MOST_RECORDS) {
            true => {
                Err(Error::data(format!("a table is past the limit of {MOST_RECORDS} records")))
            }
            false => Ok(Checkpoints { records, spacing, totals }),
        }
    }

    fn checkpoints_each(&self) -> u64 {
        let fields = self.plan.tables.iter().flat_map(|table| &table.fields);
        let tallies = self.plan.tables.len()
            + 2 * fields.filter(|field| field.form.extent.may_be_blank).count();
        (ALL_CHECKPOINTS / tallies).max(1) as u64
    }

    /// What each of some consecutive records adds.
    fn amounts(&self, measure: Measure, rows: Range<u64>) -> Result<Vec<u64>> {
        let rows: Vec<_> = rows.collect();
        let mut amounts = match measure {
            Measure::Children(_, &Fanout { least, most, ref distribution, stream, .. }) => {
                let choices = u64::from(most - least) + 1;
                let (dice, least) = (rows.iter().map(|&row| stream.at(row)), u64::from(least));
                match distribution {
                    Distribution::Uniform => {
                        dice.map(|mut dice| least + dice.below(choices)).collect()
                    }
                    _ => dice.map(distribution.sampler(choices)).map(|more| least + more).collect(),
                }
            }
            _ => vec![1; rows.len()],
        };
        let mut keep = |gate: &Gate| -> Result<()> {
            let passes = match gate {
                Gate::Tested { field, test, wanted } => Some(self.test(
                    FieldId { table: measure.table(), field: *field },
                    &rows,
                    test,
                    *wanted,
                )?),
                _ => gate.passes(&rows, &[]),
            };
            amounts
                .iter_mut()
                .zip(passes.into_iter().flatten())
                .for_each(|(amount, passes)| *amount *= u64::from(passes));
            Ok(())
        };
        let has_value =
            |id: FieldId| Gate::Tested { field: id.field, test: Test::HasData, wanted: true };
        match measure {
            Measure::Passes(id) => keep(&self.plan.field(id).gate)?,
            Measure::Values(id) => keep(&has_value(id))?,
            Measure::Children(_, fanout) => {
                keep(&fanout.gate)?;
                if self.plan.field(fanout.key).form.extent.may_be_blank {
                    keep(&has_value(fanout.key))?;
                }
            }
        }
        Ok(amounts)
    }
}

impl Tally<'_> {
    pub fn total(&self) -> u64 {
        self.checkpoints.totals.last().copied().unwrap_or(0)
    }

    /// The last record that the window has a total for, and that total.
    fn window_end(&self) -> (u64, u64) {
        (self.start + self.window.len() as u64 - 1, self.window[self.window.len() - 1])
    }

    /// Moves the window to a checkpoint, unless it `is_behind` what is sought and is nearer.
    fn approach(&mut self, checkpoint: usize, is_behind: bool) {
        let row = checkpoint as u64 * self.checkpoints.spacing;
        if !is_behind || self.window_end().0 < row {
            self.start = row;
            self.window.clear();
            self.window.push(self.checkpoints.totals[checkpoint]);
        }
    }

    /// Moves the window on. It grows, since a search that goes far is likely to go further.
    fn advance(&mut self) -> Result<()> {
        let (start, mut total) = self.window_end();
        let len = (2 * self.window.len() as u64).clamp(SHORTEST_WINDOW, LONGEST_WINDOW);
        let end = self.checkpoints.records.min(start + len);
        self.start = start;
        self.window.clear();
        if self.checkpoints.spacing == 1 {
            self.window.extend(&self.checkpoints.totals[start as usize..=end as usize]);
            return Ok(());
        }
        let amounts = self.generator.amounts(self.measure, start..end)?;
        self.window.push(total);
        self.window.extend(amounts.iter().map(|amount| {
            total += amount;
            total
        }));
        Ok(())
    }

    /// The total of the records before `row`.
    pub fn before(&mut self, row: u64) -> Result<u64> {
        if row >= self.checkpoints.records {
            return Ok(self.total());
        }
        while !(self.start..=self.window_end().0).contains(&row) {
            self.approach((row / self.checkpoints.spacing) as usize, self.start <= row);
            self.advance()?;
        }
        Ok(self.window[(row - self.start) as usize])
    }

    /// For each unit of the total, counted from 0, the record that adds it.
    pub fn rows_of(&mut self, units: &[u64]) -> Result<Vec<u64>> {
        let mut rows = Vec::with_capacity(units.len());
        while let Some(&unit) = units.get(rows.len()) {
            while !(self.window[0]..self.window_end().1).contains(&unit) {
                let checkpoint =
                    self.checkpoints.totals.partition_point(|&total| total <= unit) - 1;
                self.approach(checkpoint, self.window[0] <= unit);
                self.advance()?;
            }
            let in_window = units[rows.len()..].iter().zip(unit..self.window_end().1);
            let run = in_window.take_while(|&(&wanted, next)| wanted == next).count();
            self.list_rows(unit..unit + run as u64, &mut rows);
        }
        Ok(rows)
    }

    /// Adds the records of consecutive units that lie in the window, with no branch that depends on them.
    fn list_rows(&self, units: Range<u64>, rows: &mut Vec<u64>) {
        let first = self.window.partition_point(|&total| total <= units.start);
        let done = rows.len();
        rows.resize(done + (units.end - units.start) as usize, 0);
        for total in self.window[first..].iter().take_while(|&&total| total < units.end) {
            rows[done + (total - units.start) as usize] += 1;
        }
        let mut row = self.start + first as u64 - 1;
        for steps in &mut rows[done..] {
            row += *steps;
            *steps = row;
        }
    }
}
