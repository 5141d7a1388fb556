//! The join of a table that does not fit in memory.
//!
//! The other table and the main table's keys are sorted and merged. That gives each main record its
//! group of matches, filed under the record's number; sorted by that, the groups meet the main
//! table as it is read again.

use super::groups::{GroupStore, third_of};
use super::layout::{Layout, Output};
use super::{JoinKind, Rules, note_if_deleted};
use crate::ops::keys::Blanks;
use crate::ops::sort::Queue;
use crate::ops::sort::numbered::{number_pair, pack, split_number, unpack};
use crate::ops::sort::{Item, Sorter};
use crate::stream::spill::Budget;
use crate::stream::{Reader, Sink};
use crate::table::{Record, Result};

/// The number under which records of the other table that matched nothing are filed.
const AFTER_ALL: u64 = u64::MAX;

/// What the merge finds, by the number of the main record.
struct Findings {
    rules: Rules,
    sorter: Sorter,
}

impl Findings {
    fn unmatched(&mut self, other: Record) -> Result<()> {
        if self.rules.kind != JoinKind::Full {
            return Ok(());
        }
        self.sorter.push(&number_pair(AFTER_ALL, other.number), other.bytes)
    }

    fn merge(&mut self, mut mains: Queue, mut others: Queue, store: &mut GroupStore) -> Result<()> {
        let most = match self.rules {
            Rules { kind, .. } if !kind.shows_other() => 0,
            Rules { first_only: true, .. } | Rules { kind: JoinKind::Update, .. } => 1,
            _ => u64::MAX,
        };
        let (mut key, mut group) = (Vec::new(), Vec::new());
        while let Some(main) = mains.front() {
            main.key.clone_into(&mut key);
            others
                .take_while(|other| *other < *key, |other| self.unmatched(unpack(other.payload)))?;
            let matches = store.collect(&mut others, &key, most, &mut group)?;
            let file_group = |main: Item| {
                let number = split_number(main.payload).0;
                if matches > 1 {
                    self.rules.note_choice(number);
                }
                if matches > 0 { self.sorter.push(&number_pair(number, 0), &group) } else { Ok(()) }
            };
            mains.take_while(|main| *main == *key, file_group)?;
        }
        let wanted = self.rules.kind == JoinKind::Full;
        others.take_while(|_| wanted, |other| self.unmatched(unpack(other.payload)))
    }
}

/// Writes the result of joining `main` with the carried records in `other`.
pub fn join(
    main: Reader,
    mut other: Reader,
    layout: &Layout,
    budget: &Budget,
    sink: &mut dyn Sink,
) -> Result<()> {
    let share = third_of(budget);
    let (mut mains, mut others) = (Sorter::new(&share), Sorter::new(&share));
    let mut findings = Findings { rules: layout.rules, sorter: Sorter::new(&share) };
    let (mut key, mut payload) = (Vec::new(), Vec::new());
    other.for_each(|record| {
        key.clear();
        if !(layout.rules.admits(record)
            && layout.carried.keys.write(record, Blanks::MatchNothing, &mut key))
        {
            return findings.unmatched(record);
        }
        pack(record, &mut payload);
        others.push(&key, &payload)
    })?;
    drop(other);
    let others = Queue::new(others)?;
    let main = main.first_pass(&budget.folder, |block| {
        for record in block.records() {
            key.clear();
            if layout.main_keys.write(record, Blanks::MatchNothing, &mut key) {
                mains.push(&key, &record.number.to_be_bytes())?;
            }
        }
        Ok(())
    })?;
    let mut store = GroupStore::new(&budget.folder)?;
    findings.merge(Queue::new(mains)?, others, &mut store)?;
    write_result(main, Queue::new(findings.sorter)?, &store, layout, sink)
}

fn write_result(
    mut main: Reader,
    mut findings: Queue,
    store: &GroupStore,
    layout: &Layout,
    sink: &mut dyn Sink,
) -> Result<()> {
    let mut output = Output::new(layout);
    main.for_each(|record| {
        note_if_deleted(record);
        let group = findings.front().filter(|item| split_number(item.key).0 == record.number);
        let matched = group.is_some();
        if let Some(group) = group {
            store.replay(group.payload, |other| {
                output.push(record, Some(other))?;
                output.flush_if_full(sink)
            })?;
            findings.advance()?;
        }
        if layout.rules.kind.keeps_alone(matched) {
            output.push(record, None)?;
        }
        output.flush_if_full(sink)
    })?;
    let write_unmatched = |Item { key, payload }: Item| {
        let number = split_number(split_number(key).1).0;
        output.push_other_alone(Record { bytes: payload, number })?;
        output.flush_if_full(sink)
    };
    findings.take_while(|key| split_number(key).0 == AFTER_ALL, write_unmatched)?;
    output.flush(sink)
}
