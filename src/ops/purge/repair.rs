//! Going through a table for its faults.

use std::collections::BTreeMap;
use std::path::Path;

use super::Report;
use super::faults::{Fault, mend, mendable};
use crate::stream::{Destination, Reader, parallel};
use crate::table::{
    Block, BlockBuf, Column, Error, Kind, Number, Numeral, Record, Result, excerpt, notice,
};

/// The number in a mended cell, if it has an exponent.
fn with_exponent(cell: &[u8]) -> Option<Number<'_>> {
    let has_exponent = cell.iter().any(|byte| byte.eq_ignore_ascii_case(&b'e'));
    has_exponent.then(|| Numeral::parse(cell.trim_ascii())).flatten().map(Number::Written)
}

/// Replaces `digits` by the number as an N field has it. Returns whether that holds it exactly.
fn write_plainly(number: Number, column: &Column, digits: &mut Vec<u8>) -> bool {
    digits.clear();
    number.write_fixed(column.decimals.into(), digits);
    number.decimals_needed() <= column.decimals.into() && digits.len() <= column.width
}

/// The F fields in which no value seen so far needs its exponent.
struct NeedlessFloats {
    columns: Vec<Column>,
    cell: Vec<u8>,
    digits: Vec<u8>,
}

impl NeedlessFloats {
    fn of(reader: &Reader) -> Self {
        let floats = reader.schema().columns().iter().filter(|column| column.kind == Kind::Float);
        Self { columns: floats.cloned().collect(), cell: Vec::new(), digits: Vec::new() }
    }

    fn see(&mut self, record: Record) {
        self.columns.retain(|column| {
            column.stored(record).clone_into(&mut self.cell);
            mend(column, record, &mut self.cell, drop);
            with_exponent(&self.cell)
                .is_none_or(|number| write_plainly(number, column, &mut self.digits))
        });
    }
}

/// Lists the faults of a table.
pub fn check(mut reader: Reader, report: &mut Report) -> Result<()> {
    let (schema, mut floats) = (reader.schema().clone(), NeedlessFloats::of(&reader));
    let (columns, mut mended, mut faults) = (mendable(&schema), Vec::new(), Vec::new());
    reader.provenance().miscount.iter().try_for_each(|miscount| report.add_miscount(miscount))?;
    reader.for_each(|record| {
        floats.see(record);
        record.bytes[..schema.record_len()].clone_into(&mut mended);
        for column in &columns {
            mend(column, record, &mut mended[column.range()], |fault| faults.push((column, fault)));
        }
        faults.drain(..).try_for_each(|(column, fault)| {
            let stored = column.encoding().decode(column.stored(record));
            report.add(Some(record.number), &column.name, fault, stored.trim_matches(' '))
        })
    })?;
    for column in floats.columns {
        report.add(None, &column.name, Fault::FloatType, column.type_name())?;
    }
    match reader.provenance().surplus {
        0 => Ok(()),
        bytes => report.add(None, "", Fault::TrailingData, format!("{bytes} bytes")),
    }
}

/// Writes the table with its faults mended. One with F fields is read twice, by way of `folder` if
/// it is a pipe.
pub fn repair(mut reader: Reader, folder: &Path, destination: Destination) -> Result<()> {
    let (mut schema, mut floats) = (reader.schema().clone(), NeedlessFloats::of(&reader));
    if !floats.columns.is_empty() {
        reader = reader.first_pass(folder, |block| {
            block.records().for_each(|record| floats.see(record));
            Ok(())
        })?;
        let mut fields = schema.fields();
        floats.columns.iter().for_each(|column| fields[column.index()].kind = Kind::Numeric);
        schema = schema.with_fields(fields)?;
    }
    let mut writer = destination.table(&schema, reader.count())?;
    let (columns, mut losses) = (mendable(&schema), Losses::default());
    type State = (BlockBuf, Losses, Vec<u8>);
    let mend_block = |block: Block, (out, losses, digits): &mut State| {
        out.clear();
        out.extend(block);
        for (index, record) in block.records().enumerate() {
            let mended = &mut out.bytes_mut()[block.span(index)];
            for column in &columns {
                let mut discards = false;
                mend(column, record, &mut mended[column.range()], |fault| {
                    discards |= fault.discards(column.stored(record))
                });
                if discards {
                    losses.add(column, record);
                }
            }
            for column in &floats.columns {
                drop_exponent(column, &mut mended[column.range()], digits);
            }
        }
        Ok(())
    };
    let new_state = || (BlockBuf::new(&schema), Losses::default(), Vec::new());
    reader.in_parallel(parallel::threads(), new_state, mend_block, |(out, later, _)| {
        losses.append(later);
        writer.write_block(out.block())
    })?;
    writer.finish()?;
    losses.report(reader.name());
    Ok(())
}

/// The cells that a repair has blanked or cut, by the position of their field.
#[derive(Default)]
struct Losses(BTreeMap<usize, Loss>);

struct Loss {
    first: Error,
    cells: u64,
}

impl Losses {
    fn add(&mut self, column: &Column, record: Record) {
        let first = || {
            let stored = column.encoding().decode(column.stored(record));
            let what = format!("{} is blanked or cut", excerpt(stored.trim_matches(' ')));
            Loss { first: column.error(record, what), cells: 0 }
        };
        self.0.entry(column.index()).or_insert_with(first).cells += 1;
    }

    fn append(&mut self, later: &mut Self) {
        for (field, loss) in std::mem::take(&mut later.0) {
            let cells = loss.cells;
            self.0.entry(field).and_modify(|own| own.cells += cells).or_insert(loss);
        }
    }

    fn report(self, table: &Path) {
        for Loss { first, cells } in self.0.into_values() {
            let others = match cells - 1 {
                0 => String::new(),
                more => format!(", as are {more} more in this field"),
            };
            notice::warn(Error::data(format!("{first}{others}")).in_file(table));
        }
    }
}

fn drop_exponent(column: &Column, cell: &mut [u8], digits: &mut Vec<u8>) {
    if with_exponent(cell).is_some_and(|number| write_plainly(number, column, digits)) {
        let (padding, number) = cell.split_at_mut(column.width - digits.len());
        padding.fill(b' ');
        number.copy_from_slice(digits);
    }
}
