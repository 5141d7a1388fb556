//! Adding blank records and copies.

use std::path::Path;

use crate::ops::selection::{Selection, no_such_record};
use crate::stream::spill::Spool;
use crate::stream::{Destination, Reader, Writer};
use crate::table::{BlockBuf, Error, Result, excerpt};

/// A place between records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// After this many.
    After(u64),
    /// After them all.
    End,
}

impl Gap {
    /// Reads the number that a new record is to have, or `end`.
    pub fn at(text: &str) -> Result<Self> {
        Self::parse(text, 1)
    }

    /// Reads the number of the record that a new one is to follow, or `end`.
    pub fn after(text: &str) -> Result<Self> {
        Self::parse(text, 0)
    }

    fn parse(text: &str, least: u64) -> Result<Self> {
        if ["end", "last", "*"].iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return Ok(Self::End);
        }
        let before = text.parse::<u64>().ok().and_then(|number| number.checked_sub(least));
        before.map(Self::After).ok_or_else(|| {
            Error::usage(format!(
                "{} is not a place; write a number from {least}, or end",
                excerpt(text)
            ))
        })
    }

    /// Copies the records of `reader`, and lets `add` write at the place.
    fn splice(
        self,
        mut reader: Reader,
        mut writer: Writer,
        add: impl FnOnce(&mut Writer) -> Result<()>,
    ) -> Result<()> {
        if let Self::After(before) = self {
            let mut block = BlockBuf::new(reader.schema());
            while writer.count() < before {
                if !reader.read_at_most(&mut block, before - writer.count())? {
                    return Err(no_such_record(before, writer.count()).in_file(reader.name()));
                }
                writer.write_block(block.block())?;
            }
        } else {
            reader.copy_to(&mut writer)?;
        }
        add(&mut writer)?;
        reader.copy_to(&mut writer)?;
        writer.finish()
    }
}

fn grown(reader: &Reader, by: Option<u64>) -> Option<u64> {
    reader.count()?.checked_add(by?)
}

/// Writes the table with `count` blank records at `place`.
pub fn insert(reader: Reader, place: Gap, count: u64, destination: Destination) -> Result<()> {
    let writer = destination.table(reader.schema(), grown(&reader, Some(count)))?;
    let blank = reader.schema().blank_record();
    place.splice(reader, writer, |writer| (0..count).try_for_each(|_| writer.write(&blank)))
}

/// Copies of some records.
#[derive(Debug)]
pub struct Copies {
    /// The records to copy.
    pub of: Selection,
    /// How many copies of each.
    pub count: u64,
    /// Where they all go; `None` puts each after its original.
    pub place: Option<Gap>,
}

/// Writes the table with `copies` added. Those that go to one place wait in `folder`.
pub fn duplicate(
    mut reader: Reader,
    copies: Copies,
    folder: &Path,
    destination: Destination,
) -> Result<()> {
    let Copies { of: mut selection, count, place } = copies;
    let picked = reader.count().and_then(|total| selection.count_in(total));
    let total = grown(&reader, picked.and_then(|picked| picked.checked_mul(count)));
    let mut writer = destination.table(reader.schema(), total)?;
    let (name, first) = (reader.name().to_owned(), selection.rows.first);
    let check_reached = |seen: u64| {
        if seen < first { Err(no_such_record(first, seen).in_file(&name)) } else { Ok(()) }
    };
    let mut seen = 0;
    let Some(place) = place else {
        reader.for_each(|record| {
            seen += 1;
            let copies = if selection.picks(record)? { count } else { 0 };
            (0..=copies).try_for_each(|_| writer.write(record.bytes))
        })?;
        return check_reached(seen).and_then(|()| writer.finish());
    };
    let mut originals = Spool::new(reader.schema(), folder)?;
    let reader = reader.first_pass(folder, |block| {
        seen += block.len() as u64;
        block.records().try_for_each(|record| {
            if selection.picks(record)? { originals.write(record.bytes) } else { Ok(()) }
        })
    })?;
    check_reached(seen)?;
    place.splice(reader, writer, |writer| {
        originals
            .into_reader()?
            .for_each(|record| (0..count).try_for_each(|_| writer.write(record.bytes)))
    })
}
