//! Esri shapefiles: `.shp`, `.shx`, `.dbf`, `.prj` and `.cpg`.

mod check;
mod multipatch;
mod read;
mod write;

pub use check::check;
pub use read::open;
pub use write::stage;

/// A measure below this stands for none, in shapefiles and in what is made from them.
pub(super) const NO_MEASURE: f64 = -1e38;

const FILE_CODE: u32 = 9994;
const HEADER_SIZE: u64 = 100;
/// The number and length that precede each shape; also an entry of the index.
const RECORD_HEAD: u64 = 8;

/// The shape types without heights. Those with heights, and perhaps measures, add [`WITH_Z`].
/// Those with measures alone add [`WITH_M`].
const NULL: u64 = 0;
const POINT: u64 = 1;
const POLYLINE: u64 = 3;
const POLYGON: u64 = 5;
const MULTIPOINT: u64 = 8;
const WITH_Z: u64 = 10;
const WITH_M: u64 = 20;
/// Surfaces in space, which always have heights.
const MULTIPATCH: u64 = 31;
