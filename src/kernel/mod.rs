//! The only `unsafe` code: vector instructions, and calls into the C library. Each has a safe face.
#![allow(unsafe_code)]

mod fatal;
mod mapping;
#[cfg(feature = "odbc")]
mod odbc;
mod system;
mod vector;

pub use fatal::sign_fatal_messages;
pub use mapping::Mapping;
#[cfg(feature = "odbc")]
pub use odbc::{Batches, type_info};
pub use system::{
    inherited_file, locale_date_format, prefer_huge_pages, set_aside, survive_file_size_limit,
    utc_offset,
};
pub use vector::{
    Baseline, DigitPlaces, Instructions, VectorWork, WINDOW, Window, digits_value, prefetch,
    with_best_instructions,
};
