//! File formats, on slices and `Read`/`Write`. Nothing here opens a file.

pub mod dbf;
pub mod ini;
pub mod print;
pub mod registry;
pub mod sql;
pub mod text;
pub mod unicode;

pub use registry::{Format, Reading, Writing};
