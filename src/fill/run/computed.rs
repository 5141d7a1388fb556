//! Evaluating an `EXPRESSION`.

use super::Generator;
use super::batch::{Job, write_date};
use super::cells::{Cells, prefix_len};
use super::layout::Layout;
use crate::fill::plan::Formula;
use crate::fill::values::Slot;
use crate::table::{Decimal, Record, Result, Value};

impl Generator<'_> {
    /// Adds the value of a formula to each cell.
    pub(super) fn compute(&self, job: Job, formula: &Formula, cells: &mut Cells) -> Result<()> {
        let Formula { inputs, schema, notation, .. } = formula;
        let (mut expression, mut records, mut text) =
            (formula.expression.clone(), Vec::new(), Vec::new());
        Layout::records(inputs, schema).write(job.earlier, job.rows.len(), &mut records);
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
                Value::Date(date) => write_date(date, notation.width, slot),
                Value::DateTime(moment) => write_date(moment.date(), notation.width, slot),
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
