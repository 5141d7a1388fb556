//! Each tool's option table and wiring.

pub mod bdgeomet;
pub mod dbcat;
#[cfg(feature = "convert")]
pub mod dbconv;
pub mod dbedit;
pub mod dbfield;
pub mod dbfill;
pub mod dbgeom;
pub mod dbjoin;
pub mod dbmap;
#[cfg(feature = "odbc")]
pub mod dbodbc;
pub mod dbpurge;
pub mod dbsort;
pub mod dbstat;
pub mod dbtab;
pub mod gestbd;
mod legacy;
pub mod sdomm;
