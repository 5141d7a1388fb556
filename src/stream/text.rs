//! Text input as a source of records.

use super::{Input, ReadOptions, Reader};
use crate::table::{Error, Result};

/// How to read text.
#[derive(Clone, Debug, Default)]
pub struct TextOptions {}

pub(super) fn open(_input: Input, _options: &ReadOptions) -> Result<Reader> {
    Err(Error::data("not a DBF table"))
}
