//! Taking sorted items key by key, for when hashing needs more memory than there is.

use super::{Item, Sorted, Sorter};
use crate::table::Result;

/// Sorted items, of which the next can be looked at before it is taken.
pub struct Queue {
    sorted: Sorted,
    ended: bool,
}

impl Queue {
    /// Ends the input of a sorter.
    pub fn new(sorter: Sorter) -> Result<Self> {
        let mut queue = Self { sorted: sorter.finish()?, ended: false };
        queue.advance()?;
        Ok(queue)
    }

    /// The next item.
    #[inline]
    pub fn front(&self) -> Option<Item<'_>> {
        (!self.ended).then(|| self.sorted.current())
    }

    /// Drops the next item.
    #[inline]
    pub fn advance(&mut self) -> Result<()> {
        self.ended = self.sorted.next_item()?.is_none();
        Ok(())
    }

    /// Takes items for as long as their keys are `wanted`.
    pub fn take_while(
        &mut self,
        wanted: impl Fn(&[u8]) -> bool,
        mut visit: impl FnMut(Item) -> Result<()>,
    ) -> Result<()> {
        while let Some(item) = self.front().filter(|item| wanted(item.key)) {
            visit(item)?;
            self.advance()?;
        }
        Ok(())
    }
}
