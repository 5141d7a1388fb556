//! Maps: MMM files, which name layers and say how to show and print them.

mod new;

pub use new::NewMap;
