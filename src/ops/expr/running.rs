//! Functions that remember the earlier records of a group.

use std::collections::VecDeque;

use super::arguments::Arguments;
use super::arithmetic;
use super::compare::unpadded;
use super::held::Held;
use crate::table::{Result, Value};

/// One of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Running {
    /// The value of so many records before.
    Lag(usize),
    /// The sum of the values so far.
    Sum,
    /// The latest value that was not blank.
    FillDown,
}

/// What one call keeps of one group: the values that it may yet give, the oldest first.
#[derive(Clone, Debug, Default)]
pub struct Memory(VecDeque<Held>);

impl Running {
    /// The most values that it remembers.
    pub fn depth(self) -> usize {
        if let Self::Lag(distance) = self { distance } else { 1 }
    }

    /// Takes the value of a group's next record, and leaves that record's answer in `result`.
    pub fn advance(self, Memory(kept): &mut Memory, value: Value, result: &mut Held) -> Result<()> {
        if let Self::Lag(distance) = self {
            result.set(value);
            kept.push_back(std::mem::take(result));
            if kept.len() > distance {
                *result = kept.pop_front().unwrap_or_default();
            }
            return Ok(());
        }
        if kept.is_empty() {
            *kept = VecDeque::from([Held::default()]);
        }
        let latest = &mut kept[0];
        if unpadded(value).is_blank() {
            result.set(latest.get());
            return Ok(());
        }
        if self == Self::Sum && !latest.is_unset() {
            let values = &[latest.get(), value, Value::Blank];
            result.set(arithmetic::add(Arguments { values, buffer: &mut Vec::new() })?);
        } else {
            result.set(value);
        }
        latest.set(result.get());
        Ok(())
    }
}
