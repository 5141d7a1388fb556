//! Records between the layout of a file, with memo pointers and oddities, and that of a [`Schema`].

use std::io::{Seek, Write};
use std::ops::Range;

use super::{Header, MemoWriter, Respelling, little_endian, respell};
use crate::table::harbour::Form;
use crate::table::{Column, Context, Error, Kind, LongContent, LongSlot, Result, Schema, excerpt};

/// Bytes that are copied as they are.
struct Run {
    from: Range<usize>,
    to: usize,
}

/// A memo pointer in the file's record, and the cell that it fills.
struct Pointer {
    from: Range<usize>,
    to: Column,
}

/// A cell of the file's record that becomes UTF-8.
struct Respelled {
    form: Form,
    from: Range<usize>,
    to: usize,
}

/// Brings the records of a file to the layout of its schema.
pub struct FromFile {
    runs: Vec<Run>,
    pointers: Vec<Pointer>,
    respelled: Vec<Respelled>,
    record_len: usize,
}

impl FromFile {
    /// The plan for a file, or `None` if its records need no change.
    pub fn new(header: &Header, schema: &Schema) -> Option<Self> {
        let mut plan = Self {
            runs: vec![Run { from: 0..1, to: 0 }],
            pointers: Vec::new(),
            respelled: Vec::new(),
            record_len: schema.record_len(),
        };
        for (descriptor, column) in header.visible().zip(schema.columns()) {
            if column.kind.is_long() && !header.has_inline_cells() {
                plan.pointers.push(Pointer { from: descriptor.range(), to: column.clone() });
            } else if let Kind::Added(added) = column.kind
                && added.form.is_respelled()
            {
                let (from, to) = (descriptor.range(), column.range().start);
                plan.respelled.push(Respelled { form: added.form, from, to });
            } else {
                plan.copy(descriptor.range(), column.range().start);
            }
        }
        if let Some(flags) = header.descriptors.iter().find(|descriptor| descriptor.is_null_flags())
        {
            plan.copy(
                flags.offset..flags.offset + flags.width.min(schema.null_flags().len()),
                schema.null_flags().start,
            );
        }
        let unchanged = plan.pointers.is_empty()
            && plan.respelled.is_empty()
            && plan.runs[0].from.end == header.stride
            && header.stride == plan.record_len;
        (!unchanged).then_some(plan)
    }

    fn copy(&mut self, from: Range<usize>, to: usize) {
        match self.runs.last_mut() {
            Some(run) if run.from.end == from.start && run.to + run.from.len() == to => {
                run.from.end = from.end
            }
            _ => self.runs.push(Run { from, to }),
        }
    }

    /// Replaces `record` by the reshaped `stored`. `fetch` appends the memo at a block number.
    pub fn apply(
        &self,
        stored: &[u8],
        record: &mut Vec<u8>,
        mut fetch: impl FnMut(Result<u64>, &mut Vec<u8>) -> Result<LongContent>,
    ) -> Result<()> {
        record.clear();
        record.resize(self.record_len, 0);
        for run in &self.runs {
            record[run.to..run.to + run.from.len()].copy_from_slice(&stored[run.from.clone()]);
        }
        for Respelled { form, from, to } in &self.respelled {
            respell::read(*form, &stored[from.clone()], record);
            record.copy_within(self.record_len.., *to);
            record.truncate(self.record_len);
        }
        for Pointer { from, to } in &self.pointers {
            let block = block_number(&stored[from.clone()]);
            if !matches!(block, Ok(0)) {
                let before = record.len();
                let content = fetch(block, record).in_field(&to.name)?;
                if to.kind.is_utf16() {
                    respell::append_utf8(&record.split_off(before), record);
                }
                let slot = LongSlot { len: record.len() - before, content };
                record[to.range()].copy_from_slice(&slot.to_bytes());
            }
        }
        Ok(())
    }
}

fn block_number(pointer: &[u8]) -> Result<u64> {
    let mut digits = pointer.iter().filter(|&&byte| byte != b' ' && byte != 0);
    if pointer.len() == 4 && pointer != b"    " {
        return Ok(little_endian(pointer));
    }
    let append = |number: u64, digit: &u8| {
        number.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?.into())
    };
    digits
        .try_fold(0, append)
        .ok_or_else(|| Error::data(format!("{} is no memo block number", excerpt(pointer))))
}

/// Stores a long cell of `record`, and returns its block number: 0 if it is empty.
pub(super) fn store_long_cell<W: Write + Seek>(
    memos: &mut MemoWriter<W>,
    column: &Column,
    record: &[u8],
) -> Result<u32> {
    let (memo, slot) =
        (&record[column.long_range(record)], LongSlot::read(&record[column.range()]));
    if memo.is_empty() {
        Ok(0)
    } else if column.kind.is_utf16() {
        let mut utf16 = Vec::with_capacity(2 * memo.len());
        respell::append_utf16(memo, &mut utf16);
        memos.write(&utf16, column.kind, slot.content)
    } else {
        memos.write(memo, column.kind, slot.content)
    }
}

/// Turns records with long cells into records with pointers, and a memo file.
pub struct ToFile<W: Write> {
    long_columns: Vec<Column>,
    record_len: usize,
    binary_pointers: bool,
    respelling: Respelling,
    /// Where the long cells go.
    pub memos: MemoWriter<W>,
}

impl<W: Write + Seek> ToFile<W> {
    /// The plan for records of `schema`.
    pub fn new(schema: &Schema, memos: MemoWriter<W>) -> Self {
        let long_columns =
            schema.columns().iter().filter(|column| column.kind.is_long()).cloned().collect();
        Self {
            long_columns,
            record_len: schema.record_len(),
            binary_pointers: schema.dialect().pointer_width() == 4,
            respelling: Respelling::new(schema),
            memos,
        }
    }

    /// Stores the long cells of `record`, and appends the rest to `stored`.
    pub fn apply(&mut self, record: &[u8], stored: &mut Vec<u8>) -> Result<()> {
        let mut copied = 0;
        for column in &self.long_columns {
            let block = store_long_cell(&mut self.memos, column, record)?;
            self.respelling.append(record, copied..column.range().start, stored);
            match block {
                _ if self.binary_pointers => stored.extend_from_slice(&block.to_le_bytes()),
                0 => stored.extend_from_slice(&[b' '; 10]),
                _ => write!(stored, "{block:10}")?,
            }
            copied = column.range().end;
        }
        self.respelling.append(record, copied..self.record_len, stored);
        Ok(())
    }
}
