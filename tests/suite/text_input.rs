//! Tests of text_input.
