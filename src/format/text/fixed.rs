//! Rows whose cells are known by their widths.

use bstr::ByteSlice;

use super::cells::{Form, Scan};
use super::line_len;
use crate::table::{Error, Result, excerpt};

/// Widths are in bytes. Only a line too long for that is measured in UTF-8 characters.
pub(super) fn read_row(rows: &mut Scan, widths: &[usize]) -> Result<()> {
    let mut start = rows.at;
    let rest = &rows.text[start..];
    let whole_line = &rest[..line_len(rest).unwrap_or(rest.len())];
    let line = whole_line.trim_end_with(|last| matches!(last, '\n' | '\r'));
    rows.at += whole_line.len();
    let (end, total) = (start + line.len(), widths.iter().sum::<usize>());
    let in_characters = line.len() > total && !line.is_ascii() && line.is_utf8();
    if line.is_empty() {
        return Ok(());
    }
    for (column, &width) in widths.iter().enumerate() {
        let rest = &rows.text[start..end];
        let len = match in_characters {
            true => rest.char_indices().nth(width).map_or(rest.len(), |(place, ..)| place),
            false => width.min(rest.len()),
        };
        rows.push(column, start..start + len, start..start + len, Form::Bare)?;
        start += len;
    }
    match rows.text[start..end].trim_ascii() {
        [] => Ok(()),
        surplus => Err(Error::data(format!(
            "{} lies past the {total} bytes that --schema describes; add a field, or give a date its width, as in SOLD:D:10",
            excerpt(surplus)
        ))),
    }
}
