//! Removing records, and finding and mending the faults of a table.

mod duplicates;
mod faults;
mod removal;
mod repair;
mod report;

pub use duplicates::Duplicates;
pub use removal::{Criteria, Removal};
pub use repair::{check, repair};
pub use report::Report;
