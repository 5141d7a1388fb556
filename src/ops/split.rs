//! A file for each key.
//!
//! The records are sorted by their file, so one is written at a time however many there are.

use std::collections::HashMap;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use crate::ops::keys::{Blanks, Dictionary, Keys};
use crate::ops::sort::{Item, Queue, Sorter};
use crate::stream::spill::Budget;
use crate::stream::{Destination, Reader, paths};
use crate::table::names::{Namer, Naming, cut};
use crate::table::{Caseless, Column, Context, Error, Record, Result, Schema, notice};

const PLACEHOLDER: &str = "{}";
/// The most bytes that a key gives a name. File systems allow 255 in all.
const LONGEST_KEY: usize = 180;

/// The name of the outputs, with `{}` where a key goes.
pub struct Pattern {
    /// What lies round the placeholders.
    literals: Vec<Vec<u8>>,
    /// Whether a key's dot would start the extension, which chooses the format.
    lacks_extension: bool,
}

impl Pattern {
    /// Reads a name with one `{}` for a whole key of `fields` fields, or with one for each.
    pub fn parse(name: &Path, fields: usize) -> Result<Self> {
        let bytes = name.as_os_str().as_encoded_bytes();
        let literals: Vec<_> = bytes.split_str(PLACEHOLDER).map(Vec::from).collect();
        if literals.len() != 2 && literals.len() != fields + 1 {
            return Err(Error::usage(
                "with --split-by, -o needs one {} for the key, or one for each of its fields, as in -o 'out/{}.dbf'",
            ));
        }
        let lacks_extension = !literals.last().is_some_and(|end| end.contains(&b'.'));
        Ok(Self { literals, lacks_extension })
    }

    /// `text` as part of one name in one folder.
    fn escaped(&self, text: &str) -> String {
        let mut name = String::from(if text.is_empty() { "blank" } else { "" });
        for (at, character) in text.char_indices() {
            let is_special = match character {
                '/' | '\\' | '%' => true,
                '.' => at == 0 || self.lacks_extension,
                _ => character.is_ascii_control(),
            };
            if is_special {
                name += &format!("%{:02X}", character as u8)
            } else {
                name.push(character)
            }
        }
        name
    }

    /// The file of a key that has not come before.
    fn path(&self, keys: &[Column], record: Record, namer: &mut Namer) -> PathBuf {
        static NUMBERED: notice::Once = notice::Once::new();
        let part = |key: &Column| {
            cut(&self.escaped(&key.value(record).to_string()), LONGEST_KEY / keys.len()).to_owned()
        };
        let parts: Vec<_> = keys.iter().map(part).collect();
        // No part has a slash, so that can stand between them until the name is known to be free.
        let wanted = parts.join(if self.literals.len() == 2 { "_" } else { "/" });
        let free = namer.fresh(&wanted);
        let fillings = free.split('/').chain([""]);
        let pieces = self.literals.iter().zip(fillings).flat_map(|(it, key)| [it, key.as_bytes()]);
        let path = PathBuf::from(OsString::from_vec(pieces.flatten().copied().collect()));
        if free != wanted {
            NUMBERED.warn(|| {
                let note = format!("another key has its name, so its file is {}", path.display());
                Error::data(note).at_record(record.number)
            });
        }
        path
    }
}

struct Part {
    path: PathBuf,
    count: u64,
}

/// A table that has been read, and whose files are known.
pub struct Split {
    schema: Schema,
    parts: Vec<Part>,
    /// Under the place of their part.
    records: Queue,
}

impl Split {
    /// Reads all the records.
    pub fn read(
        mut reader: Reader,
        keys: &[Column],
        pattern: &Pattern,
        budget: &Budget,
    ) -> Result<Self> {
        let (mut places, mut found) = (Dictionary::default(), Keys::default());
        let mut namer = Naming { key: str::to_owned, ..Naming::USUAL }.avoiding([]);
        let (mut parts, mut sorter) = (Vec::new(), Sorter::new(budget));
        while let Some(block) = reader.next_block()? {
            found.read(keys, block, Blanks::AreValues);
            for (index, record) in block.records().enumerate() {
                let place = places.find(&found, index).unwrap_or(parts.len() as u32);
                if place as usize == parts.len() {
                    found.get(index).into_iter().for_each(|key| places.insert(key, place));
                    parts.push(Part { path: pattern.path(keys, record, &mut namer), count: 0 });
                }
                parts[place as usize].count += 1;
                sorter.push(&place.to_be_bytes(), record.bytes)?;
            }
        }
        Ok(Self { schema: reader.schema().clone(), parts, records: Queue::new(sorter)? })
    }

    /// The files that will be written.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().map(|part| &*part.path)
    }

    /// Writes each file to the destination that `open` makes of it.
    pub fn write(mut self, open: impl Fn(&Path) -> Destination) -> Result<()> {
        let mut written = HashMap::new();
        for (place, Part { path, count }) in (0u32..).zip(&self.parts) {
            let namesake = written.insert(path.to_string_lossy().caseless(), path);
            if let Some(earlier) = namesake.filter(|earlier| paths::same_file(earlier, path)) {
                let fault = format!(
                    "this folder takes it for {}; give the keys one letter case first",
                    earlier.display()
                );
                return Err(Error::data(fault).in_file(path));
            }
            std::fs::create_dir_all(paths::folder_of(path)).in_file(path)?;
            let mut writer = open(path).table(&self.schema, Some(*count))?;
            let write = |item: Item| writer.write(item.payload);
            self.records.take_while(|key| key == place.to_be_bytes(), write)?;
            writer.finish()?;
            notice::progress("files written", u64::from(place) + 1, Some(self.parts.len() as u64));
        }
        Ok(())
    }
}
