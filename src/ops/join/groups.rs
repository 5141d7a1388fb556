//! Records in sorters, and going over those of one key again, however many they are.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use crate::ops::sort::Item;
use crate::ops::sort::Queue;
use crate::ops::sort::numbered::{number_pair, split_number, unpack};
use crate::stream::spill::{self, Budget};
use crate::table::{Record, Result};

const WORD: usize = size_of::<u64>();
/// A group carries about this many bytes of its records. Earlier ones go to the store's file.
const MOST_CARRIED: usize = 16 << 10;

/// The budget of each of the three sorters that a join keeps at once.
pub fn third_of(budget: &Budget) -> Budget {
    Budget { bytes: budget.bytes / 3, folder: budget.folder.clone() }
}

/// Makes groups of records, and reads them back.
///
/// A group is a short string of bytes: the start and end of its part of the file, then its last
/// records. In both places a record is its length, then what `pack` makes.
pub struct GroupStore {
    file: File,
    folder: PathBuf,
    len: u64,
}

impl GroupStore {
    pub fn new(folder: &Path) -> Result<Self> {
        Ok(Self { file: spill::file(folder)?, folder: folder.to_owned(), len: 0 })
    }

    /// Takes the packed records whose keys start with `key`, and makes `group` of the first `most`.
    /// Returns how many there were.
    pub fn collect(
        &mut self,
        records: &mut Queue,
        key: &[u8],
        most: u64,
        group: &mut Vec<u8>,
    ) -> Result<u64> {
        let (start, mut count) = (self.len, 0);
        group.clear();
        group.resize(2 * WORD, 0);
        let add = |Item { payload, .. }: Item| {
            count += 1;
            if count <= most {
                group.extend_from_slice(&(payload.len() as u64).to_be_bytes());
                group.extend_from_slice(payload);
            }
            if group.len() > MOST_CARRIED {
                let written = self.file.write_all_at(&group[2 * WORD..], self.len);
                written.map_err(|error| spill::failure(&self.folder, error))?;
                self.len += (group.len() - 2 * WORD) as u64;
                group.truncate(2 * WORD);
            }
            Ok(())
        };
        records.take_while(|found| found.starts_with(key), add)?;
        group[..2 * WORD].copy_from_slice(&number_pair(start, self.len));
        Ok(count)
    }

    /// Visits the records of a group in order.
    pub fn replay(&self, group: &[u8], mut visit: impl FnMut(Record) -> Result<()>) -> Result<()> {
        let (start, rest) = split_number(group);
        let (end, mut carried) = split_number(rest);
        if start < end {
            let failure = |error| spill::failure(&self.folder, error);
            (&self.file).seek(SeekFrom::Start(start)).map_err(failure)?;
            let mut stored = BufReader::with_capacity(MOST_CARRIED, (&self.file).take(end - start));
            let mut payload = Vec::new();
            while read_payload(&mut stored, &mut payload).map_err(failure)? {
                visit(unpack(&payload))?;
            }
        }
        while !carried.is_empty() {
            let (len, rest) = split_number(carried);
            visit(unpack(&rest[..len as usize]))?;
            carried = &rest[len as usize..];
        }
        Ok(())
    }
}

fn read_payload(stored: &mut impl BufRead, payload: &mut Vec<u8>) -> io::Result<bool> {
    if stored.fill_buf()?.is_empty() {
        return Ok(false);
    }
    let mut len = [0; WORD];
    stored.read_exact(&mut len)?;
    payload.resize(u64::from_be_bytes(len) as usize, 0);
    stored.read_exact(payload).map(|()| true)
}
