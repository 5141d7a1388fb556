//! The arithmetic behind the field types. Seeded output is a promise: what these functions return
//! for given arguments must never change.

pub mod counter;
pub mod dates;
pub mod distribution;
mod extent;
pub mod identifiers;
pub mod lexicon;
pub mod lifelike;
pub mod number;
mod offence;
pub mod random;
mod slot;
pub mod template;
pub mod words;

pub use extent::Extent;
pub use slot::Slot;
