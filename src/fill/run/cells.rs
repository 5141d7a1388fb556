//! The cells of one field, for a batch of records.

use crate::fill::plan::{Match, Test};
use crate::fill::script::fold_into;
use crate::fill::values::Slot;
use crate::table::{Decimal, Result};

/// Texts at even distances, each followed by spaces.
#[derive(Default)]
pub struct Cells {
    stride: usize,
    bytes: Vec<u8>,
    lens: Vec<u32>,
}

/// The length in bytes of the first `size` characters of UTF-8 text.
#[inline]
pub fn prefix_len(text: &[u8], size: usize) -> usize {
    if text.len() <= size {
        return text.len();
    }
    let mut starts = text.iter().enumerate().filter(|&(_, &byte)| byte & 0xC0 != 0x80);
    starts.nth(size).map_or(text.len(), |(at, _)| at)
}

/// Copies a cell over spaces. Short ones move as one word, with some of the spaces after them.
#[inline(always)]
pub fn put(out: &mut [u8], at: usize, (padded, len): (&[u8], usize)) {
    const WORD: usize = Slot::SLACK;
    out[at..at + WORD].copy_from_slice(&padded[..WORD]);
    if len > WORD {
        out[at..at + len].copy_from_slice(&padded[..len]);
    }
}

impl Slot<'_> {
    /// Keeps `size` characters of what follows `start`. Returns whether more than spaces was lost.
    #[inline]
    pub fn cut(&mut self, start: usize, size: usize) -> bool {
        let end = start + prefix_len(&self.bytes[start..self.len], size);
        let lost = &mut self.bytes[end..self.len];
        let matters = lost.iter().any(|&byte| byte != b' ');
        lost.fill(b' ');
        self.len = end;
        matters
    }
}

impl Cells {
    /// `count` empty cells of up to `room` bytes.
    pub fn new(count: usize, room: usize) -> Self {
        let stride = room + Slot::SLACK;
        Self { stride, bytes: vec![b' '; count * stride], lens: vec![0; count] }
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let (padded, len) = self.padded(index);
        &padded[..len]
    }

    /// The bytes from a cell on, of which at least [`Slot::SLACK`] after its text are spaces, and its length.
    #[inline]
    pub fn padded(&self, index: usize) -> (&[u8], usize) {
        (&self.bytes[index * self.stride..], self.lens[index] as usize)
    }

    /// Copies of the cells at these indices.
    pub fn gather(&self, indices: impl Iterator<Item = usize> + Clone) -> Self {
        let lens: Vec<_> = indices.clone().map(|index| self.lens[index]).collect();
        let mut bytes = vec![b' '; lens.len() * self.stride];
        for (room, index) in bytes.chunks_exact_mut(self.stride).zip(indices) {
            put(room, 0, self.padded(index));
        }
        Self { stride: self.stride, bytes, lens }
    }

    /// Adds cells that are of the same field.
    pub fn append(&mut self, more: &Self) {
        self.stride = more.stride;
        self.bytes.extend(&more.bytes);
        self.lens.extend(&more.lens);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.lens.len()).map(|index| self.get(index))
    }

    /// Lets `write` add to each cell that is `wanted`, or to all.
    #[inline]
    pub fn edit(
        &mut self,
        wanted: Option<&[bool]>,
        mut write: impl FnMut(usize, &mut Slot) -> Result<()>,
    ) -> Result<()> {
        for (index, (bytes, len)) in
            self.bytes.chunks_exact_mut(self.stride).zip(&mut self.lens).enumerate()
        {
            if wanted.is_none_or(|wanted| wanted[index]) {
                let mut slot = Slot { bytes, len: *len as usize };
                write(index, &mut slot)?;
                *len = slot.len as u32;
            }
        }
        Ok(())
    }

    /// Empties the cells that are not `wanted`.
    pub fn keep(&mut self, wanted: impl Fn(usize) -> bool) {
        for (index, len) in self.lens.iter_mut().enumerate().filter(|(index, _)| !wanted(*index)) {
            self.bytes[index * self.stride..][..std::mem::take(len) as usize].fill(b' ');
        }
    }

    /// Which cells give `wanted` when they are tested.
    pub fn test(&self, test: &Test, wanted: bool) -> Vec<bool> {
        let mut folded = String::new();
        let passes = |cell: &[u8]| match test {
            Test::HasData => cell.iter().any(|&byte| byte != b' '),
            Test::AnyOf(matches) => matches_any(cell.trim_ascii(), matches, &mut folded),
        };
        self.iter().map(passes).map(|passed| passed == wanted).collect()
    }
}

/// `folded` is working space.
fn matches_any(cell: &[u8], matches: &[Match], folded: &mut String) -> bool {
    let mut number = None;
    folded.clear();
    matches.iter().any(|candidate| {
        if matches!(candidate, Match::Loosely(_) | Match::Texts(..)) && folded.is_empty() {
            fold_into(std::str::from_utf8(cell).unwrap_or_default(), folded);
        }
        match candidate {
            Match::Exactly(text) => cell == text.as_bytes(),
            Match::Loosely(text) => folded == text,
            Match::Texts(first, last) => (first..=last).contains(&&*folded),
            Match::Counts(digits, least, most) => str::from_utf8(cell)
                .ok()
                .and_then(|text| digits.parse_signed(text))
                .is_some_and(|number| (*least..=*most).contains(&number)),
            Match::Numbers(least, most) => number
                .get_or_insert_with(|| Decimal::parse(cell))
                .is_some_and(|number| (*least..=*most).contains(&number)),
        }
    })
}
