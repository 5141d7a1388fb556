//! Evaluating an `EXPRESSION`.

use super::Generator;
use super::batch::Job;
use super::cells::{Cells, prefix_len};
use super::layout::Layout;
use crate::fill::plan::Formula;
use crate::fill::values::Slot;
use crate::fill::values::dates::{MOMENT_LEN, write_date, write_moment};
use crate::table::calendar::Time;
use crate::table::{Decimal, Record, Result, Value};

impl Generator<'_> {
    /// Adds the value of a formula to each cell.
    pub(super) fn compute(&self, job: Job, formula: &Formula, cells: &mut Cells) -> Result<()> {
        let Formula { inputs, related, schema, notation, .. } = formula;
        let (mut expression, mut records, mut text) =
            (formula.expression.clone(), Vec::new(), Vec::new());
        let related: Vec<_> =
            related.iter().map(|it| self.related(job, it)).collect::<Result<_>>()?;
        let read: Vec<_> =
            inputs.iter().map(|&field| &job.earlier[field]).chain(&related).collect();
        Layout::records(0..read.len(), schema).write(&read, job.rows.len(), &mut records);
        let has_time = notation.width == MOMENT_LEN;
        cells.edit(job.filled, |index, slot: &mut Slot| {
            let row = job.rows[index];
            let bytes = &records[index * schema.record_len()..][..schema.record_len()];
            match expression.evaluate(Record { bytes, number: row + 1 })? {
                Value::Number(number) => {
                    let rounded =
                        number.to_decimal().and_then(|exact| exact.rescale(notation.decimals));
                    if !formula.may_round && rounded.is_some() && rounded != number.to_decimal() {
                        self.warn_of_rounding(job.id, number, notation.decimals);
                    }
                    if !rounded.map(Decimal::units).is_some_and(|units| notation.write(units, slot))
                    {
                        self.overflow(job.id, row, notation.width)?;
                    }
                }
                Value::Logical(truth) => slot.push_byte(if truth { b'T' } else { b'F' }),
                Value::Date(date) if has_time => write_moment(date.into(), slot),
                Value::Date(date) => write_date(date, notation.width, slot),
                Value::DateTime(moment) if has_time => write_moment(moment, slot),
                Value::DateTime(moment) => {
                    if moment.time() != Time::MIN {
                        self.warn_of_lost_time(job.id);
                    }
                    write_date(moment.date(), notation.width, slot)
                }
                other => {
                    text.clear();
                    other.write(&mut text);
                    let (kept, lost) = text.split_at(prefix_len(&text, notation.width));
                    slot.push(kept);
                    if !lost.trim_ascii().is_empty() {
                        self.warn_of_cut(job.id);
                    }
                }
            }
            Ok(())
        })
    }
}
