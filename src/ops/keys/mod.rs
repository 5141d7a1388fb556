//! Keys that are equal when values are.
