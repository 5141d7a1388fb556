//! The only `unsafe` code: vector instructions, and calls into the C library. Each has a safe face.
#![allow(unsafe_code)]

mod system;
mod vector;

pub use system::{locale_date_format, prefer_huge_pages, survive_file_size_limit};
pub use vector::{WINDOW, Window, prefetch};
