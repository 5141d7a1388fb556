//! Tests of dbmap.
