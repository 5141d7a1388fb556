//! Tests of rel.
