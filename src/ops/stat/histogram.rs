//! Counting numbers in bins of one width, whose edges are multiples of that width.

use super::figures::{self, count_field};
use super::grouping::note_deleted;
use super::measure::{Measure, Reading};
use super::report::CountsOutput;
use super::statistic::Statistic;
use crate::stream::Reader;
use crate::stream::spill::Budget;
use crate::table::fit::Digits;
use crate::table::{
    BlockBuf, Column, Decimal, Draft, Error, Fit, Number, Record, Result, Schema, Value, excerpt,
};

/// The most bins that a histogram has.
pub const MOST_BINS: u32 = 100_000;
/// Decimals past these do not decide a bin, which leaves room for the digits before the point.
const FINEST_SCALE: u8 = 18;

/// How to choose the width of the bins.
#[derive(Clone, Copy, Debug)]
pub enum Bins {
    /// The least round width that takes no more bins than this, which is at least 2.
    AtMost(u32),
    /// This one, which is more than zero.
    Width(Decimal),
}

/// The cell's number, unless it counts as blank.
fn number(measure: &Measure, record: Record) -> Result<Option<Decimal>> {
    let number = match measure.read(record, &mut Vec::new()) {
        Reading::Units(units) => {
            return Ok(Some(Decimal::new(units.into(), measure.column.decimals)));
        }
        _ => match measure.value(record) {
            Some(Value::Number(number)) => number,
            _ => return Ok(None),
        },
    };
    let rounded = || {
        let mut text = Vec::new();
        number.write_fixed(FINEST_SCALE.into(), &mut text);
        Decimal::parse(text)
    };
    let short = number.to_decimal().filter(|exact| exact.scale() <= FINEST_SCALE);
    short.or_else(rounded).map(Some).ok_or_else(|| {
        let found = excerpt(Value::Number(number).to_string());
        let advice = "if it stands for no data, name it with --nodata";
        measure.column.error(record, format!("{found} is too large for a histogram; {advice}"))
    })
}

/// The bins from `first` times the width on.
struct Axis {
    width: Decimal,
    first: i128,
    len: usize,
}

/// How many whole widths lie between zero and `number`, rounding down.
fn steps(number: Decimal, width: Decimal) -> Option<i128> {
    let scale = number.scale().max(width.scale());
    number.rescale(scale)?.units().checked_div_euclid(width.rescale(scale)?.units())
}

impl Axis {
    fn spanning((least, greatest): (Decimal, Decimal), width: Decimal, most: u32) -> Option<Self> {
        let first = steps(least, width)?;
        let len = steps(greatest, width)?.checked_sub(first)?.checked_add(1)?;
        (len <= most.into()).then_some(Self { width, first, len: len as usize })
    }

    /// `scale` is that of the finest number, which no automatic width goes below.
    fn choose(range: (Decimal, Decimal), scale: u8, bins: Bins) -> Option<Self> {
        match bins {
            Bins::Width(width) => Self::spanning(range, width, MOST_BINS),
            Bins::AtMost(most) => (0..38)
                .flat_map(|exponent| [1, 2, 5].map(|digit| digit * 10i128.pow(exponent)))
                .find_map(|units| {
                    Self::spanning(range, Decimal::new(units, scale).trimmed(), most)
                }),
        }
    }

    fn bin_of(&self, number: Decimal) -> Option<usize> {
        steps(number, self.width)?.checked_sub(self.first)?.try_into().ok()
    }

    fn edges(&self) -> Option<Vec<Number<'static>>> {
        let edge = |bin: usize| {
            let units = self.first.checked_add(bin as i128)?.checked_mul(self.width.units())?;
            Some(Number::Exact(Decimal::new(units, self.width.scale())))
        };
        (0..=self.len).map(edge).collect()
    }
}

/// What reading the numbers once has shown.
#[derive(Default)]
struct Spread {
    range: Option<(Decimal, Decimal)>,
    scale: u8,
    blanks: u64,
}

impl Spread {
    fn note(&mut self, number: Option<Decimal>) {
        let Some(number) = number else { return self.blanks += 1 };
        let (least, greatest) = self.range.unwrap_or((number, number));
        self.range = Some((least.min(number), greatest.max(number)));
        self.scale = self.scale.max(number.scale());
    }
}

/// Writes a record for each bin of a numeric field, after one for its blanks if it has any.
pub fn write_histogram(
    reader: Reader,
    column: &Column,
    nodata: Option<Number>,
    bins: Bins,
    budget: &Budget,
    output: CountsOutput,
) -> Result<()> {
    let (measure, mut spread) = (Measure::new(column, nodata), Spread::default());
    let mut reader = reader.first_pass(&budget.folder, |block| {
        note_deleted(block);
        block
            .records()
            .try_for_each(|record| number(&measure, record).map(|found| spread.note(found)))
    })?;
    let Some(range @ (least, greatest)) = spread.range else {
        return write_bins(spread.blanks, &[], &[], budget, output);
    };
    let too_many = || {
        let fault = format!(
            "values from {least} to {greatest} are past the limit of {MOST_BINS} bins or 38 digits"
        );
        Error::data(fault + "; choose another --bin-width").in_field(&column.name)
    };
    let axis = Axis::choose(range, spread.scale, bins).ok_or_else(too_many)?;
    let mut counts = vec![0; axis.len];
    reader.for_each(|record| {
        if let Some(number) = number(&measure, record)? {
            *axis.bin_of(number).and_then(|bin| counts.get_mut(bin)).ok_or_else(too_many)? += 1;
        }
        Ok(())
    })?;
    write_bins(spread.blanks, &axis.edges().ok_or_else(too_many)?, &counts, budget, output)
}

fn write_bins(
    blanks: u64,
    edges: &[Number],
    counts: &[u64],
    budget: &Budget,
    output: CountsOutput,
) -> Result<()> {
    let text = &mut Vec::new();
    let extent = edges
        .iter()
        .fold(Digits::default(), |all, &edge| all.union(Digits::of_magnitude(edge, text)));
    let greatest = counts.iter().copied().fold(blanks, u64::max);
    let count = count_field(&Statistic::Count.name(), greatest);
    let schema = Schema::new(vec![
        extent.signed().field_or_text("LOW"),
        extent.signed().field_or_text("HIGH"),
        count,
    ])?;
    let mut draft = Draft::new(&schema, Fit::Exact);
    let blank_bin = (blanks > 0).then_some((&[][..], &blanks));
    let mut bins = BlockBuf::new(&schema);
    for (edges, &count) in blank_bin.into_iter().chain(edges.windows(2).zip(counts)) {
        for (&edge, column) in edges.iter().zip(schema.columns()) {
            figures::store(edge, extent.decimals, column, &mut draft, text)?;
        }
        draft.set(&schema.columns()[2], Value::decimal(count))?;
        bins.push(draft.bytes());
    }
    output.write(&schema, budget, |sink| sink.take(bins.block()))
}
