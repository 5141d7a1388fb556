//! Items in memory, and their sorting.
//!
//! An entry is one 128-bit word: the first 12 bytes of a key, then the item's position. Sorting the
//! words orders the items by those bytes and, on a tie, by position, which makes the sort stable.
//! Where entries tie and their keys go on, they are loaded with the next 12 bytes and sorted again:
//! `warehouse-no-17` and `warehouse-no-09` tie on `warehouse-no`, then part on `-17` and `-09`.

use std::ops::Range;

use crate::kernel;
use crate::stream::{MappedRecords, parallel, spill};

const HEAD: usize = 12;
const POSITION_BITS: u32 = 28;
/// Smaller groups of ties are sorted by comparing their keys whole.
const SMALL_GROUP: usize = 16;
/// So are those that still tie this far in, which bounds the recursion.
const DEEPEST: usize = 20 * HEAD;
/// Fewer entries are not worth a thread.
const WORTH_A_THREAD: usize = 1 << 15;

/// From the top: 12 bytes of key, 4 bits for how many of them count (13 if more follow), the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

impl Entry {
    #[inline]
    fn new(key: &[u8], position: usize) -> Self {
        let len = key.len().min(HEAD + 1) as u128;
        Self(leading_word(key) >> 32 << 32 | len << POSITION_BITS | position as u128)
    }

    #[inline]
    fn position(self) -> usize {
        self.0 as usize & ((1 << POSITION_BITS) - 1)
    }

    #[inline]
    fn head(self) -> u128 {
        self.0 >> POSITION_BITS
    }

    #[inline]
    fn len(self) -> usize {
        self.head() as usize & 15
    }
}

/// The first 16 bytes of `key`, padded with zeros, as a number that orders as they do.
#[inline]
pub fn leading_word(key: &[u8]) -> u128 {
    // Overlapping loads cover every length from 4 without a call to copy them.
    let from_top = |word: u128, end: usize| word << (8 * (16 - end));
    match (
        key.first_chunk::<16>(),
        key.first_chunk::<8>().zip(key.last_chunk::<8>()),
        key.first_chunk::<4>().zip(key.last_chunk::<4>()),
    ) {
        (Some(whole), ..) => u128::from_be_bytes(*whole),
        (_, Some((first, last)), _) => {
            from_top(u64::from_be_bytes(*first).into(), 8)
                | from_top(u64::from_be_bytes(*last).into(), key.len())
        }
        (.., Some((first, last))) => {
            from_top(u32::from_be_bytes(*first).into(), 4)
                | from_top(u32::from_be_bytes(*last).into(), key.len())
        }
        _ => key
            .iter()
            .enumerate()
            .fold(0, |word, (index, &byte)| word | from_top(byte.into(), index + 1)),
    }
}

/// Byte strings end to end. While all have one length, no list of their ends is kept.
#[derive(Debug, Default)]
struct Strings {
    bytes: Vec<u8>,
    count: usize,
    common_len: usize,
    ends: Vec<usize>,
}

impl Strings {
    #[inline]
    fn span(&self, index: usize) -> Range<usize> {
        match self.ends.as_slice() {
            [] => index * self.common_len..(index + 1) * self.common_len,
            ends => index.checked_sub(1).map_or(0, |before| ends[before])..ends[index],
        }
    }

    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.span(index)]
    }

    /// Whether strings of `len` can follow with no list of ends. If not, the list now exists.
    #[inline]
    fn stays_even(&mut self, len: Option<usize>) -> bool {
        if self.count == 0 {
            self.common_len = len.unwrap_or(0);
        }
        let even = self.ends.is_empty() && len == Some(self.common_len);
        if !even && self.ends.is_empty() {
            self.ends.extend((1..=self.count).map(|count| count * self.common_len));
        }
        even
    }

    #[inline]
    fn push(&mut self, string: &[u8]) {
        if !string.is_empty() {
            self.bytes.extend_from_slice(string);
        }
        if !self.stays_even(Some(string.len())) {
            self.ends.push(self.bytes.len());
        }
        self.count += 1;
    }

    fn append(&mut self, other: &Self) {
        if other.count > 0 && !self.stays_even(other.ends.is_empty().then_some(other.common_len)) {
            let start = self.bytes.len();
            self.ends.extend((0..other.count).map(|index| start + other.span(index).end));
        }
        self.bytes.extend_from_slice(&other.bytes);
        self.count += other.count;
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
        self.count = 0;
    }
}

