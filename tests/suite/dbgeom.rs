//! Tests of dbgeom.
