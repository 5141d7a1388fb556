//! `@GENERATE` and `@ORDER`: how many records are written, and which fields.

use super::{Compiler, Overrides};
use crate::fill::plan::{MOST_RECORDS, Records};
use crate::fill::script::Span;
use crate::table::{Decimal, Result};

impl Compiler<'_> {
    pub(super) fn generate(&mut self, mut params: Span, overrides: Overrides) -> Result<()> {
        let name = params.param();
        let table = self.table_named(name)?;
        let count = overrides.count.filter(|_| self.plan.first.is_none());
        self.plan.first.get_or_insert(table);
        let records = &mut self.plan.tables[table].records;
        match records {
            Records::Children(_) if params.is_empty() && count.is_none() => {}
            Records::Children(_) => {
                let warning = format!(
                    "the PF-KEY of {name} decides how many records it has, so the number is ignored"
                );
                self.script.log.report(params.error(warning));
            }
            Records::Counted(_) => {
                return Err(name.error(format!("{name} is generated twice; keep one @GENERATE")));
            }
            Records::Unstated => {
                *records = Records::Counted(count.unwrap_or(record_count(params, overrides.scale)?))
            }
        }
        Ok(())
    }

    pub(super) fn order(&mut self, mut params: Span) -> Result<()> {
        let table = self.table_named(params.param())?;
        let mut output = Vec::new();
        for name in
            params.given().ok_or_else(|| params.error("the fields are missing"))?.split(",;")
        {
            let field = self.field_of(table, name)?.field;
            if output.contains(&field) {
                return Err(name.error(format!(
                    "{name} is listed twice; a second field can copy it with EXPRESSION"
                )));
            }
            output.push(field);
        }
        self.plan.tables[table].output = output;
        Ok(())
    }
}

/// The number of a `@GENERATE`, scaled. A table that has records keeps one at least.
fn record_count(written: Span, scale: Option<Decimal>) -> Result<u64> {
    let count = written.as_number().filter(|&count| count <= MOST_RECORDS).ok_or_else(|| {
        written.error(format!("{written} is not a number of records from 0 to {MOST_RECORDS}"))
    })?;
    let Some(scale) = scale else { return Ok(count) };
    let scaled =
        scale.checked_mul(count.into()).and_then(|it| it.rescale(0)?.units().try_into().ok());
    scaled
        .filter(|&scaled| scaled <= MOST_RECORDS)
        .map(|scaled| count.min(1).max(scaled))
        .ok_or_else(|| {
            written
                .error(format!("--scale takes {written} past the limit of {MOST_RECORDS} records"))
        })
}