/// Items in the order that they came, until [`Chunk::sort`].
#[derive(Debug, Default)]
pub(super) struct Chunk {
    entries: Vec<Entry>,
    /// What keys have beyond their first 12 bytes.
    tails: Strings,
    payloads: Strings,
    /// Takes the place of payloads that were pushed empty.
    pub mapped: Option<MappedRecords>,
}

impl Chunk {
    pub const MOST_ITEMS: usize = 1 << POSITION_BITS;
    /// What an item takes beyond its bytes, as if both lists of ends were in use, since either can
    /// appear at any time.
    pub const OVERHEAD: usize = size_of::<Entry>() + 2 * size_of::<usize>();

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The memory in use.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.tails.bytes.len() + self.payloads.bytes.len() + self.len() * Self::OVERHEAD
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.tails.clear();
        self.payloads.clear();
    }

    /// Sets address space aside, in huge pages. Memory is used only as it fills.
    pub fn expect(&mut self, items: usize, key_bytes: usize, payload_bytes: usize) {
        fn reserve<T>(buffer: &mut Vec<T>, count: usize) {
            if spill::address_space_limit().is_none() && buffer.try_reserve_exact(count).is_ok() {
                kernel::prefer_huge_pages(buffer);
            }
        }
        reserve(&mut self.entries, items);
        for (strings, bytes) in [(&mut self.tails, key_bytes), (&mut self.payloads, payload_bytes)]
        {
            reserve(&mut strings.bytes, bytes);
            reserve(&mut strings.ends, items);
        }
    }

    #[inline]
    pub fn push(&mut self, key: &[u8], payload: &[u8]) {
        self.entries.push(Entry::new(key, self.len()));
        self.tails.push(key.get(HEAD..).unwrap_or_default());
        self.payloads.push(payload);
    }

    /// Adds all the items of an unsorted chunk.
    pub fn append(&mut self, other: &Self) {
        let start = self.len() as u128;
        self.entries.extend(other.entries.iter().map(|entry| Entry(entry.0 + start)));
        self.tails.append(&other.tails);
        self.payloads.append(&other.payloads);
    }

    /// Replaces `key` by that of the item at `rank`.
    #[inline]
    pub fn load_key(&self, rank: usize, key: &mut Vec<u8>) {
        let entry = self.entries[rank];
        key.clear();
        key.extend_from_slice(&entry.0.to_be_bytes());
        key.truncate(entry.len().min(HEAD));
        if entry.len() > HEAD {
            key.extend_from_slice(self.tails.get(entry.position()));
        }
    }

    /// The payload of the item at `rank`. Sorted items lie scattered, so a later one is fetched ahead.
    #[inline]
    pub fn payload(&self, rank: usize) -> &[u8] {
        if let Some(later) = self.entries.get(rank + 16) {
            let payload = self.payload_at(later.position());
            for byte in [payload.first(), payload.get(64), payload.last()].into_iter().flatten() {
                kernel::prefetch(byte);
            }
        }
        self.payload_at(self.entries[rank].position())
    }

    #[inline]
    fn payload_at(&self, position: usize) -> &[u8] {
        self.mapped
            .as_ref()
            .map_or_else(|| self.payloads.get(position), |records| records.get(position))
    }

    /// Whether the item at `rank` has the key of the one before it.
    #[inline]
    pub fn repeats_key(&self, rank: usize) -> bool {
        let Some(&[before, entry]) =
            rank.checked_sub(1).and_then(|before| self.entries[before..].first_chunk())
        else {
            return false;
        };
        before.head() == entry.head()
            && self.tails.get(before.position()) == self.tails.get(entry.position())
    }

    pub fn sort(&mut self) {
        let threads = if self.len() < WORTH_A_THREAD { 1 } else { parallel::threads() };
        sort_from(&mut self.entries, &self.tails, 0, threads);
    }
}

