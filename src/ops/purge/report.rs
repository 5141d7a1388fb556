//! The table of faults that a check writes.

use bstr::{ByteSlice, ByteVec};

use super::faults::Fault;
use crate::stream::{Destination, Miscount, Writer};
use crate::table::{CLASSIC_TEXT_WIDTH, Draft, Field, Fit, Result, Schema, Value};

/// Room for any one name of an extended table.
const FIELD_WIDTH: usize = 128;
/// What ends a value that is too long to show.
const ELLIPSIS: &str = "...";

/// A table of record, field, fault and value.
pub struct Report {
    schema: Schema,
    writer: Writer,
    draft: Draft,
    shown: Vec<u8>,
}

impl Report {
    /// An empty report.
    pub fn new(destination: Destination) -> Result<Self> {
        let schema = Schema::new(vec![
            Field::numeric("RECORD", 18, 0),
            Field::text("FIELD", FIELD_WIDTH),
            Field::text("FAULT", Fault::NAME_WIDTH),
            Field::text("VALUE", CLASSIC_TEXT_WIDTH),
        ])?;
        let (writer, draft) = (destination.table(&schema, None)?, Draft::new(&schema, Fit::Exact));
        Ok(Self { schema, writer, draft, shown: Vec::new() })
    }

    pub(super) fn add(
        &mut self,
        record: Option<u64>,
        field: &str,
        fault: Fault,
        value: impl AsRef<[u8]>,
    ) -> Result<()> {
        let columns = self.schema.columns();
        self.draft.set(&columns[0], record.map_or(Value::Blank, Value::decimal))?;
        let texts = [field.as_bytes(), fault.name().as_bytes(), value.as_ref()];
        for (column, text) in columns[1..].iter().zip(texts) {
            show(text, column.width, &mut self.shown);
            self.draft.set(column, Value::text(&self.shown))?;
        }
        self.writer.write(self.draft.bytes())
    }

    /// Lists a wrong count in the header.
    pub fn add_miscount(&mut self, Miscount { stated, found }: &Miscount) -> Result<()> {
        self.add(None, "", Fault::RecordCount, format!("{stated}, for {found} records"))
    }

    /// Ends the report, and returns how many faults it lists.
    pub fn finish(self) -> Result<u64> {
        let count = self.writer.count();
        self.writer.finish().map(|()| count)
    }
}

/// Replaces `shown` by `text` in at most `width` bytes, with control characters such as `^@`.
fn show(text: &[u8], width: usize, shown: &mut Vec<u8>) {
    shown.clear();
    let mut fitting = 0;
    for character in text.chars() {
        match u8::try_from(character) {
            Ok(control) if control.is_ascii_control() => shown.extend([b'^', control ^ 0x40]),
            _ => shown.push_char(character),
        }
        if shown.len() > width {
            shown.truncate(fitting);
            return shown.push_str(ELLIPSIS);
        } else if shown.len() + ELLIPSIS.len() <= width {
            fitting = shown.len();
        }
    }
}
