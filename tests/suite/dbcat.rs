//! Tests of dbcat.
