//! Taking sorted items key by key, for when hashing needs more memory than there is.

use crate::ops::sort::{Item, Sorted, Sorter};
use crate::table::Result;

/// Sorted items, of which the next can be looked at before it is taken.
pub struct Queue {
    sorted: Sorted,
    key: Vec<u8>,
    payload: Vec<u8>,
    ended: bool,
}

impl Queue {
    /// Ends the input of a sorter.
    pub fn new(sorter: Sorter) -> Result<Self> {
        let mut queue =
            Self { sorted: sorter.finish()?, key: Vec::new(), payload: Vec::new(), ended: false };
        queue.advance()?;
        Ok(queue)
    }

    /// The next item.
    #[inline]
    pub fn front(&self) -> Option<Item<'_>> {
        (!self.ended).then_some(Item { key: &self.key, payload: &self.payload })
    }

    /// Drops the next item.
    #[inline]
    pub fn advance(&mut self) -> Result<()> {
        match self.sorted.next_item()? {
            Some(Item { key, payload }) => {
                key.clone_into(&mut self.key);
                payload.clone_into(&mut self.payload);
            }
            None => self.ended = true,
        }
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
