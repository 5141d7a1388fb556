//! What is noticed while geometries are read, to be said at the end.

use std::path::Path;

use crate::table::{Error, Result, notice};

/// The records that are left out for their bad geometries.
#[derive(Default)]
pub struct Skipped {
    count: u64,
    first: Option<Error>,
}

impl Skipped {
    /// What to add to a fault when records are not being skipped.
    pub const ADVICE: &str = "; --skip-bad leaves out such records";

    pub fn add(&mut self, fault: Error) {
        self.count += 1;
        self.first.get_or_insert(fault);
    }

    /// Says how many there were in the file called `name`, the first time that it is asked.
    pub fn report(&mut self, name: &Path) {
        if let Some(fault) = self.first.take() {
            let records = if self.count == 1 { "record" } else { "records" };
            let count = format!("skipped {} {records} with a bad geometry", self.count);
            notice::warn(Error::data(format!("{count}; the first was {fault}")).in_file(name));
        }
    }
}

#[derive(Default)]
pub struct Findings {
    /// The system that the geometries state, where nothing else does.
    pub srid: Option<u32>,
    /// The first that they state in vain, since the user stated another.
    pub overruled: Option<u32>,
    pub skipped: Skipped,
}

impl Findings {
    pub fn note_srid(&mut self, srid: Option<u32>) -> Result<()> {
        match self.srid.zip(srid) {
            Some((before, now)) if before != now => Err(Error::data(format!(
                "SRID {now} follows SRID {before}; a layer has one system, which --crs can state"
            ))),
            _ => {
                self.srid = self.srid.or(srid);
                Ok(())
            }
        }
    }

    pub fn absorb(&mut self, other: Self) -> Result<()> {
        self.skipped.count += other.skipped.count;
        self.skipped.first = self.skipped.first.take().or(other.skipped.first);
        self.overruled = self.overruled.or(other.overruled);
        self.note_srid(other.srid)
    }
}
