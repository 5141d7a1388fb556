//! Threads that turn chunks of text into blocks of records, and hand them over in order.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};

use super::Chunks;
use crate::format::text::{Plan, Storer};
use crate::stream::Source;
use crate::stream::parallel::lock;
use crate::table::{BlockBuf, Context, Result};

/// The blocks of one chunk, as they are made. Short rows can make a great many wide records.
type Blocks = Receiver<Result<BlockBuf>>;

struct Workshop {
    chunks: Mutex<Chunks>,
    plan: Plan,
    spare_blocks: Mutex<Vec<BlockBuf>>,
}

impl Workshop {
    /// Works until the text ends or fails, or its records are no longer wanted.
    fn work(&self, queue: &SyncSender<Blocks>) -> Option<()> {
        let mut chunk = Vec::new();
        loop {
            let (sender, blocks) = mpsc::sync_channel(2);
            let mut chunks = lock(&self.chunks);
            let taken = chunks.next(&self.plan.layout.syntax, &mut chunk);
            // Still under the lock, so that the queue has the order of the text.
            queue.send(blocks).ok()?;
            drop(chunks);
            let mut more =
                taken.map_err(|error| sender.send(Err(error))).ok().filter(|&more| more)?;
            let mut storer = Storer::new(&self.plan, &mut chunk);
            while more {
                let spare = lock(&self.spare_blocks).pop();
                let mut block = spare.unwrap_or_else(|| BlockBuf::new(&self.plan.schema));
                block.clear();
                let filled = storer.fill(&mut block);
                sender.send(Ok(block)).ok()?;
                more = filled.map_err(|error| sender.send(Err(error))).ok()?;
            }
        }
    }
}

pub(super) struct TextSource {
    workshop: Arc<Workshop>,
    /// The chunks in order, once the threads have started.
    queue: Option<Receiver<Blocks>>,
    blocks: Option<Blocks>,
    ready: BlockBuf,
    /// How many records of `ready` have been given out.
    given: usize,
}

impl TextSource {
    pub fn new(chunks: Chunks, plan: Plan) -> Self {
        let ready = BlockBuf::new(&plan.schema);
        let workshop =
            Arc::new(Workshop { chunks: Mutex::new(chunks), plan, spare_blocks: Mutex::default() });
        Self { workshop, queue: None, blocks: None, ready, given: 0 }
    }

    fn start(workshop: &Arc<Workshop>) -> Result<Receiver<Blocks>> {
        let threads = lock(&workshop.chunks).threads();
        let (sender, queue) = mpsc::sync_channel(threads);
        for _ in 0..threads {
            let (workshop, sender) = (workshop.clone(), sender.clone());
            std::thread::Builder::new().spawn(move || workshop.work(&sender))?;
        }
        Ok(queue)
    }

    fn next_block(&mut self) -> Result<Option<BlockBuf>> {
        let queue = match &mut self.queue {
            Some(queue) => queue,
            unstarted => unstarted.insert(Self::start(&self.workshop)?),
        };
        loop {
            if let Some(block) = self.blocks.as_ref().and_then(|blocks| blocks.recv().ok()) {
                return block.map(Some);
            }
            let Ok(blocks) = queue.recv() else { return Ok(None) };
            self.blocks = Some(blocks);
        }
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
