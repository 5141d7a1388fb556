//! From cells to the bytes of records or of lines.

use std::borrow::Borrow;

use super::cells::{Cells, put};
use crate::fill::plan::{Field, Form, Method, Table};
use crate::fill::values::Slot;
use crate::table::{Kind, Schema, calendar};

/// How a cell is set.
#[derive(Clone, Copy)]
enum Setting {
    /// At the left of so many bytes.
    Left(usize),
    /// At the right of so many bytes.
    Right(usize),
    /// At the left of so many characters.
    LeftOfCharacters(usize),
    /// A date, in eight bytes.
    Day,
    /// A date and a time, as Visual FoxPro stores them.
    Moment,
    /// As it is, and then a comma.
    Bare,
    /// In quotes, and then a comma.
    Quoted,
    /// The same, with its own quotes doubled.
    Escaped,
    /// The same, or only the comma if it is empty.
    EscapedOrNull,
}

/// What surrounds the cells of a record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Frame {
    /// A flag before them.
    Record,
    /// A line feed after them.
    Line,
    /// A line feed in place of the last comma.
    CommaLine,
}

pub struct Layout {
    /// Each with the position of its field.
    settings: Vec<(usize, Setting)>,
    frame: Frame,
    /// The fields that have null flags, which follow the cells of a record.
    nullable: Vec<usize>,
    /// The most bytes of one record.
    longest: usize,
}

impl Setting {
    /// Sets a cell at `at`, among spaces, and returns where the next one starts.
    #[inline(always)]
    fn apply(self, cell: (&[u8], usize), out: &mut [u8], mut at: usize) -> usize {
        let (padded, len) = cell;
        match self {
            Self::Left(width) => {
                put(out, at, cell);
                at + width
            }
            Self::Right(width) => {
                put(out, at + width - len, cell);
                at + width
            }
            Self::LeftOfCharacters(size) => {
                put(out, at, cell);
                at + size + padded[..len].iter().filter(|&&byte| byte & 0xC0 == 0x80).count()
            }
            Self::Day => {
                match padded[..len] {
                    [c1, c2, y1, y2, _, m1, m2, _, d1, d2] => {
                        out[at..at + 8].copy_from_slice(&[c1, c2, y1, y2, m1, m2, d1, d2])
                    }
                    _ => put(out, at, cell),
                }
                at + 8
            }
            Self::Moment => {
                let moment = calendar::parse_datetime(&padded[..len]);
                out[at..at + 8].copy_from_slice(&moment.map_or([0; 8], calendar::to_foxpro));
                at + 8
            }
            Self::EscapedOrNull if len == 0 => {
                out[at] = b',';
                at + 1
            }
            Self::Bare => {
                put(out, at, cell);
                out[at + len] = b',';
                at + len + 1
            }
            Self::Quoted => {
                out[at] = b'"';
                put(out, at + 1, cell);
                out[at + len + 1..at + len + 3].copy_from_slice(b"\",");
                at + len + 3
            }
            Self::Escaped | Self::EscapedOrNull => {
                out[at] = b'"';
                for &byte in &padded[..len] {
                    out[at + 1..at + 3].copy_from_slice(&[byte, b'"']);
                    at += 1 + usize::from(byte == b'"');
                }
                out[at + 1..at + 3].copy_from_slice(b"\",");
                at + 3
            }
        }
    }
}

impl Layout {
    /// For the records of `schema`, which holds these fields.
    pub fn records(fields: impl Iterator<Item = usize> + Clone, schema: &Schema) -> Self {
        let settings = schema.columns().iter().map(|column| match column.kind {
            Kind::Numeric => Setting::Right(column.width),
            Kind::Date => Setting::Day,
            Kind::DateTime => Setting::Moment,
            _ => Setting::Left(column.width),
        });
        let nullable = fields.clone().zip(schema.columns()).filter(|(_, column)| column.nullable);
        Self {
            nullable: nullable.map(|(field, _)| field).collect(),
            settings: fields.zip(settings).collect(),
            frame: Frame::Record,
            longest: schema.record_len(),
        }
    }

    /// For lines in the table's own text form.
    pub fn lines(table: &Table) -> Self {
        let is_fixed = table.target.method == Method::FixedLength;
        let setting = |&Field { form: Form { kind, size, extent, .. }, is_nullable, .. }| match kind
        {
            _ if is_fixed && extent.extra_bytes > 0 => Setting::LeftOfCharacters(size),
            _ if is_fixed => Setting::Left(size),
            Kind::Text if is_nullable => Setting::EscapedOrNull,
            Kind::Text if extent.may_hold_quotes => Setting::Escaped,
            Kind::Text => Setting::Quoted,
            _ => Setting::Bare,
        };
        let fields = || table.output.iter().map(|&field| &table.fields[field]);
        let widest = |Form { size, extent, .. }| {
            (size << u8::from(extent.may_hold_quotes)) + extent.extra_bytes + "\"\",".len()
        };
        Self {
            settings: table.output.iter().copied().zip(fields().map(setting)).collect(),
            frame: if is_fixed { Frame::Line } else { Frame::CommaLine },
            nullable: Vec::new(),
            longest: fields().map(|field| widest(field.form)).sum(),
        }
    }

    /// The most bytes of one record.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// Appends the `count` records of a batch.
    pub fn write(&self, batch: &[impl Borrow<Cells>], count: usize, out: &mut Vec<u8>) {
        let columns: Vec<(&Cells, _)> = self
            .settings
            .iter()
            .map(|&(field, setting)| (batch[field].borrow(), setting))
            .collect();
        let mut at = out.len();
        out.resize(at + count * self.longest + Slot::SLACK, b' ');
        let bytes = out.as_mut_slice();
        for index in 0..count {
            at += usize::from(self.frame == Frame::Record);
            for (cells, setting) in &columns {
                at = setting.apply(cells.padded(index), bytes, at);
            }
            for fields in self.nullable.chunks(8) {
                let is_null =
                    |&field: &usize| batch[field].borrow().get(index).trim_ascii().is_empty();
                bytes[at] = fields
                    .iter()
                    .rev()
                    .fold(0, |flags, field| flags << 1 | u8::from(is_null(field)));
                at += 1;
            }
            if self.frame != Frame::Record {
                at += usize::from(self.frame == Frame::Line);
                bytes[at - 1] = b'\n';
            }
        }
        out.truncate(at);
    }
}
