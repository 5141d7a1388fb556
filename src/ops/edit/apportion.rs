//! Percentages that add up to 100, by the method of largest remainders.
//!
//! Parts of 1, 1 and 4, with no decimals, deserve 16.7, 16.7 and 66.7. Rounded down they make 98.
//! The two points left go to the largest remainders, the earlier record first: 17, 17 and 66.
//!
//! A group may be larger than memory, so each step is a sort. A step that needs a fact about a
//! whole group finds it in an entry that the step before made to sort ahead of the members.

use crate::ops::sort::{Sorted, Sorter};
use crate::stream::spill::Budget;

use crate::table::notice::Once;
use crate::table::{Context, Decimal, Error, Number, Result};

/// A record and two numbers, whose meaning depends on the step.
#[derive(Clone, Copy, Debug, Default)]
struct Claim {
    /// 0 in the entry that heads a group.
    record: u64,
    numbers: [Decimal; 2],
}

impl Claim {
    const DECIMAL_LEN: usize = 17;
    const LEN: usize = 8 + 2 * Self::DECIMAL_LEN;

    fn new(record: u64, number: Decimal) -> Self {
        Self { record, numbers: [number, Decimal::ZERO] }
    }

    fn push(self, key: &[u8], sorter: &mut Sorter) -> Result<()> {
        let mut bytes = [0; Self::LEN];
        bytes[..8].copy_from_slice(&self.record.to_le_bytes());
        for (place, number) in bytes[8..].chunks_exact_mut(Self::DECIMAL_LEN).zip(self.numbers) {
            place[0] = number.scale();
            place[1..].copy_from_slice(&number.units().to_le_bytes());
        }
        sorter.push(key, &bytes)
    }

    fn read(bytes: &[u8]) -> Self {
        let number = |at: usize| {
            let units = bytes[at + 1..].first_chunk().copied().map_or(0, i128::from_le_bytes);
            Decimal::new(units, bytes[at])
        };
        let record = bytes.first_chunk().copied().map_or(0, u64::from_le_bytes);
        Self { record, numbers: [number(8), number(8 + Self::DECIMAL_LEN)] }
    }
}

fn next_entry(sorted: &mut Sorted) -> Result<Option<Claim>> {
    Ok(sorted.next_item()?.map(|item| Claim::read(item.payload)))
}

/// The output of a step: groups in the order that they are ended, each with its head first.
struct Groups {
    sorter: Sorter,
    ended: u64,
    key: Vec<u8>,
}

impl Groups {
    fn new(budget: &Budget) -> Self {
        Self { sorter: Sorter::new(budget), ended: 0, key: Vec::new() }
    }

    fn start_key(&mut self, is_member: bool) {
        self.key.clear();
        self.key.extend_from_slice(&(2 * self.ended + u64::from(is_member)).to_be_bytes());
    }

    /// Members come back by falling `rank`, and then in the order that they were added.
    fn add(&mut self, member: Claim, rank: Decimal) -> Result<()> {
        self.start_key(true);
        Number::Exact(rank).write_key(&mut self.key);
        self.key[8..].iter_mut().for_each(|byte| *byte = !*byte);
        member.push(&self.key, &mut self.sorter)
    }

    fn end(&mut self, fact: Decimal) -> Result<()> {
        self.start_key(false);
        self.ended += 1;
        Claim::new(0, fact).push(&self.key, &mut self.sorter)
    }
}

/// Takes the parts, in the order of their records.
pub struct Apportioner {
    parts: Sorter,
    /// For each of the two sorts that are under way at a time.
    budget: Budget,
    decimals: u8,
}

impl Apportioner {
    pub fn new(decimals: u8, budget: &Budget) -> Self {
        let budget = Budget { bytes: budget.bytes.div_ceil(2), folder: budget.folder.clone() };
        Self { parts: Sorter::new(&budget), budget, decimals }
    }

    /// A total is not zero. Either all parts have one or none has.
    pub fn push(
        &mut self,
        group: &[u8],
        record: u64,
        part: Decimal,
        total: Option<Decimal>,
    ) -> Result<()> {
        Claim { record, numbers: [part, total.unwrap_or_default()] }.push(group, &mut self.parts)
    }

    pub fn finish(self) -> Result<Shares> {
        let hundred = Decimal::new(100, 0).rescale(self.decimals).ok_or_else(too_long)?.units();
        let weights = weigh(self.parts.finish()?, &self.budget)?;
        let floors = round_down(weights, hundred, &self.budget)?;
        let mut sorted = hand_out(floors, self.decimals, &self.budget)?;
        Ok(Shares { next: next_entry(&mut sorted)?, sorted })
    }
}

