//! Merging sorted sequences. Of equal keys, the one from the earlier sequence comes first.

use std::hint::select_unpredictable;

use super::Item;
use super::entry::SortEntry;
use crate::table::Result;

/// A place in a sorted sequence. It starts before the first item.
pub(super) trait Cursor {
    /// Moves to the next item, or returns false at the end.
    fn advance(&mut self) -> Result<bool>;
    fn item(&self) -> Item<'_>;
}

/// A tournament between the cursors, in which the least key wins. When the winner moves on, it plays
/// again only those that it beat on its way up.
pub(super) struct Merge<C> {
    cursors: Vec<C>,
    /// The winner, then the loser of each match. Match `n` is between the winners of `2n` and
    /// `2n + 1`, and the cursors count on from the last match. Empty before the first item.
    tree: Vec<SortEntry>,
}

impl<C: Cursor> Merge<C> {
    pub fn new(cursors: Vec<C>) -> Self {
        Self { cursors, tree: Vec::new() }
    }

    #[inline(always)]
    fn step(&mut self, position: usize) -> Result<SortEntry> {
        let cursor = &mut self.cursors[position];
        Ok(if cursor.advance()? {
            SortEntry::new(cursor.item().key, position)
        } else {
            SortEntry::LAST
        })
    }

    /// The winner and the loser.
    #[inline(always)]
    fn play(&self, left: SortEntry, right: SortEntry) -> (SortEntry, SortEntry) {
        let left_wins = if left.head() == right.head() && left.key_goes_on() {
            self.wins_tie(left.position(), right.position())
        } else {
            left < right
        };
        (select_unpredictable(left_wins, left, right), select_unpredictable(left_wins, right, left))
    }

    #[inline(never)]
    fn wins_tie(&self, left: usize, right: usize) -> bool {
        (self.cursors[left].item().key, left) < (self.cursors[right].item().key, right)
    }

    #[cold]
    fn start(&mut self) -> Result<()> {
        let count = self.cursors.len();
        let mut winners = vec![SortEntry::LAST; 2 * count.max(1)];
        for position in 0..count {
            winners[count + position] = self.step(position)?;
        }
        self.tree = vec![SortEntry::LAST; count.max(1)];
        for at in (1..count).rev() {
            (winners[at], self.tree[at]) = self.play(winners[2 * at], winners[2 * at + 1]);
        }
        self.tree[0] = winners[1];
        Ok(())
    }
}

impl<C: Cursor> Cursor for Merge<C> {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        match self.tree.first() {
            None => self.start()?,
            Some(&SortEntry::LAST) => {}
            Some(winner) => {
                let mut at = (self.cursors.len() + winner.position()) / 2;
                let mut winner = self.step(winner.position())?;
                while at > 0 {
                    (winner, self.tree[at]) = self.play(winner, self.tree[at]);
                    at /= 2;
                }
                self.tree[0] = winner;
            }
        }
        Ok(self.tree[0] != SortEntry::LAST)
    }

    #[inline]
    fn item(&self) -> Item<'_> {
        self.cursors[self.tree[0].position()].item()
    }
}
