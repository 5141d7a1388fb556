//! Where blocks of records wait between the threads that make them and the one that reads them.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::stream::parallel::lock;
use crate::table::{BlockBuf, Result};

/// How many items of one chunk may wait. Short rows can make a great many wide records.
const MOST_WAITING: usize = 3;

pub(super) enum Item {
    Block(BlockBuf),
    EndOfChunk,
    EndOfText(Result<()>),
}

#[derive(Default)]
struct State {
    /// What has been made of each chunk that is in hand, in the order of the text.
    chunks: VecDeque<VecDeque<Item>>,
    /// The number of the first of them.
    first: usize,
    closed: bool,
}

/// The makers' methods wait for room, and return `None` once no more is wanted.
#[derive(Default)]
pub(super) struct Shelf {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shelf {
    fn when(&self, is_ready: &dyn Fn(&State) -> bool) -> Option<MutexGuard<'_, State>> {
        let waited =
            self.changed.wait_while(lock(&self.state), |state| !state.closed && !is_ready(state));
        Some(waited.unwrap_or_else(PoisonError::into_inner)).filter(|state| !state.closed)
    }

    /// Numbers the next chunk, once no more than `most_ahead` come before it.
    pub fn admit(&self, most_ahead: usize) -> Option<usize> {
        let mut state = self.when(&|state| state.chunks.len() <= most_ahead)?;
        state.chunks.push_back(VecDeque::new());
        Some(state.first + state.chunks.len() - 1)
    }

    pub fn put(&self, chunk: usize, item: Item) -> Option<()> {
        let mut state =
            self.when(&|state| state.chunks[chunk - state.first].len() < MOST_WAITING)?;
        let place = chunk - state.first;
        state.chunks[place].push_back(item);
        drop(state);
        self.changed.notify_all();
        Some(())
    }

    /// The next block of the text, if there is one.
    pub fn take(&self) -> Result<Option<BlockBuf>> {
        let has_item = |state: &State| state.chunks.front().is_some_and(|items| !items.is_empty());
        while let Some(mut state) = self.when(&has_item) {
            let item = state.chunks[0].pop_front();
            if matches!(item, Some(Item::EndOfChunk)) {
                state.chunks.pop_front();
                state.first += 1;
            }
            state.closed = matches!(item, Some(Item::EndOfText(_)));
            drop(state);
            self.changed.notify_all();
            match item {
                Some(Item::Block(block)) => return Ok(Some(block)),
                Some(Item::EndOfText(outcome)) => outcome?,
                _ => {}
            }
        }
        Ok(None)
    }

    /// Says that no more is wanted.
    pub fn close(&self) {
        lock(&self.state).closed = true;
        self.changed.notify_all();
    }
}
