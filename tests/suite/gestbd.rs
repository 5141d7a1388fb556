//! Tests of gestbd.