fn sort_words(entries: &mut [Entry], threads: usize) {
    if threads < 2
        || entries.len() < WORTH_A_THREAD
        || entries.is_sorted()
        || entries.is_sorted_by(|a, b| a > b)
    {
        return entries.sort_unstable();
    }
    let middle = entries.len() / threads * (threads / 2);
    entries.select_nth_unstable(middle);
    let (low, high) = entries.split_at_mut(middle);
    parallel::map([(low, threads / 2), (high, threads - threads / 2)], |(part, threads)| {
        sort_words(part, threads)
    });
}

/// Sorts entries that hold the bytes of their keys just before `depth` in their tails.
fn sort_from(entries: &mut [Entry], tails: &Strings, depth: usize, threads: usize) {
    sort_words(entries, threads);
    if tails.bytes.is_empty() {
        return;
    }
    let share = entries.len().div_ceil(threads);
    if threads < 2 || share < WORTH_A_THREAD {
        return break_all_ties(entries, tails, depth);
    }
    // Each thread takes a run of whole groups; a group that fills much of one share gets them all.
    let mut parts = Vec::new();
    let mut rest = entries;
    while let Some(last) = rest.get(share.min(rest.len()).wrapping_sub(1)).map(|entry| entry.head())
    {
        let group = rest.partition_point(|entry| entry.head() < last)
            ..rest.partition_point(|entry| entry.head() <= last);
        let (part, after) = rest.split_at_mut(group.end);
        rest = after;
        if group.len() >= share / 2 && part[group.start].len() > HEAD {
            break_ties(&mut part[group.start..], tails, depth, threads);
            parts.push(&mut part[..group.start]);
        } else {
            parts.push(part);
        }
    }
    parallel::map(parts, |part| break_all_ties(part, tails, depth));
}

fn break_all_ties(entries: &mut [Entry], tails: &Strings, depth: usize) {
    let groups = entries.chunk_by_mut(|a, b| a.head() == b.head());
    groups
        .filter(|group| group.len() > 1 && group[0].len() > HEAD)
        .for_each(|group| break_ties(group, tails, depth, 1));
}

/// Sorts entries whose keys agree up to `depth` in their tails, and leaves their heads as they were.
fn break_ties(group: &mut [Entry], tails: &Strings, depth: usize, threads: usize) {
    let rest =
        |entry: &Entry, depth: usize| tails.get(entry.position()).get(depth..).unwrap_or_default();
    if group.len() < SMALL_GROUP || depth >= DEEPEST {
        return group.sort_by(|a, b| rest(a, depth).cmp(rest(b, depth)));
    }
    // What all the keys share next is skipped, so that the next 12 bytes tell some apart.
    let mut shared = rest(&group[0], depth);
    for entry in group.iter() {
        let own = rest(entry, depth);
        if !own.starts_with(shared) {
            shared = &shared[..shared.iter().zip(own).take_while(|(a, b)| a == b).count()];
        }
        if shared.is_empty() {
            break;
        }
    }
    let (head, depth) = (group[0].head() << POSITION_BITS, depth + shared.len());
    group.iter_mut().for_each(|entry| *entry = Entry::new(rest(entry, depth), entry.position()));
    sort_from(group, tails, depth + HEAD, threads);
    group.iter_mut().for_each(|entry| *entry = Entry(head | entry.position() as u128));
}