/// Gives each part as it would be of the first total in its group, under the sum of them all.
fn weigh(mut parts: Sorted, budget: &Budget) -> Result<Sorted> {
    let (mut groups, mut key) = (Groups::new(budget), Vec::new());
    let (mut leader, mut sum) = (None, Decimal::ZERO);
    while let Some(item) = parts.next_item()? {
        let entry @ Claim { record, numbers: [part, total] } = Claim::read(item.payload);
        if let Some(leader) = leader.take_if(|_| item.key != key) {
            warn_if_far_from_total(leader, sum);
            groups.end(std::mem::take(&mut sum))?;
        }
        item.key.clone_into(&mut key);
        let first_total = leader.get_or_insert(entry).numbers[1];
        let rescaled = || part.to_f64() * first_total.to_f64() / total.to_f64();
        let weight =
            if total == first_total { Some(part) } else { Number::Double(rescaled()).to_decimal() };
        let weight = weight.ok_or_else(too_long).at_record(record)?;
        sum = sum.checked_add(weight).ok_or_else(too_long).at_record(record)?;
        groups.add(Claim::new(record, weight), Decimal::ZERO)?;
    }
    if let Some(leader) = leader {
        warn_if_far_from_total(leader, sum);
        groups.end(sum)?;
    }
    groups.sorter.finish()
}

fn warn_if_far_from_total(Claim { record, numbers: [_, total] }: Claim, sum: Decimal) {
    static SCALED: Once = Once::new();
    let percent = 100.0 * sum.to_f64() / total.to_f64();
    if total.units() != 0 && sum.units() != 0 && (percent - 100.0).abs() > 1.0 {
        let reason = format!("the parts of this group make {percent:.1}% of their total");
        SCALED.warn(|| Error::data(reason + "; such groups are scaled to 100").at_record(record));
    }
}

/// Gives each share in whole units, the largest remainder first, under the units left over.
fn round_down(mut weights: Sorted, hundred: i128, budget: &Budget) -> Result<Sorted> {
    let mut groups = Groups::new(budget);
    let mut next = next_entry(&mut weights)?;
    while let Some(Claim { numbers: [sum, _], .. }) = next {
        // Parts that add up to nothing cannot be made to add up to 100.
        let mut left = if sum.units() == 0 { 0 } else { hundred };
        next = next_entry(&mut weights)?;
        while let Some(Claim { record: record @ 1.., numbers: [weight, _] }) = next {
            if sum.units() != 0 {
                let (floor, remainder) =
                    divide(weight, hundred, sum).ok_or_else(too_long).at_record(record)?;
                left = left.saturating_sub(floor);
                groups.add(Claim::new(record, Decimal::new(floor, 0)), remainder)?;
            }
            next = next_entry(&mut weights)?;
        }
        groups.end(Decimal::new(left, 0))?;
    }
    groups.sorter.finish()
}

/// `weight * hundred / sum`, rounded down, and the remainder of that division.
fn divide(weight: Decimal, hundred: i128, sum: Decimal) -> Option<(i128, Decimal)> {
    let dividend =
        weight.rescale(sum.scale())?.units().checked_mul(hundred * sum.units().signum())?;
    let divisor = sum.units().checked_abs()?;
    Some((dividend.div_euclid(divisor), Decimal::new(dividend.rem_euclid(divisor), 0)))
}

/// Gives the finished percentages, by record.
fn hand_out(mut floors: Sorted, decimals: u8, budget: &Budget) -> Result<Sorted> {
    let (mut shares, mut left) = (Sorter::new(budget), 0);
    while let Some(Claim { record, numbers: [number, _] }) = next_entry(&mut floors)? {
        if record == 0 {
            left = number.units();
            continue;
        }
        let share = Decimal::new(number.units().saturating_add((left > 0).into()), decimals);
        left -= i128::from(left > 0);
        Claim::new(record, share).push(&record.to_be_bytes(), &mut shares)?;
    }
    shares.finish()
}

/// The percentages, to be asked for in the order of their records.
pub struct Shares {
    sorted: Sorted,
    next: Option<Claim>,
}

impl Shares {
    pub fn of(&mut self, record: u64) -> Result<Option<Decimal>> {
        let Some(entry) = self.next.filter(|entry| entry.record == record) else { return Ok(None) };
        self.next = next_entry(&mut self.sorted)?;
        Ok(Some(entry.numbers[0]))
    }
}

pub(super) fn too_long() -> Error {
    Error::data("the percentage needs more than 38 digits to work out")
}
