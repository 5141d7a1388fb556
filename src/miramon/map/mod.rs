//! Maps: MMM files, which name layers and say how to show and print them.

mod check;
mod footprint;
mod layers;
mod new;
pub mod template;
mod values;

pub use footprint::Footprint;
pub use layers::{Content, Map, MapLayer, Stack};
pub use new::{LONGEST_TITLE, NewMap};
