//! Threads that turn chunks of text into blocks of records, and hand them over in order.

use std::sync::{Arc, Mutex};

use super::Chunks;
use super::shelf::{Item, Shelf};
use crate::format::text::{Plan, Storer};
use crate::stream::Source;
use crate::stream::parallel::lock;
use crate::table::{BlockBuf, Context, Result};

struct Workshop {
    chunks: Mutex<Chunks>,
    threads: usize,
    plan: Plan,
    shelf: Shelf,
    spare_blocks: Mutex<Vec<BlockBuf>>,
}

impl Workshop {
    /// Works until the text ends or fails, or its records are no longer wanted.
    fn work(&self) -> Option<()> {
        let mut chunk = Vec::new();
        loop {
            let mut chunks = lock(&self.chunks);
            // Under the lock, so that the numbers have the order of the text.
            let number = self.shelf.admit(self.threads)?;
            let taken = chunks.next(&self.plan.layout.syntax, &mut chunk);
            drop(chunks);
            let last = match taken {
                Ok(true) => self.store(number, &mut chunk)?,
                ended => Item::EndOfText(ended.map(drop)),
            };
            let goes_on = matches!(last, Item::EndOfChunk);
            self.shelf.put(number, last).filter(|()| goes_on)?;
        }
    }

    /// Shelves the records of a chunk, and returns what is to follow them.
    fn store(&self, number: usize, chunk: &mut [u8]) -> Option<Item> {
        let mut storer = Storer::new(&self.plan, chunk);
        loop {
            let spare = lock(&self.spare_blocks).pop();
            let mut block = spare.unwrap_or_else(|| BlockBuf::new(&self.plan.schema));
            block.clear();
            let has_more = storer.fill(&mut block);
            self.shelf.put(number, Item::Block(block))?;
            match has_more {
                Ok(true) => {}
                Ok(false) => return Some(Item::EndOfChunk),
                Err(error) => return Some(Item::EndOfText(Err(error))),
            }
        }
    }
}

pub(super) struct TextSource {
    workshop: Arc<Workshop>,
    /// How many threads have been started. None is until a record is wanted.
    started: usize,
    ready: BlockBuf,
    /// How many records of `ready` have been given out.
    given: usize,
}

impl TextSource {
    pub fn new(chunks: Chunks, plan: Plan) -> Self {
        let ready = BlockBuf::new(&plan.schema);
        let workshop = Workshop {
            threads: chunks.threads(),
            chunks: Mutex::new(chunks),
            plan,
            shelf: Shelf::default(),
            spare_blocks: Mutex::default(),
        };
        Self { workshop: Arc::new(workshop), started: 0, ready, given: 0 }
    }

    fn next_block(&mut self) -> Result<Option<BlockBuf>> {
        while self.started < self.workshop.threads {
            let workshop = self.workshop.clone();
            std::thread::Builder::new().spawn(move || workshop.work())?;
            self.started += 1;
        }
        self.workshop.shelf.take()
    }
}

impl Drop for TextSource {
    fn drop(&mut self) {
        self.workshop.shelf.close();
    }
}

impl Source for TextSource {
    fn fill(&mut self, block: &mut BlockBuf, next: u64, limit: u64) -> Result<()> {
        while self.given == self.ready.len() {
            let Some(made) = self.next_block().at_record(next)? else { return Ok(()) };
            lock(&self.workshop.spare_blocks).push(std::mem::replace(&mut self.ready, made));
            self.given = 0;
        }
        if self.given == 0 && self.ready.len() as u64 <= limit {
            std::mem::swap(block, &mut self.ready);
            block.number_from(next);
            return Ok(());
        }
        let wanted =
            (self.ready.len() - self.given).min(usize::try_from(limit).unwrap_or(usize::MAX));
        (self.given..self.given + wanted)
            .for_each(|index| block.push(self.ready.block().get(index).bytes));
        self.given += wanted;
        Ok(())
    }
}
