//! Scratch folders, shell lines, and tables built byte by byte.

mod scratch;
mod table;

pub use scratch::{Scratch, project_path, tool_path};
pub use table::Dbf;
