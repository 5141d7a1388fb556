//! The encoding of a join's result.
//!
//! Changing the main table's encoding can treble the width of its text, so the other table is first
//! read through to see whether its text could change instead, and how much room that takes.

use std::path::Path;

use super::{JoinKind, Rules, Side};
use crate::table::fit::Recoding;
use crate::table::{Encoding, Family, Fit, Result, Value};

/// Chooses the main table's encoding if that holds what the other brings, and else UTF-8.
pub fn choose(main: &Side, other: Side, rules: Rules, folder: &Path) -> Result<(Side, Recoding)> {
    let Side { mut reader, keys, fields } = other;
    let encoding = main.reader.schema().encoding();
    let [mut kept, mut utf8] =
        [encoding, Encoding::UTF8].map(|it| Recoding::new(reader.schema(), it));
    if reader.schema().encoding() != encoding {
        fields.iter().for_each(|column| _ = kept.take_text(&column.name));
        let shown = keys.iter().filter(|_| rules.kind == JoinKind::Full).chain(&fields);
        let texts: Vec<_> = shown.filter(|column| column.kind.family() == Family::Text).collect();
        let scratch = &mut Vec::new();
        if !texts.is_empty() {
            reader = reader.first_pass(folder, |block| {
                for (record, column) in
                    block.records().flat_map(|it| texts.iter().map(move |column| (it, column)))
                {
                    if rules.fit == Fit::Exact
                        && matches!(column.quiet_value(record), Value::Text(_))
                    {
                        column.validate(record, scratch)?;
                    }
                    kept.take(column, record);
                    utf8.take(column, record);
                }
                Ok(())
            })?;
        }
    }
    Ok((Side { reader, keys, fields }, if kept.is_whole { kept } else { utf8 }))
}
