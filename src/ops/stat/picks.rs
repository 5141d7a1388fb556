//! Aggregates that keep one whole value of each group: the first, the last, and the extremes of an
//! expression that is not a number.

use std::cmp::Ordering;

use crate::ops::expr::{Aggregate, Held, compare};
use crate::table::Value;

/// The values that some aggregates have picked so far, by the number of the group.
#[derive(Clone, Debug)]
pub struct Picks<'a> {
    aggregates: &'a [Aggregate],
    values: Vec<Held>,
}

impl<'a> Picks<'a> {
    pub fn new(aggregates: &'a [Aggregate]) -> Self {
        Self { aggregates, values: Vec::new() }
    }

    /// The memory that a group may come to take, if a value takes up to `width` bytes.
    pub fn bytes_per_group(&self, width: usize) -> usize {
        self.aggregates.len() * (2 * size_of::<Held>() + 2 * width)
    }

    /// Keeps the first `groups`, adding empty ones if there are fewer.
    pub fn resize(&mut self, groups: usize) {
        self.values.resize_with(groups * self.aggregates.len(), Held::default);
    }

    /// Offers the next value of the group with this number, if there is one.
    #[inline]
    pub fn add(&mut self, group: usize, value: Value) {
        let values = self.values.get_mut(group * self.aggregates.len()..).unwrap_or_default();
        for (aggregate, held) in self.aggregates.iter().zip(values).filter(|_| !value.is_blank()) {
            let is_better = match aggregate {
                _ if held.is_unset() => true,
                Aggregate::Min => compare(value, held.get()) == Some(Ordering::Less),
                Aggregate::Max => compare(value, held.get()) == Some(Ordering::Greater),
                _ => *aggregate == Aggregate::Last,
            };
            if is_better {
                held.set(value);
            }
        }
    }

    pub fn get(&self, group: usize, aggregate: Aggregate) -> Option<&Held> {
        let index = self.aggregates.iter().position(|&known| known == aggregate)?;
        self.values.get(group * self.aggregates.len() + index)
    }
}
