//! Writing records, in whatever format the destination has.

use std::fs::File;

use super::encoder::{self, Encoder};
use super::spellings::Spellings;
use super::{Destination, Staging};
use crate::format::registry::DBF;
use crate::table::{Block, BlockBuf, Draft, Error, Projection, Result, Schema, fit};

/// An open output for records. Only [`Writer::finish`] or [`Writer::stage`] ends it, so a writer
/// that is dropped leaves a stream that fails the next tool, and no new file.
pub struct Writer {
    output: Output,
    pending: BlockBuf,
    schema: Schema,
    announced: Option<u64>,
    /// Keeps other edits of a text waiting until it is replaced.
    lock: Option<File>,
}

struct Output {
    encoder: Box<dyn Encoder>,
    conversion: Option<Conversion>,
    written: u64,
}

/// Brings records to another schema on their way out.
struct Conversion {
    schema: Schema,
    projection: Projection,
    draft: Draft,
    converted: BlockBuf,
}

impl Output {
    fn write(&mut self, mut block: Block) -> Result<()> {
        let first = self.written + 1;
        self.written += block.len() as u64;
        let Some(Conversion { schema, projection, draft, converted }) = &mut self.conversion else {
            return self.encoder.write(block);
        };
        block = block.numbered_from(first);
        converted.clear();
        converted.number_from(first);
        projection.apply_to_block(block, schema, draft, converted)?;
        self.encoder.write(converted.block())
    }
}

impl Writer {
    pub(super) fn new(
        destination: Destination,
        schema: &Schema,
        count: Option<u64>,
    ) -> Result<Self> {
        let (options, mut target) = (*destination.options(), schema.clone());
        if options.classic {
            target = fit::classic_schema(schema, options.fit)?;
        }
        let spellings = Spellings::of(&destination, &target)?;
        if let Some(spellings) = spellings {
            target = spellings.schema(&destination, &target)?;
        }
        let is_converted = options.classic || schema.has_spellings() && !target.has_spellings();
        let conversion = is_converted.then(|| Conversion {
            projection: Projection::with_flag(schema.columns().iter().zip(target.columns())),
            draft: Draft::new(&target, options.fit),
            converted: BlockBuf::new(&target),
            schema: target.clone(),
        });
        if spellings == Some(Spellings::Passed) {
            target = target.with_spellings_shown()?;
        }
        let text_edit = destination.edit.as_ref().filter(|edit| *edit.format != DBF);
        let lock = text_edit.map(|edit| edit.lock.try_clone()).transpose()?;
        let output =
            Output { encoder: encoder::open(destination, &target)?, conversion, written: 0 };
        let mut writer = Self {
            lock,
            output,
            pending: BlockBuf::new(schema),
            schema: schema.clone(),
            announced: None,
        };
        writer.announce(count)?;
        Ok(writer)
    }

    /// Says how many records will come. Only before the first is written.
    pub fn announce(&mut self, count: Option<u64>) -> Result<()> {
        self.announced = count;
        self.output.encoder.announce(count)
    }

    /// The structure of the records that it takes.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Whether it writes a DBF file by name, and so one that can have companions.
    pub fn is_stored_table(&self) -> bool {
        self.output.encoder.is_stored_table()
    }

    /// How many records it has taken.
    pub fn count(&self) -> u64 {
        self.output.written + self.pending.len() as u64
    }

    /// Writes one record, long cells included.
    #[inline]
    pub fn write(&mut self, record: &[u8]) -> Result<()> {
        self.pending.push(record);
        if self.pending.is_full() { self.flush() } else { Ok(()) }
    }

    /// Writes a block of records.
    pub fn write_block(&mut self, block: Block) -> Result<()> {
        if block.bytes().len() < BlockBuf::USUAL_BYTES / 8 {
            self.pending.extend(block);
            return if self.pending.is_full() { self.flush() } else { Ok(()) };
        }
        self.flush()?;
        self.output.write(block)
    }

    fn flush(&mut self) -> Result<()> {
        self.pending.number_from(self.output.written + 1);
        self.output.write(self.pending.block())?;
        self.pending.clear();
        Ok(())
    }

    /// Ends the table, and puts a named one in its place.
    pub fn finish(self) -> Result<()> {
        self.stage()?.commit()
    }

    /// Ends the table. A named one appears when the staging, which may take more files, is committed.
    pub fn stage(mut self) -> Result<Staging> {
        if let Some(announced) = self.announced.filter(|&announced| announced != self.count()) {
            return Err(Error::data(format!(
                "{} records came where {announced} were expected; did the input change?",
                self.count()
            )));
        }
        self.flush()?;
        let mut staging = self.output.encoder.stage(self.output.written)?;
        self.lock.into_iter().for_each(|lock| staging.hold(lock));
        Ok(staging)
    }
}
