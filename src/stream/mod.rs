//! Opening any input, safe output, spill files, and the threads and children that move records.

mod census;
pub mod children;
mod clock;
mod companions;
mod destination;
mod input;
mod journal;
mod mapped;
mod outlet;
pub mod parallel;
pub mod paths;
mod placement;
mod reader;
mod sink;
pub mod spill;
mod staging;
mod table_source;
pub mod text;
mod writer;

pub use census::{Miscount, Recount};
pub use clock::{now, today};
pub use destination::Destination;
pub use input::Input;
pub use journal::recover;
pub use mapped::MappedRecords;
pub use outlet::Outlet;
pub use reader::{Provenance, ReadOptions, Reader, Source};
pub use sink::Sink;
pub use staging::{NewFile, Staging};
pub use writer::Writer;
