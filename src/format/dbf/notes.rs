//! The notes at the end of a piped header: facts that DBF has no place for.

use super::little_endian;
use crate::table::{Encoding, Field, Origin, Schema};

const MARK: &[u8; 8] = b"dbnotes1";
/// Notes on the table as a whole have this in place of a field's number.
const TABLE: usize = 0;
const DRIVER: &[u8] = b"driver";
const CONTAINER: &[u8] = b"container";
/// The name of a recognised code page, and after a space that of any runner-up.
const RECOGNISED: &[u8] = b"recognised";

#[derive(Clone, Debug)]
struct Note {
    field: usize,
    key: Vec<u8>,
    value: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Notes(Vec<Note>);

fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    bytes.split_off(..4).map(|number| little_endian(number) as usize)
}

fn take_string(bytes: &mut &[u8]) -> Option<Vec<u8>> {
    let len = take_number(bytes)?;
    bytes.split_off(..len).map(<[u8]>::to_vec)
}

impl Notes {
    /// The notes on the fields of `schema`, and with `with_origin` what only its own dialect has room for.
    pub fn of(schema: &Schema, with_origin: bool) -> Self {
        let note = |field, key: &[u8], value: &[u8]| Note {
            field,
            key: key.to_vec(),
            value: value.to_vec(),
        };
        let origin = [(DRIVER, &schema.origin().driver), (CONTAINER, &schema.origin().container)];
        let kept = origin.into_iter().filter(|(_, value)| with_origin && !value.is_empty());
        let mut notes: Vec<_> = kept.map(|(key, value)| note(TABLE, key, value)).collect();
        if schema.encoding().is_recognised() {
            let pages = [schema.encoding()].into_iter().chain(schema.encoding().runner_up());
            let names: Vec<_> = pages.map(Encoding::name).collect();
            notes.push(note(TABLE, RECOGNISED, names.join(" ").as_bytes()));
        }
        for column in schema.columns() {
            notes.extend(
                column
                    .notes
                    .iter()
                    .map(|(key, value)| note(column.index() + 1, key.as_bytes(), value.as_bytes())),
            );
        }
        Self(notes)
    }

    /// Takes any notes off the end of `header`, whose first `fixed_len` bytes cannot be notes.
    pub fn split_off(header: &mut Vec<u8>, fixed_len: usize) -> Self {
        let start = header.strip_suffix(MARK).and_then(|rest| {
            let (rest, len) = rest.split_last_chunk::<4>()?;
            rest.len().checked_sub(little_endian(len) as usize).filter(|&start| start >= fixed_len)
        });
        let Some(start) = start else { return Self::default() };
        let trailer = header.split_off(start);
        let rest = &mut &trailer[..trailer.len() - MARK.len() - 4];
        let next = || {
            Some(Note {
                field: take_number(rest)?,
                key: take_string(rest)?,
                value: take_string(rest)?,
            })
        };
        Self(std::iter::from_fn(next).collect())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let number = |number: usize| (number as u32).to_le_bytes();
        let mut bytes = Vec::new();
        for Note { field, key, value } in &self.0 {
            bytes.extend(
                [&number(*field)[..], &number(key.len()), key, &number(value.len()), value]
                    .concat(),
            );
        }
        if !bytes.is_empty() {
            bytes.extend([&number(bytes.len())[..], MARK].concat());
        }
        bytes
    }

    pub fn origin(&self) -> Origin {
        let find = |key| {
            self.0
                .iter()
                .find(|note| note.field == TABLE && note.key == key)
                .map(|note| note.value.clone())
        };
        let names = String::from_utf8(find(RECOGNISED).unwrap_or_default()).unwrap_or_default();
        let mut pages = names.split_whitespace().map_while(Encoding::from_name);
        Origin {
            recognised: pages.next().map(|page| page.guessed(pages.next(), false)),
            driver: find(DRIVER).unwrap_or_default(),
            container: find(CONTAINER).unwrap_or_default(),
            ..Origin::default()
        }
    }

    pub fn attach(&self, fields: &mut [Field]) {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        for note in &self.0 {
            if let Some(field) = note.field.checked_sub(1).and_then(|index| fields.get_mut(index)) {
                field.notes.insert(text(&note.key), text(&note.value));
            }
        }
    }
}
