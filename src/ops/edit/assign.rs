//! Cells computed by expressions.

use super::{Change, rewrite};
use crate::ops::expr::Expression;
use crate::table::{Column, Context, Draft, Record, Result};

/// Fields and their new values. Every expression sees the record as it was.
#[derive(Clone, Debug)]
pub struct Assignments(pub Vec<(Column, Expression)>);

impl Change for Assignments {
    fn apply(&mut self, record: Record, draft: &mut Draft) -> Result<()> {
        self.0.iter_mut().try_for_each(|(column, expression)| match expression.as_field() {
            // A copy also carries what no expression can hold: binary, null and invalid cells.
            Some(source) => draft.copy(column, source, record),
            None => {
                rewrite(draft, column, record, expression.evaluate(record).in_field(&column.name)?)
            }
        })
    }
}
