//! Making records from a plan.
//!
//! Work goes a field at a time over a batch of records, so that each inner loop does one thing.

mod batch;
mod cells;
mod circles;
mod computed;
mod database;
mod draws;
mod keys;
mod layout;
mod ledger;
mod output;
mod relations;
mod tally;
mod unique;

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use super::plan::{FieldId, Records, Table};
use super::{Log, Plan};
use crate::table::notice::Once;
use crate::table::{Error, Fit, Number, Result, Value};
use tally::{Checkpoints, Measure};

/// Makes the records of a plan's tables.
pub struct Generator<'a> {
    plan: &'a Plan,
    log: &'a Log,
    threads: usize,
    fit: Fit,
    tables: Vec<TableState>,
    /// For each constraint.
    redraws: Vec<OnceLock<Result<unique::Redraws>>>,
}

type Lazy = OnceLock<Result<Checkpoints>>;

/// What has been worked out or said about a table so far.
struct TableState {
    children: Lazy,
    fields: Vec<FieldState>,
}

#[derive(Default)]
struct FieldState {
    passes: Lazy,
    values: Lazy,
    was_cut: Once,
    was_rounded: Once,
    /// Whether it is a key that was found to repeat.
    repeats: AtomicBool,
}

impl<'a> Generator<'a> {
    /// Prepares to work in `threads` threads. `fit` says what to do with a number that is too wide.
    pub fn new(plan: &'a Plan, log: &'a Log, threads: usize, fit: Fit) -> Self {
        let state = |table: &Table| TableState {
            children: Lazy::new(),
            fields: table.fields.iter().map(|_| FieldState::default()).collect(),
        };
        let redraws = plan.constraints.iter().map(|_| OnceLock::new()).collect();
        Self { plan, log, threads, fit, tables: plan.tables.iter().map(state).collect(), redraws }
    }

    fn state(&self, id: FieldId) -> &FieldState {
        &self.tables[id.table].fields[id.field]
    }

    /// How many records a table has.
    fn count(&self, table: usize) -> Result<u64> {
        match &self.plan.tables[table].records {
            Records::Counted(count) => Ok(*count),
            Records::Children(fanout) => Ok(self.tally(Measure::Children(table, fanout))?.total()),
            Records::Unstated => {
                let name = &self.plan.tables[table].name;
                Err(Error::data(format!(
                    "nothing says how many records {name} has; give it a @GENERATE or a PF-KEY"
                )))
            }
        }
    }

    /// Names the table and field that an error is about.
    fn locate(&self, error: Error, id: FieldId) -> Error {
        error.in_field(&self.plan.field(id).name).in_file(&self.plan.tables[id.table].name)
    }

    /// Says once for each field that its values lose their ends.
    fn warn_of_cut(&self, id: FieldId) {
        if self.state(id).was_cut.is_first() {
            let cut = "values are cut to fit; a larger size would keep them whole";
            self.log.report(self.locate(Error::data(cut), id));
        }
    }

    /// Says once for each field that its results lose decimals.
    fn warn_of_rounding(&self, id: FieldId, number: Number, decimals: u8) {
        if self.state(id).was_rounded.is_first() {
            let rounded = format!(
                "results such as {} are rounded to {decimals} decimals; state the decimals after the expression, as in EXPRESSION;;\"...\";2",
                Value::Number(number)
            );
            self.log.report(self.locate(Error::data(rounded), id));
        }
    }

    /// Says once for each field that its moments become days.
    fn warn_of_lost_time(&self, id: FieldId) {
        if self.state(id).was_cut.is_first() {
            let lost = "results lose their time of day; a size of 19 and a TIMESTAMP to start from keep it, and date() drops it";
            self.log.report(self.locate(Error::data(lost), id));
        }
    }

    /// Deals with a number that has more digits than its size.
    #[cold]
    fn overflow(&self, id: FieldId, row: u64, size: usize) -> Result<()> {
        if self.fit == Fit::Truncate {
            self.warn_of_cut(id);
            return Ok(());
        }
        let advice = "make the size larger, or --truncate keeps the last digits";
        Err(Error::data(format!("the number does not fit a size of {size}; {advice}"))
            .at_record(row + 1))
    }
}
