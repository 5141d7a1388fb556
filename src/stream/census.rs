//! How many records a file holds, whatever its header says, and the guard on those that it leaves out.

use std::fs::{File, Metadata};
use std::path::Path;
use std::sync::Mutex;

use super::parallel::lock;
use super::{Input, paths};
use crate::format::dbf::{END_MARK, Header};
use crate::table::{BlockBuf, Error, Result};

/// What to do about records past the count in a header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Recount {
    /// Leave them out, with a warning.
    #[default]
    Never,
    /// Read those of a file. Fail on those of a pipe, which show only after its count was passed on.
    InFiles,
    /// Read them.
    Always,
}

/// A count that a file does not bear out.
#[derive(Clone, Copy, Debug)]
pub struct Miscount {
    /// What the header says.
    pub stated: u64,
    /// How many records there are.
    pub found: u64,
}

/// The records of a regular file whose records all have one length.
pub(super) struct Census<'a> {
    input: &'a Input,
    start: u64,
    stride: u64,
    /// The bytes after the header.
    data: u64,
}

impl<'a> Census<'a> {
    pub fn new(input: &'a Input, header: &Header) -> Option<Self> {
        let size = input.size().filter(|_| !header.has_inline_cells())?;
        let (start, stride) = (header.len as u64, header.stride as u64);
        Some(Self { input, start, stride, data: size.saturating_sub(start) })
    }

    fn has_mark_after(&self, records: u64) -> bool {
        let mut byte = [0];
        self.input.read_at(self.start + records * self.stride, &mut byte).is_ok()
            && byte == [END_MARK]
    }

    /// How many whole records the file has room for.
    pub fn room(&self) -> u64 {
        self.data / self.stride
    }

    /// How many records there are, given the count in the header. `None` if the file is cut short.
    pub fn count(&self, stated: Option<u64>) -> Result<Option<u64>> {
        let whole = self.room();
        let last = self.data.checked_sub(1).filter(|len| len % self.stride == 0);
        let marked_end = last.map(|len| len / self.stride).filter(|&at| self.has_mark_after(at));
        Ok(match stated {
            None => marked_end,
            Some(stated) if stated <= whole => Some(self.count_on_from(stated)?),
            Some(_) => {
                let mut last_sector = whole.saturating_sub(512 / self.stride)..=whole;
                marked_end
                    .or(self.data.is_multiple_of(self.stride).then_some(whole))
                    .or_else(|| last_sector.find(|&at| self.has_mark_after(at)))
            }
        })
    }

    /// Records go on until an end mark. NULs at the end only fill up a sector.
    fn count_on_from(&self, stated: u64) -> Result<u64> {
        let at_once = (BlockBuf::USUAL_BYTES as u64 / self.stride).max(1);
        let (mut found, mut bytes) = (stated, Vec::new());
        for first in (stated..self.room()).step_by(at_once as usize) {
            bytes.resize((at_once.min(self.room() - first) * self.stride) as usize, 0);
            self.input.read_at(self.start + first * self.stride, &mut bytes)?;
            for (record, number) in bytes.chunks(self.stride as usize).zip(first + 1..) {
                if record[0] == END_MARK {
                    return Ok(found);
                } else if record.iter().any(|&byte| byte != 0) {
                    found = number;
                }
            }
        }
        Ok(found)
    }

    /// The bytes that follow `count` records and their end mark.
    pub fn surplus(&self, count: u64) -> u64 {
        match self.data.checked_sub(count.saturating_mul(self.stride)) {
            Some(rest) => rest - u64::from(self.has_mark_after(count)),
            None => 0,
        }
    }
}

/// The files that this run has read without their uncounted records. `None` is a pipe, which may
/// have come from any file. Kept for the whole process, so that no way of writing can miss it.
static PARTLY_READ: Mutex<Vec<Option<Metadata>>> = Mutex::new(Vec::new());

/// Notes that `input` is read only as far as its count goes.
pub(super) fn note_partly_read(input: &Input) {
    lock(&PARTLY_READ).push(input.file().metadata().ok().filter(Metadata::is_file));
}

/// Fails if replacing the table at `path` would lose records that this run never saw.
pub(super) fn guard_uncounted(path: &Path) -> Result<()> {
    let miscount = || {
        let target = path.metadata().ok().filter(Metadata::is_file)?;
        let may_be_it =
            |read: &Option<_>| read.as_ref().is_none_or(|it| paths::same_inode(it, &target));
        lock(&PARTLY_READ).iter().any(may_be_it).then_some(())?;
        let mut input = Input::new(File::open(path).ok()?, None).ok()?;
        let header = Header::read(&mut input, Some(target.len())).ok()?;
        let found = Census::new(&input, &header)?.count(header.count).ok()??;
        Some(Miscount { stated: header.count?, found })
    };
    match miscount() {
        Some(Miscount { stated, found }) if found > stated => Err(Error::data(format!(
            "its header counts {stated} of its {found} records, so replacing it would lose the rest; \
             --recount reads them, and dbpurge --repair -i mends the count"
        ))
        .in_file(path)),
        _ => Ok(()),
    }
}
