//! Bringing a table to dBASE III.
