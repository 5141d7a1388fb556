//! The encoding of a join's result.
//!
//! Changing the main table's encoding can treble the width of its text, so the other table is first
//! read through to see whether its text could change instead, and how much room that takes.

use std::path::Path;

use super::{JoinKind, Rules, Side};
use crate::ops::widen;
use crate::table::{Column, Decoded, Encoding, Family, Field, Fit, Record, Result, Value};

/// The encoding in which two tables meet.
pub struct Meeting {
    pub encoding: Encoding,
    /// The bytes that the longest text of each field of the other table takes in it.
    widths: Vec<usize>,
}

impl Meeting {
    /// A field of the other table, wide enough for its text.
    pub fn field(&self, column: &Column) -> Field {
        match self.widths.get(column.index()) {
            Some(&width) if width > column.width && !column.kind.is_long() => {
                widen::with_text_width(column, width)
            }
            _ => column.field().clone(),
        }
    }
}

/// What has been seen of the other table's text.
struct Survey {
    /// The main table's encoding, as long as it has every character.
    kept: Option<Meeting>,
    utf8: Meeting,
    fit: Fit,
    decoded: Vec<u8>,
    encoded: Vec<u8>,
}

impl Survey {
    fn note_cell(&mut self, column: &Column, record: Record) -> Result<()> {
        let Value::Text(text) = column.quiet_value(record) else { return Ok(()) };
        if text.bytes.is_ascii() {
            return Ok(());
        }
        self.decoded.clear();
        if text.write(&mut self.decoded) == Decoded::Damaged && self.fit == Fit::Exact {
            column.validate(record, &mut self.encoded)?;
        }
        self.note_text();
        let measured = [(Some(&mut self.utf8), &self.decoded), (self.kept.as_mut(), &self.encoded)];
        for (meeting, text) in measured {
            if let Some(meeting) = meeting {
                meeting.widths[column.index()] = meeting.widths[column.index()].max(text.len());
            }
        }
        Ok(())
    }

    fn note_name(&mut self, name: &str) {
        if !name.is_ascii() {
            name.as_bytes().clone_into(&mut self.decoded);
            self.note_text();
        }
    }

    /// Gives up the main table's encoding unless `decoded`, which is not ASCII, can be put in it.
    fn note_text(&mut self) {
        self.encoded.clear();
        let text = String::from_utf8_lossy(&self.decoded);
        self.kept.take_if(|Meeting { encoding, .. }| {
            !encoding.is_stated() || encoding.encode_into(&text, &mut self.encoded).is_err()
        });
    }
}

/// Chooses the main table's encoding if that holds what the other brings, and else UTF-8.
pub fn meet(main: &Side, other: Side, rules: Rules, folder: &Path) -> Result<(Side, Meeting)> {
    let Side { mut reader, keys, fields } = other;
    let encoding = main.reader.schema().encoding();
    let unmeasured =
        |encoding| Meeting { encoding, widths: vec![0; reader.schema().columns().len()] };
    let mut survey = Survey {
        kept: Some(unmeasured(encoding)),
        utf8: unmeasured(Encoding::UTF8),
        fit: rules.fit,
        decoded: Vec::new(),
        encoded: Vec::new(),
    };
    if reader.schema().encoding() != encoding {
        fields.iter().for_each(|column| survey.note_name(&column.name));
        let shown = keys.iter().filter(|_| rules.kind == JoinKind::Full).chain(&fields);
        let texts: Vec<_> = shown.filter(|column| column.kind.family() == Family::Text).collect();
        if !texts.is_empty() {
            reader = reader.first_pass(folder, |block| {
                block.records().try_for_each(|record| {
                    texts.iter().try_for_each(|column| survey.note_cell(column, record))
                })
            })?;
        }
    }
    Ok((Side { reader, keys, fields }, survey.kept.unwrap_or(survey.utf8)))
}
