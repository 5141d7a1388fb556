//! What can be done to features between reading and writing them, besides topology.

mod annex;
mod dissolve;
mod locator;
mod measuring;
mod ruler;
mod vertices;
mod within;

pub use dissolve::dissolve;
pub use measuring::Measuring;
pub use ruler::Ruler;
pub use vertices::{MOST_DECIMALS, round, snap, transform};
pub use within::Within;
