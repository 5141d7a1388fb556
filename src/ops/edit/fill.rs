//! Filling fields with a constant or a sequence.

use super::cells::store;
use super::{Cells, Change, Editor};
use crate::table::calendar::{self, DateTime};
use crate::table::{
    Column, Decimal, Draft, Error, Family, Projection, Record, Result, Value, excerpt,
};

/// One value for every record.
#[derive(Clone, Debug)]
pub struct Constant {
    columns: Vec<Column>,
    value: String,
    /// Where fields cannot grow, the value is converted once, and its cells are then copied.
    model: Draft,
    copying: Projection,
}

impl Constant {
    /// `value` in each of `columns`.
    pub fn new(editor: &Editor, columns: &[&Column], value: &str) -> Result<Self> {
        let mut model = Draft::new(editor.reader.schema(), editor.fit);
        if editor.streams() {
            columns.iter().try_for_each(|column| store(&mut model, column, Value::text(value)))?;
        }
        let copying = Projection::new(columns.iter().map(|&column| (column, column)));
        let columns = columns.iter().copied().cloned().collect();
        Ok(Self { columns, value: value.to_owned(), model, copying })
    }
}

impl Change for Constant {
    #[inline]
    fn apply(&mut self, record: Record, cells: &mut Cells) -> Result<()> {
        if let Cells::Draft(draft) = cells {
            return self.copying.apply(Record { bytes: self.model.bytes(), ..record }, draft);
        }
        self.columns.iter().try_for_each(|column| cells.set(column, Value::text(&self.value)))
    }
}

#[derive(Clone, Copy, Debug)]
enum Start {
    Number(Decimal),
    Moment(DateTime),
}

/// Numbers, or days, that go up or down by a step from one record to the next.
#[derive(Debug)]
pub struct Sequence {
    columns: Vec<Column>,
    start: Start,
    step: Decimal,
    steps_taken: u64,
    /// The length that zeros in front give the numbers in a text field.
    padded_len: usize,
    text: Vec<u8>,
}

impl Sequence {
    /// A sequence from `start`, a number or an ISO date.
    pub fn new(columns: &[&Column], start: &str, step: &str) -> Result<Self> {
        let refuse = |found: &str, wanted: &str| {
            Error::usage(format!("{} is not {wanted}, which --step needs", excerpt(found)))
        };
        let number = |text: &str| Decimal::parse(text.trim()).filter(|_| !text.contains(','));
        let in_dates = columns.iter().any(|column| column.kind.family() == Family::Date);
        let first = match number(start).filter(|_| !in_dates) {
            Some(number) => Start::Number(number),
            None => Start::Moment(calendar::parse_datetime(start.as_bytes()).ok_or_else(|| {
                refuse(start, if in_dates { "a date" } else { "a number or a date" })
            })?),
        };
        let step = match (first, number(step)) {
            (Start::Number(_), Some(step)) => step,
            (Start::Moment(_), Some(days)) if days.to_integer().is_some() => days,
            (Start::Number(_), _) => return Err(refuse(step, "a number")),
            (Start::Moment(_), _) => return Err(refuse(step, "a whole number of days")),
        };
        Ok(Self {
            columns: columns.iter().copied().cloned().collect(),
            start: first,
            step,
            steps_taken: 0,
            padded_len: if start.starts_with('0') { start.len() } else { 0 },
            text: Vec::new(),
        })
    }

    /// The type of its values. Numbers with zeros in front are text.
    pub fn family(&self) -> Family {
        match self.start {
            Start::Number(_) if self.padded_len > 1 => Family::Text,
            Start::Number(_) => Family::Number,
            Start::Moment(_) => Family::Date,
        }
    }

    fn current(&self) -> Option<Value<'static>> {
        let distance = self.step.checked_mul(self.steps_taken.into())?;
        match self.start {
            Start::Number(start) => start.checked_add(distance).map(Value::decimal),
            Start::Moment(start) => {
                let days = i64::try_from(distance.to_integer()?).ok()?;
                let moment = start.checked_add(jiff::Span::new().try_days(days).ok()?).ok()?;
                let is_day = moment.time() == calendar::Time::midnight();
                Some(if is_day { Value::Date(moment.date()) } else { Value::DateTime(moment) })
            }
        }
    }
}

impl Change for Sequence {
    fn apply(&mut self, _: Record, cells: &mut Cells) -> Result<()> {
        let beyond = || Error::data("the sequence goes past 38 digits or the year 9999");
        let value = self.current().ok_or_else(beyond)?;
        self.steps_taken += 1;
        for column in &self.columns {
            if self.padded_len == 0 || column.kind.family() != Family::Text {
                cells.set(column, value)?;
                continue;
            }
            self.text.clear();
            value.write(&mut self.text);
            let zeros = std::iter::repeat_n(b'0', self.padded_len.saturating_sub(self.text.len()));
            let after_sign = usize::from(self.text.starts_with(b"-"));
            self.text.splice(after_sign..after_sign, zeros);
            cells.set(column, Value::text(&self.text))?;
        }
        Ok(())
    }
}
