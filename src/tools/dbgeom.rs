//! `dbgeom`.
