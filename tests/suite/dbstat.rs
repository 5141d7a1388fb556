//! Tests of dbstat.
