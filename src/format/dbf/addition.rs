//! More records for a stored table, laid out as its own header says, whatever program wrote that.

use std::io::{Seek, Write};
use std::ops::Range;

use super::descriptor::Layout;
use super::reshape::store_long_cell;
use super::{FromFile, Header, MemoWriter, Respelling};
use crate::table::calendar::Date;
use crate::table::{Block, Column, Counters, Error, Record, Result, Schema};

/// The reverse of [`FromFile`].
pub struct Addition<W: Write> {
    /// Each field, and where the file's record has it.
    cells: Vec<(Column, Range<usize>)>,
    /// Where the null flags are in memory, and in the file.
    flags: Option<(Range<usize>, Range<usize>)>,
    stride: usize,
    is_plain_copy: bool,
    respelling: Respelling,
    /// Where the long cells go.
    pub memos: Option<MemoWriter<W>>,
}

impl<W: Write + Seek> Addition<W> {
    /// The plan for records of `schema`, which is that of `header`.
    pub fn new(header: &Header, schema: &Schema, memos: Option<MemoWriter<W>>) -> Self {
        let places = header.visible().map(|descriptor| descriptor.range());
        let flags = header.descriptors.iter().find(|descriptor| descriptor.is_null_flags());
        Self {
            cells: schema.columns().iter().cloned().zip(places).collect(),
            flags: flags.map(|flags| (schema.null_flags(), flags.range())),
            stride: header.stride,
            is_plain_copy: FromFile::new(header, schema).is_none(),
            respelling: Respelling::new(schema),
            memos,
        }
    }

    /// Stores the long cells of `block`, and appends its records to `stored`.
    pub fn apply(&mut self, block: Block, stored: &mut Vec<u8>) -> Result<()> {
        if self.is_plain_copy {
            stored.extend_from_slice(block.bytes());
            return Ok(());
        }
        block.records().try_for_each(|record| self.apply_to_one(record, stored))
    }

    fn apply_to_one(&mut self, record: Record, stored: &mut Vec<u8>) -> Result<()> {
        let start = stored.len();
        stored.push(record.bytes[0]);
        for (column, place) in &self.cells {
            stored.resize(start + place.start, b' ');
            let Some(memos) = self.memos.as_mut().filter(|_| column.kind.is_long()) else {
                self.respelling.append(record.bytes, column.range(), stored);
                continue;
            };
            match (store_long_cell(memos, column, record.bytes)?, place.len()) {
                (block, 4) => stored.extend(block.to_le_bytes()),
                (0, _) => {}
                (block, width) => write!(stored, "{block:width$}")?,
            }
            if stored.len() > start + place.end {
                return Err(
                    column.error(record, "the field cannot point that far into the memo file")
                );
            }
        }
        stored.resize(start + self.stride, b' ');
        if let Some((from, to)) = self.flags.clone() {
            let flags = record.bytes[from].iter().copied().chain(std::iter::repeat(0));
            stored[start..][to].iter_mut().zip(flags).for_each(|(place, byte)| *place = byte);
        }
        Ok(())
    }
}

impl Header {
    /// Puts a new count, day and counters into `bytes`, which are the header's own, and leaves the rest.
    pub fn revise(
        &self,
        bytes: &mut [u8],
        count: u64,
        today: Date,
        counters: &Counters,
    ) -> Result<()> {
        let most = match self.layout {
            Layout::Dbase2 => u16::MAX.into(),
            layout if layout.is_extended() => u64::MAX - 1,
            _ => u64::from(u32::MAX) - 1,
        };
        if count > most {
            let fault = format!(
                "{} holds {most} records, and this would make {count}",
                self.dialect_name()
            );
            return Err(Error::data(fault));
        }
        let (count, month, day) = (count.to_le_bytes(), today.month() as u8, today.day() as u8);
        if self.layout == Layout::Dbase2 {
            bytes[1..6].copy_from_slice(&[
                count[0],
                count[1],
                month,
                day,
                (today.year() % 100) as u8,
            ]);
        } else {
            bytes[1..4].copy_from_slice(&[(today.year() - 1900).clamp(0, 255) as u8, month, day]);
            bytes[4..8].copy_from_slice(&count[..4]);
        }
        let counter_at = match self.layout {
            Layout::Extended | Layout::Stream => {
                bytes[16..20].copy_from_slice(&count[4..]);
                21
            }
            Layout::Dbase7 => 42,
            Layout::Dbase2 | Layout::Classic | Layout::VisualFoxPro => 19,
        };
        let places: Vec<_> = (0..self.descriptors.len())
            .filter(|&at| !self.descriptors[at].is_null_flags())
            .collect();
        for (column, counter) in counters.iter() {
            let descriptor = self.layout.first_descriptor()
                + places[column.index()] * self.layout.descriptor_len();
            bytes[descriptor + counter_at..][..4].copy_from_slice(&counter.next.to_le_bytes());
        }
        Ok(())
    }
}
