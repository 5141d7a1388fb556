//! Tests of dbfill.
