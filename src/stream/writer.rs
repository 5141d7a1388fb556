//! Writing records, in whatever format the destination has.

use super::encoder::{self, Encoder};
use super::{Destination, Staging};
use crate::table::{Block, BlockBuf, Draft, Error, Projection, Result, Schema, fit};

/// An open output for records. Only [`Writer::finish`] or [`Writer::stage`] ends it, so a writer
/// that is dropped leaves a stream that fails the next tool, and no new file.
pub struct Writer {
    output: Output,
    pending: BlockBuf,
    schema: Schema,
    announced: Option<u64>,
}

struct Output {
    encoder: Box<dyn Encoder>,
    classic: Option<Conversion>,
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
        let Some(Conversion { schema, projection, draft, converted }) = &mut self.classic else {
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
        let (options, mut classic) = (*destination.options(), None);
        if options.classic {
            let plain = fit::classic_schema(schema, options.fit)?;
            destination.mention_renames(schema, &plain);
            classic = Some(Conversion {
                projection: Projection::with_flag(schema.columns().iter().zip(plain.columns())),
                draft: Draft::new(&plain, options.fit),
                converted: BlockBuf::new(&plain),
                schema: plain,
            });
        }
        let encoder = encoder::open(destination, classic.as_ref().map_or(schema, |it| &it.schema))?;
        let output = Output { encoder, classic, written: 0 };
        let mut writer = Self {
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
        self.output.encoder.stage(self.output.written)
    }
}
