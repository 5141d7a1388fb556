//! Writing records: as a stream, as a stored table with its memo file, or as text for a terminal.

use std::path::PathBuf;

use super::{Destination, NewFile, Outlet, Staging, paths};
use crate::format::dbf::{self, END_MARK, Medium, MemoFormat, MemoWriter, ToFile};
use crate::format::print::{Aligned, Format, Frame, Lines, Printer, Style};
use crate::table::calendar::Date;
use crate::table::{Block, BlockBuf, Context, Error, Result, Schema, notice};

/// How blocks become bytes.
enum Form {
    /// They are written as they are.
    Inline(Medium),
    WithMemoFile(ToFile<NewFile>, PathBuf),
    Aligned(Aligned),
    /// For a file whose name says that it is text.
    Printed(Box<Printer>, Lines),
}

/// An open output for records. Only [`Writer::finish`] or [`Writer::stage`] writes the end mark, so
/// a writer that is dropped leaves a stream that fails the next tool, and no new file.
pub struct Writer {
    sink: Sink,
    pending: BlockBuf,
    destination: Destination,
    schema: Schema,
    announced: Option<u64>,
    today: Date,
}

struct Sink {
    outlet: Outlet,
    form: Form,
    /// Bytes that wait for the next write. At first the header, so that an early failure writes nothing.
    waiting: Vec<u8>,
    written: u64,
}

impl Sink {
    fn write(&mut self, block: Block) -> Result<()> {
        self.written += block.len() as u64;
        let mut ready: &[u8] = &[];
        match &mut self.form {
            Form::Inline(_) => ready = block.bytes(),
            Form::WithMemoFile(storer, path) => {
                block
                    .records()
                    .try_for_each(|record| storer.apply(record.bytes, &mut self.waiting))
                    .in_file(path)?;
            }
            Form::Aligned(table) => {
                block.records().try_for_each(|record| table.push(record, &mut self.waiting))?
            }
            Form::Printed(printer, lines) => {
                printer.print(block, lines)?;
                ready = lines.bytes();
            }
        }
        self.outlet.write(&self.waiting)?;
        self.waiting.clear();
        self.outlet.write(ready)
    }
}

fn text_format(outlet: &Outlet) -> Option<Format> {
    let extension = ["csv", "tsv", "jsonl"]
        .into_iter()
        .find(|extension| paths::has_extension(outlet.name(), extension));
    extension.and_then(Format::from_name)
}

impl Writer {
    pub(super) fn new(
        outlet: Outlet,
        destination: Destination,
        schema: &Schema,
        count: Option<u64>,
    ) -> Result<Self> {
        let today = super::today()?;
        let mut waiting = Vec::new();
        let form = if outlet.is_terminal() {
            Form::Aligned(Aligned::new(schema.columns().to_vec()))
        } else if let Some(format) = text_format(&outlet).filter(|_| destination.edited().is_none())
        {
            let frame = Frame::new(Style::To(format), schema.columns(), "", true);
            waiting.clone_from(&frame.head);
            Form::Printed(Box::new(Printer::new(&frame, false)), Lines::default())
        } else if outlet.is_named() && schema.has_long_cells() {
            let format = MemoFormat::of(schema.dialect());
            let path = destination.memo_file(outlet.name(), format)?;
            Form::WithMemoFile(
                ToFile::new(
                    schema,
                    MemoWriter::new(NewFile::create(&path)?, format).in_file(&path)?,
                ),
                path,
            )
        } else {
            Form::Inline(if outlet.is_file() { Medium::Redirected } else { Medium::Pipe })
        };
        let sink = Sink { outlet, form, waiting, written: 0 };
        let pending = BlockBuf::new(schema);
        let mut writer =
            Self { sink, pending, destination, schema: schema.clone(), announced: None, today };
        writer.announce(count)?;
        Ok(writer)
    }

    /// Says how many records will come. Only before the first is written.
    pub fn announce(&mut self, count: Option<u64>) -> Result<()> {
        self.announced = count;
        if let Some(medium) = self.sink.form.medium() {
            // A file counts as unfinished until the true count is patched in.
            let count = count.filter(|_| !self.sink.outlet.can_rewrite());
            self.sink.waiting = dbf::header_bytes(&self.schema, medium, count, self.today)?;
        }
        Ok(())
    }

    /// The structure of the records that it takes.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Whether it writes a DBF file by name, and so one that can have companions.
    pub fn is_stored_table(&self) -> bool {
        self.sink.outlet.is_named() && self.sink.form.medium().is_some()
    }

    /// How many records it has taken.
    pub fn count(&self) -> u64 {
        self.sink.written + self.pending.len() as u64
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
        self.sink.write(block)
    }

    fn flush(&mut self) -> Result<()> {
        self.pending.number_from(self.sink.written + 1);
        self.sink.write(self.pending.block())?;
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
        let Sink { mut outlet, mut form, mut waiting, written } = self.sink;
        let Some(medium) = form.medium() else {
            if let Form::Aligned(table) = &mut form {
                table.flush(&mut waiting);
            }
            outlet.write(&waiting)?;
            return Ok(outlet.stage());
        };
        outlet.write(&[END_MARK])?;
        outlet.rewrite_start(&dbf::header_bytes(
            &self.schema,
            medium,
            Some(written),
            self.today,
        )?)?;

        let say = |message: String| notice::warn(Error::data(message).in_file(outlet.name()));
        if medium == Medium::Redirected && self.schema.has_long_cells() {
            say("long cells stay inline, which only these tools read; -o FILE stores them in a memo file".into());
        } else if let Some(promotion) = self.schema.promotion().filter(|_| outlet.is_file()) {
            say(format!("the table is {promotion}{}", dbf::who_cannot_read(&self.schema)));
        }
        let named = outlet.is_named();
        let mut staging = outlet.stage();
        let mut memo_file = None;
        if let Form::WithMemoFile(storer, path) = form {
            staging.add(storer.memos.finish().in_file(&path)?);
            memo_file = Some(path);
        }
        if named {
            self.destination.stage_neighbours(
                &self.schema,
                written,
                memo_file.as_deref(),
                &mut staging,
            )?;
        }
        Ok(staging)
    }
}

impl Form {
    /// Where the table goes, unless it is printed as text.
    fn medium(&self) -> Option<Medium> {
        match self {
            Self::Inline(medium) => Some(*medium),
            Self::WithMemoFile(..) => Some(Medium::Stored),
            Self::Aligned(_) | Self::Printed(..) => None,
        }
    }
}
