//! The options that say how to read text input.

use super::{Args, Opt};
use crate::stream::text::TextOptions;
use crate::table::Result;

pub(super) const ALL: &[Opt] = &[];

pub(super) fn read(_args: &Args) -> Result<TextOptions> {
    Ok(TextOptions::default())
}
