//! Tests of dbfield.
