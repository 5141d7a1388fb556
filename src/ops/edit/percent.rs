//! A part as a percentage of a total.

use super::apportion::{Apportioner, Shares, too_long};
use super::{Cells, Change, Editor};
use crate::ops::keys::{self, Blanks};
use crate::stream::Writer;
use crate::table::{Class, Column, Context, Decimal, Error, Family, Record, Result, Value, notice};

/// The decimals of a percentage in a double that declares none.
const DOUBLE_DECIMALS: u8 = 10;
/// Those in a column that had no values to show any.
const UNTYPED_DECIMALS: u8 = 2;

/// Fills a field with percentages, each rounded to the field's decimals.
#[derive(Clone, Debug)]
pub struct Percentage {
    target: Column,
    part: Column,
    /// `None` for the sum of the parts of a group.
    total: Option<Column>,
    decimals: u8,
}

fn number(column: &Column, record: Record) -> Result<Option<Decimal>> {
    let Value::Number(number) = column.value(record) else { return Ok(None) };
    number.to_decimal().map(Some).ok_or_else(too_long).in_field(&column.name)
}

impl Percentage {
    /// `part` as a percentage of `total`, in `target`.
    pub fn new(target: &Column, part: &Column, total: Option<&Column>) -> Result<Self> {
        let mut columns = [target, part].into_iter().chain(total);
        if let Some(column) = columns.find(|it| it.kind.family() != Family::Number && !it.untyped) {
            let reason =
                format!("type {} is not a number; dbfield alter converts it", column.type_name());
            return Err(Error::usage(reason).in_field(&column.name));
        }
        let decimals = match (target.kind, target.decimals) {
            (kind, 0) if kind.class() == Class::Double => DOUBLE_DECIMALS,
            _ if target.untyped => UNTYPED_DECIMALS,
            (_, decimals) => decimals,
        };
        Ok(Self { target: target.clone(), part: part.clone(), total: total.cloned(), decimals })
    }

    /// The part and the total, unless one is blank or the total is zero.
    fn operands(&self, record: Record) -> Result<Option<(Decimal, Option<Decimal>)>> {
        let part = number(&self.part, record)?;
        let Some(total) = &self.total else { return Ok(part.map(|part| (part, None))) };
        let total = number(total, record)?.filter(|total| total.units() != 0);
        Ok(part.zip(total.map(Some)))
    }

    /// Edits the table so that the percentages of each group add up to exactly 100.
    pub fn apportion(self, mut editor: Editor, by: &[Column]) -> Result<Writer> {
        let budget = &editor.budget.clone();
        let (mut apportioner, mut group) = (Apportioner::new(self.decimals, budget), Vec::new());
        let mut enter = |record: Record| {
            if editor.selection.picks(record)?
                && let Some((part, total)) = self.operands(record)?
            {
                if record.is_deleted() {
                    notice::deleted_records("counted", record.number);
                }
                group.clear();
                keys::write_key(by, record, Blanks::AreValues, &mut group);
                apportioner.push(&group, record.number, part, total)?;
            }
            Ok(())
        };
        editor.reader = editor.reader.first_pass(&budget.folder, |block| {
            block.records().try_for_each(|record| {
                enter(record).map_err(|error: Error| error.at_record(record.number))
            })
        })?;
        let shares = apportioner.finish().in_file(editor.reader.name())?;
        editor.in_order(&mut Apportioned { target: self.target, shares })
    }
}

impl Change for Percentage {
    fn apply(&mut self, record: Record, cells: &mut Cells) -> Result<()> {
        let Some((part, Some(total))) = self.operands(record)? else {
            return cells.set(&self.target, Value::Blank);
        };
        let hundredfold = part.checked_mul(Decimal::new(100, 0));
        let percentage = hundredfold.and_then(|part| part.checked_div(total, self.decimals));
        cells.set(&self.target, Value::decimal(percentage.ok_or_else(too_long)?))
    }
}

struct Apportioned {
    target: Column,
    shares: Shares,
}

impl Change for Apportioned {
    fn apply(&mut self, record: Record, cells: &mut Cells) -> Result<()> {
        let share = self.shares.of(record.number)?;
        cells.set(&self.target, share.map_or(Value::Blank, Value::decimal))
    }
}
