//! An error is what went wrong plus where: `file: record 7, field AMOUNT: what was found; what to do`.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of failure, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Bad data, failed I/O or a failed check.
    Data,
    /// A command line that cannot work.
    Usage,
    /// Whoever read our output has gone.
    ClosedPipe,
    /// Already reported, by this tool or by a child; holds the exit status.
    Reported(u8),
}

/// A failure or a warning, with its position. Boxed, to keep results small in hot loops.
#[derive(Clone, Debug)]
pub struct Error(Box<Detail>);

#[derive(Clone, Debug)]
struct Detail {
    failure: Failure,
    file: Option<String>,
    record: Option<u64>,
    field: Option<String>,
    message: String,
}

impl Error {
    #[cold]
    fn new(failure: Failure, message: String) -> Self {
        Self(Box::new(Detail { failure, file: None, record: None, field: None, message }))
    }

    /// Bad data, failed I/O or a failed check.
    pub fn data(message: impl Into<String>) -> Self {
        Self::new(Failure::Data, message.into())
    }

    /// A mistake on the command line.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Failure::Usage, message.into())
    }

    /// Ends the tool with `status` and no further message.
    pub fn reported(status: u8) -> Self {
        Self::new(Failure::Reported(status), String::new())
    }

    /// The kind of failure.
    pub fn failure(&self) -> Failure {
        self.0.failure
    }

    /// What went wrong, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Adds to the end of the message.
    pub fn advising(mut self, advice: &str) -> Self {
        self.0.message += advice;
        self
    }

    /// Names the file, unless one is named already.
    pub fn in_file(self, path: impl AsRef<Path>) -> Self {
        self.in_path(path.as_ref())
    }

    /// Compiled once, for the hundreds of places that name a file.
    #[cold]
    fn in_path(mut self, path: &Path) -> Self {
        self.0.file.get_or_insert_with(|| path.display().to_string());
        self
    }

    /// Names the record, counted from 1, unless one is named already.
    pub fn at_record(mut self, number: u64) -> Self {
        self.0.record.get_or_insert(number);
        self
    }

    /// Names the record being read and its file, unless the error is about another file.
    pub fn while_reading(self, path: &Path, number: u64) -> Self {
        if self.0.file.is_some() { self } else { self.at_record(number).in_file(path) }
    }

    /// Names the field, unless one is named already.
    #[cold]
    pub fn in_field(mut self, name: &str) -> Self {
        self.0.field.get_or_insert_with(|| name.to_owned());
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{file}: ")?;
        }
        match (self.0.record, &self.0.field) {
            (Some(record), Some(field)) => write!(f, "record {record}, field {field}: ")?,
            (Some(record), None) => write!(f, "record {record}: ")?,
            (None, Some(field)) => write!(f, "field {field}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    #[cold]
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::new(Failure::ClosedPipe, String::new());
        }
        let text = error.to_string();
        Self::data(text.split_once(" (os error").map_or(&*text, |(reason, _)| reason))
    }
}

/// Adds a position to the error of a result.
pub trait Context<T> {
    /// See [`Error::in_file`].
    fn in_file(self, path: impl AsRef<Path>) -> Result<T>;
    /// See [`Error::at_record`].
    fn at_record(self, number: u64) -> Result<T>;
    /// See [`Error::in_field`].
    fn in_field(self, name: &str) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    #[inline]
    fn in_file(self, path: impl AsRef<Path>) -> Result<T> {
        self.map_err(|error| error.into().in_file(path))
    }

    #[inline]
    fn at_record(self, number: u64) -> Result<T> {
        self.map_err(|error| error.into().at_record(number))
    }

    #[inline]
    fn in_field(self, name: &str) -> Result<T> {
        self.map_err(|error| error.into().in_field(name))
    }
}

/// A user's value, quoted and shortened for a message.
pub fn excerpt(value: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 60;
    let value = value.as_ref();
    let text = String::from_utf8_lossy(&value[..value.len().min(4 * LONGEST + 4)]);
    let mut shown = String::from("'");
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST {
            shown.push_str("...");
            break;
        } else if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown + "'"
}
