//! The field names that completions offer, found without reading a long text to its end.

use std::io::{Seek, Write};
use std::path::Path;

use crate::format::{Format, dbf};
use crate::stream::{Input, ReadOptions, Reader, spill};
use crate::table::Result;

/// This much of a text shows its headings, or the usual keys of its objects.
const SAMPLE: usize = 256 << 10;

/// The first lines of a long text, as a table.
fn start_of_text(path: &Path, options: &ReadOptions) -> Option<Reader> {
    let mut input = Input::open(path).ok()?;
    let start = input.peek(SAMPLE).ok().filter(|start| start.len() == SAMPLE)?;
    if dbf::looks_like_table(start) || Format::recognise(start).is_some() {
        return None;
    }
    let mut file = spill::file(&std::env::temp_dir()).ok()?;
    file.write_all(&start[..=memchr::memrchr(b'\n', start)?]).and_then(|()| file.rewind()).ok()?;
    Reader::from_input(Input::new(file, None).ok()?, options).ok()
}

/// A line for each field of any input, if a shell takes its name for a plain word.
pub(super) fn of(path: &Path) -> Result<String> {
    let options = ReadOptions { no_memo: true, ..ReadOptions::default() };
    let reader = start_of_text(path, &options).map_or_else(|| Reader::open(path, &options), Ok)?;
    let names = reader.schema().columns().iter().map(|column| &column.name);
    let is_plain = |name: &&String| name.chars().all(|it| it.is_alphanumeric() || it == '_');
    Ok(names.filter(is_plain).map(|name| format!("{name}\n")).collect())
}
