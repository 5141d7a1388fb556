//! The arithmetic behind the field types. Seeded output is a promise: what these functions return
//! for given arguments must never change.

pub mod counter;
pub mod dates;
pub mod distribution;
mod extent;
pub mod number;
pub mod random;
mod slot;
pub mod words;

pub use extent::Extent;
pub use slot::Slot;
