//! Cells that are UTF-8 in memory and something else in a file: UTF-16, and times of day.

use std::ops::Range;

use super::little_endian;
use crate::table::harbour::{Added, Form, without_nuls};
use crate::table::{Column, Kind, Schema, calendar};

/// Appends UTF-16 as UTF-8. Half a surrogate pair gets three bytes too, so that it can go back.
pub(super) fn append_utf8(utf16: &[u8], out: &mut Vec<u8>) {
    for character in char::decode_utf16(utf16.chunks(2).map(|unit| little_endian(unit) as u16)) {
        match character.map_err(|half| half.unpaired_surrogate()) {
            Ok(character) => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(half) => out.extend([0xED, 0x80 | (half >> 6) as u8 & 63, 0x80 | half as u8 & 63]),
        }
    }
}

/// The reverse of [`append_utf8`].
pub(super) fn append_utf16(mut utf8: &[u8], out: &mut Vec<u8>) {
    while !utf8.is_empty() {
        if let [0xED, high @ 0xA0..=0xBF, low, ref rest @ ..] = *utf8 {
            out.extend((0xD000 | u16::from(high & 63) << 6 | u16::from(low & 63)).to_le_bytes());
            utf8 = rest;
        } else {
            let (character, len) = bstr::decode_utf8(utf8);
            let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            out.extend(character.encode_utf16(&mut [0; 2]).iter().flat_map(|it| it.to_le_bytes()));
            utf8 = &utf8[len..];
        }
    }
}

/// Appends the text of a stored cell.
pub(super) fn read(form: Form, stored: &[u8], out: &mut Vec<u8>) {
    match form {
        Form::Time => calendar::write_clock(little_endian(stored) as u32, out),
        Form::Utf16Varchar => {
            let (units, count) = stored.split_at(stored.len() - 2);
            append_utf8(units.get(..2 * little_endian(count) as usize).unwrap_or(units), out);
        }
        _ => append_utf8(stored, out),
    }
}

/// The respelled fields of a table, to write its records as a file or a stream has them.
pub struct Respelling(Vec<(Added, Column)>);

impl Respelling {
    /// The plan for records of `schema`.
    pub fn new(schema: &Schema) -> Self {
        let respelled = |column: &Column| match column.kind {
            Kind::Added(added) if added.form.is_respelled() => Some((added, column.clone())),
            _ => None,
        };
        Self(schema.columns().iter().filter_map(respelled).collect())
    }

    /// Whether it changes anything.
    pub fn is_needed(&self) -> bool {
        !self.0.is_empty()
    }

    /// Appends a `part` of `record` that is made of whole cells.
    pub fn append(&self, record: &[u8], part: Range<usize>, out: &mut Vec<u8>) {
        let mut copied = part.start;
        for (added, column) in self.0.iter().filter(|(_, it)| part.contains(&it.range().start)) {
            out.extend_from_slice(&record[copied..column.range().start]);
            write(*added, without_nuls(&record[column.range()]), column.stored_width(), out);
            copied = column.range().end;
        }
        out.extend_from_slice(&record[copied..part.end]);
    }
}

/// Appends the `width` stored bytes of `text`, which was seen to fit when it was put in its cell.
fn write(added: Added, text: &[u8], width: usize, out: &mut Vec<u8>) {
    if added.form == Form::Time {
        return out.extend(calendar::parse_clock(text).unwrap_or(0).to_le_bytes());
    }
    let start = out.len();
    append_utf16(text, out);
    let units = ((out.len() - start) / 2) as u16;
    // CodeBase pads with NULs, and Harbour with spaces.
    let padding = [if added.letter == b'W' { 0 } else { b' ' }, 0];
    while out.len() < start + width {
        out.extend(padding);
    }
    out.truncate(start + width);
    if added.form == Form::Utf16Varchar {
        out[start + width - 2..].copy_from_slice(&units.to_le_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_surrogate_pair_goes_back_as_it_came() {
        let utf16 = b"a\0\x3D\xD8\x00\xDE\x3D\xD8b\0\x01\xDC";
        let (mut utf8, mut back) = (Vec::new(), Vec::new());
        append_utf8(utf16, &mut utf8);
        assert!(utf8.starts_with("a😀".as_bytes()));
        append_utf16(&utf8, &mut back);
        assert_eq!(back, utf16);
    }
}
