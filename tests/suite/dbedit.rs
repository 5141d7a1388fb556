//! Tests of dbedit.
