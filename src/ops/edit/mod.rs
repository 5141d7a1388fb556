//! Changing cells and adding records.
