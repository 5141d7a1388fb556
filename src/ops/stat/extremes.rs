//! The least and the greatest value of each group, for a field that is not a number.
//!
//! Both are kept as cells, in one array, and each with a word that ranks it. The ranks settle
//! nearly every comparison, and all cores work them out before their turn.

use std::cmp::Ordering;

use crate::ops::keys::write_ordered_key;
use crate::ops::sort::leading_word;
use crate::simd::prefetch;
use crate::table::{
    Column, Dialect, Draft, Family, Field, Fit, Origin, Projection, Record, Result, Schema, Text,
    Value, calendar,
};

/// One of the two extremes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Least,
    Greatest,
}

/// Values whose ranks differ are in the order of their ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(i64);

impl Rank {
    /// The extremes of a group with no values. No value has either rank.
    const NONE_YET: [Self; 2] = [Self(i64::MAX), Self(i64::MIN)];

    /// Text ranks by its first seven bytes in UTF-8, and dates and logicals exactly. `text` is working
    /// space.
    #[inline]
    pub fn of(value: Value, text: &mut Vec<u8>) -> Self {
        let start_of = |utf8: &[u8]| (leading_word(utf8) >> 72) as i64;
        Self(match value {
            Value::Text(Text { bytes, .. }) if start_of(bytes).to_be_bytes().is_ascii() => {
                start_of(bytes)
            }
            Value::Text(cell) => {
                text.clear();
                cell.write(text);
                start_of(text)
            }
            Value::Logical(truth) => truth.into(),
            Value::Date(date) => {
                (i64::from(date.year()) * 16 + i64::from(date.month())) * 32 + i64::from(date.day())
            }
            Value::DateTime(moment) => calendar::unix_milliseconds(moment),
            // Binary cells in a field of unknown type, which come after all text.
            _ => i64::MAX - 1,
        })
    }
}

/// The extremes of one field, by the number of the group.
#[derive(Clone, Debug)]
pub struct Extremes {
    source: Column,
    /// A table of that field alone, of which each group has two records.
    schema: Schema,
    projection: Projection,
    records: Vec<u8>,
    ranks: Vec<[Rank; 2]>,
    /// Whether values of one rank can differ.
    has_ties: bool,
    /// Working space.
    draft: Draft,
    keys: [Vec<u8>; 2],
}

impl Extremes {
    pub fn new(source: &Column) -> Result<Self> {
        // A spelling may be a long cell, and these records have one length.
        let fields = vec![Field { spelling_width: 0, ..source.field().clone() }];
        let schema =
            Schema::in_dialect(fields, source.encoding(), Dialect::Extended, Origin::default())?;
        Ok(Self {
            source: source.clone(),
            projection: Projection::new([(source, &schema.columns()[0])]),
            records: Vec::new(),
            ranks: Vec::new(),
            has_ties: source.kind.family() == Family::Text,
            draft: Draft::new(&schema, Fit::Exact),
            keys: Default::default(),
            schema,
        })
    }

    pub fn bytes_per_group(&self) -> usize {
        2 * (size_of::<Rank>() + self.schema.record_len())
    }

    /// Keeps the first `groups`, adding empty ones if there are fewer.
    pub fn resize(&mut self, groups: usize) {
        self.ranks.resize(groups, Rank::NONE_YET);
        self.records.resize(2 * groups * self.schema.record_len(), 0);
    }

    #[inline(always)]
    pub fn prefetch(&self, group: usize) {
        self.ranks.get(group).inspect(|ranks| prefetch(*ranks));
        self.records.get(self.place(group, End::Greatest).start).inspect(|byte| prefetch(*byte));
    }

    #[inline(always)]
    fn place(&self, group: usize, end: End) -> std::ops::Range<usize> {
        let (index, len) = (2 * group + end as usize, self.schema.record_len());
        index * len..(index + 1) * len
    }

    /// Takes the value of `record`, which has `rank`, if it is beyond the group's so far.
    #[inline(always)]
    pub fn add<'r>(
        &mut self,
        group: usize,
        rank: Rank,
        record: impl Fn() -> Record<'r>,
    ) -> Result<()> {
        let [least, greatest] = self.ranks[group];
        if rank < least || self.has_ties && rank == least {
            self.challenge(group, End::Least, rank, record())?;
        }
        if rank > greatest || self.has_ties && rank == greatest {
            self.challenge(group, End::Greatest, rank, record())?;
        }
        Ok(())
    }

    fn challenge(&mut self, group: usize, end: End, rank: Rank, record: Record) -> Result<()> {
        let (place, held_rank) = (self.place(group, end), &mut self.ranks[group][end as usize]);
        let beyond = if end == End::Least { Ordering::Less } else { Ordering::Greater };
        if std::mem::replace(held_rank, rank) == rank && self.compare(record, group, end) != beyond
        {
            return Ok(());
        }
        if self.projection.is_plain_copy() {
            self.projection.copy_bytes(record.bytes, &mut self.records[place]);
        } else {
            self.projection.apply(record, &mut self.draft)?;
            self.records[place].copy_from_slice(self.draft.bytes());
        }
        Ok(())
    }

    fn compare(&mut self, record: Record, group: usize, end: End) -> Ordering {
        let held = Record { bytes: &self.records[self.place(group, end)], number: 0 };
        let column = &self.schema.columns()[0];
        if self.source.is_self_contained() && self.source.stored(record) == column.stored(held) {
            return Ordering::Equal;
        }
        let values = [self.source.quiet_value(record), column.quiet_value(held)];
        if let [Value::Text(new), Value::Text(held)] = values
            && new.bytes.is_ascii()
            && held.bytes.is_ascii()
        {
            return new.bytes.cmp(held.bytes);
        }
        for (key, value) in self.keys.iter_mut().zip(values) {
            key.clear();
            write_ordered_key(value, key);
        }
        self.keys[0].cmp(&self.keys[1])
    }

    /// An extreme, if the group has any value.
    pub fn get(&self, group: usize, end: End) -> Option<Value<'_>> {
        let record = Record { bytes: &self.records[self.place(group, end)], number: 0 };
        (self.ranks[group] != Rank::NONE_YET).then(|| self.schema.columns()[0].quiet_value(record))
    }
}
