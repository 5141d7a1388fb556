//! File formats, on slices and `Read`/`Write`. Nothing here opens a file.

pub mod dbf;
pub mod print;
pub mod text;
