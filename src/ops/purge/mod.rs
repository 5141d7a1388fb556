//! Removing records and faults.
