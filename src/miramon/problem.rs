//! What a check finds.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::table::Error;

/// The kind of a problem. Its name is part of the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// A file is not there.
    Missing,
    /// A file cannot be read.
    Damaged,
    /// Numbered sections or keys stop short of some.
    Gap,
    /// A key lacks a value that it can take.
    Value,
    /// A link between tables cannot be followed.
    Link,
    /// A combined key of a multiseries is blank, repeated or without a match.
    Key,
    /// A REL is at the wrong level of a multiseries.
    Hierarchy,
    /// A `FileIdentifier` has the wrong form or length.
    Identifier,
    /// A REL does not lead to its multiseries.
    Parent,
    /// A REL does not lead to its series, sheet or tile.
    Aggregate,
    /// The levels of a partial multiseries do not agree.
    Levels,
    /// The series of a partial multiseries are not together.
    Group,
}

impl Check {
    /// The name in a report.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A spot in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Locus {
    /// All of it.
    Whole,
    /// A section, and a key of it unless that is empty.
    Key {
        /// The section.
        section: String,
        /// The key.
        key: String,
    },
    /// A record, counted from 1.
    Record(u64),
}

impl Locus {
    /// A key of a section.
    pub fn key(section: &str, key: &str) -> Self {
        Self::Key { section: section.to_owned(), key: key.to_owned() }
    }

    /// A whole section.
    pub fn section(section: &str) -> Self {
        Self::key(section, "")
    }
}

impl Display for Locus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => Ok(()),
            Self::Key { section, key } if key.is_empty() => write!(f, "[{section}]"),
            Self::Key { section, key } => write!(f, "[{section}] {key}"),
            Self::Record(number) => write!(f, "record {number}"),
        }
    }
}

/// One thing that is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Its kind.
    pub check: Check,
    /// The file to mend.
    pub file: PathBuf,
    /// Where in that file.
    pub place: Locus,
    /// What was found.
    pub message: String,
}

impl Problem {
    /// A problem.
    pub fn new(check: Check, file: &Path, place: Locus, message: impl Into<String>) -> Self {
        Self { check, file: file.to_owned(), place, message: message.into() }
    }

    /// The file `holder` names `absent`, which is not there.
    pub fn missing(holder: &Path, place: Locus, absent: &Path) -> Self {
        Self::new(Check::Missing, holder, place, format!("{} is missing", absent.display()))
    }

    /// Reading `file` failed.
    pub fn damaged(file: &Path, error: &Error) -> Self {
        Self::new(Check::Damaged, file, Locus::Whole, error.message())
    }

    /// The same as an error, followed by `advice`.
    pub fn to_error(&self, advice: &str) -> Error {
        let separator = if self.place == Locus::Whole { "" } else { ": " };
        Error::data(format!("{}{separator}{}{advice}", self.place, self.message))
            .in_file(&self.file)
    }
}
