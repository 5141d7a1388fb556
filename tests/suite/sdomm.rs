//! Tests of sdomm.
