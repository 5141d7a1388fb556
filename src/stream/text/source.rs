//! Turning chunks of text into blocks of records on all cores, ahead of whoever reads them.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};

use super::Chunks;
use crate::format::text::{Plan, Storer};
use crate::stream::Source;
use crate::stream::parallel::{self, Stage, Turn, lock};
use crate::table::{BlockBuf, Context, Error, Result};

/// How many blocks a thread holds before it waits its turn. Short rows can make a great many wide records.
const MOST_HELD: usize = 3;

/// A block, or what is wrong with the record after the last one.
type Made = Result<BlockBuf>;

struct Parser {
    chunks: Mutex<Chunks>,
    plan: Plan,
    spare_blocks: Mutex<Vec<BlockBuf>>,
}

#[derive(Default)]
struct Job {
    chunk: Vec<u8>,
    made: VecDeque<Made>,
}

impl Parser {
    fn take(&self, job: &mut Job) -> Result<bool> {
        lock(&self.chunks).next(&self.plan.layout.syntax, &mut job.chunk)
    }

    /// Makes the blocks of a chunk. `relieve` may take some away meanwhile.
    fn parse(
        &self,
        job: &mut Job,
        relieve: impl Fn(&mut VecDeque<Made>) -> Result<()>,
    ) -> Result<()> {
        let mut storer = Storer::new(&self.plan, &mut job.chunk);
        loop {
            let spare = lock(&self.spare_blocks).pop();
            let mut block = spare.unwrap_or_else(|| BlockBuf::new(&self.plan.schema));
            block.clear();
            let has_more = storer.fill(&mut block);
            job.made.push_back(Ok(block));
            if !matches!(has_more, Ok(true)) {
                job.made.extend(has_more.err().map(Err));
                return Ok(());
            } else if job.made.len() >= MOST_HELD {
                relieve(&mut job.made)?;
            }
        }
    }

    /// Sends all the blocks in order, until they are no longer wanted.
    fn run(&self, reader: &SyncSender<Made>) {
        let unwanted = || Error::reported(0);
        let send = |made: &mut VecDeque<Made>| {
            made.drain(..).try_for_each(|block| reader.send(block).map_err(|_| unwanted()))
        };
        let stage = Stage {
            start: |job: &mut Job| self.take(job),
            work: |job: &mut Job, turn: Turn| {
                self.parse(job, |made| if turn.wait() { send(made) } else { Err(unwanted()) })
            },
            finish: |job: &mut Job| send(&mut job.made),
        };
        let threads = lock(&self.chunks).threads();
        if let Err(error) = parallel::in_order(threads, Job::default, stage) {
            // If the reader has gone, there is no one to tell.
            let _ = reader.send(Err(error));
        }
    }
}

enum Supply {
    /// No thread is started until a record is wanted.
    Unstarted,
    Threads(Receiver<Made>),
    /// No thread could be had, so the reader parses each chunk itself.
    Inline(Job),
}

pub(super) struct TextSource {
    parser: Arc<Parser>,
    supply: Supply,
    ready: BlockBuf,
    /// How many records of `ready` have been given out.
    given: usize,
}

impl TextSource {
    pub fn new(chunks: Chunks, plan: Plan) -> Self {
        let ready = BlockBuf::new(&plan.schema);
        let parser = Parser { chunks: Mutex::new(chunks), plan, spare_blocks: Mutex::default() };
        Self { parser: Arc::new(parser), supply: Supply::Unstarted, ready, given: 0 }
    }

    fn next_block(&mut self) -> Result<Option<BlockBuf>> {
        match &mut self.supply {
            Supply::Unstarted => {
                let ((sender, receiver), parser) = (sync_channel(MOST_HELD), self.parser.clone());
                self.supply = match std::thread::Builder::new().spawn(move || parser.run(&sender)) {
                    Ok(_) => Supply::Threads(receiver),
                    Err(_) => Supply::Inline(Job::default()),
                };
                self.next_block()
            }
            Supply::Threads(receiver) => receiver.recv().ok().transpose(),
            Supply::Inline(job) => {
                if job.made.is_empty() && self.parser.take(job)? {
                    self.parser.parse(job, |_| Ok(()))?;
                }
                job.made.pop_front().transpose()
            }
        }
    }
}

impl Source for TextSource {
    fn fill(&mut self, block: &mut BlockBuf, next: u64, limit: u64) -> Result<()> {
        while self.given == self.ready.len() {
            let Some(made) = self.next_block().at_record(next)? else { return Ok(()) };
            lock(&self.parser.spare_blocks).push(std::mem::replace(&mut self.ready, made));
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
