//! Tests of dbtab.
