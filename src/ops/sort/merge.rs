//! Merging sorted sequences. Of equal keys, the one from the earlier sequence comes first.

use super::Item;
use super::chunk::leading_word;
use crate::table::Result;

/// A place in a sorted sequence. It starts before the first item.
pub(super) trait Cursor {
    /// Moves to the next item, or returns false at the end.
    fn advance(&mut self) -> Result<bool>;
    fn item(&self) -> Item<'_>;
}

/// A cursor that has an item, with the start of its key at hand.
#[derive(Clone, Copy)]
struct Contender {
    leading: u128,
    cursor: usize,
}

pub(super) struct Merge<C> {
    cursors: Vec<C>,
    /// A binary heap with the least on top. The standard one cannot compare through `cursors`.
    heap: Vec<Contender>,
    started: bool,
}

impl<C: Cursor> Merge<C> {
    pub fn new(cursors: Vec<C>) -> Self {
        Self { cursors, heap: Vec::new(), started: false }
    }

    #[inline]
    fn step(&mut self, cursor: usize) -> Result<Option<Contender>> {
        let more = self.cursors[cursor].advance()?;
        Ok(more
            .then(|| Contender { leading: leading_word(self.cursors[cursor].item().key), cursor }))
    }

    #[inline]
    fn precedes(&self, left: Contender, right: Contender) -> bool {
        let whole =
            |contender: Contender| (self.cursors[contender.cursor].item().key, contender.cursor);
        if left.leading == right.leading {
            whole(left) < whole(right)
        } else {
            left.leading < right.leading
        }
    }

    #[inline]
    fn sift_down(&mut self, mut at: usize) {
        while let Some(&left) = self.heap.get(2 * at + 1) {
            let right_wins =
                self.heap.get(2 * at + 2).is_some_and(|&right| self.precedes(right, left));
            let child = 2 * at + 1 + usize::from(right_wins);
            if !self.precedes(self.heap[child], self.heap[at]) {
                return;
            }
            self.heap.swap(at, child);
            at = child;
        }
    }
}

impl<C: Cursor> Cursor for Merge<C> {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        if !std::mem::replace(&mut self.started, true) {
            for cursor in 0..self.cursors.len() {
                let first = self.step(cursor)?;
                self.heap.extend(first);
            }
            (0..self.heap.len()).rev().for_each(|at| self.sift_down(at));
        } else if let Some(top) = self.heap.first() {
            match self.step(top.cursor)? {
                Some(next) => self.heap[0] = next,
                None => _ = self.heap.swap_remove(0),
            }
            self.sift_down(0);
        }
        Ok(!self.heap.is_empty())
    }

    #[inline]
    fn item(&self) -> Item<'_> {
        self.cursors[self.heap[0].cursor].item()
    }
}
