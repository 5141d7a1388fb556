//! The code behind the DBF filters. The commands are the public interface; this library is not.
//!
//! Imports only point down this list.
//!
//! | Module | Holds |
//! |---|---|
//! | [`tools`] | Each tool's option table and wiring; the three old command lines |
//! | [`cli`] | Option table to parser, help, man page and completions; exit status, messages, progress |
//! | [`fill`], `odbc` | The generator; databases |
//! | [`miramon`] | REL, layers, maps, packages, multiseries |
//! | [`ops`] | The work on tables: sort, join, edit, summaries and expressions |
//! | [`geom`] | Geometry, its text and binary forms, topology |
//! | [`stream`] | Opening any input, safe output, spill files, threads |
//! | [`mod@format`] | DBF, memo and text readers and writers, on slices and `Read`/`Write` |
//! | [`table`] | Schema, record blocks, cells, decimals, encodings, errors. No I/O |
//! | [`kernel`] | The only `unsafe` code: vector instructions and calls into the C library |
//!
//! A record is a slice of bytes, laid out as `dbstream(5)` describes, and records travel in a
//! [`table::Block`]. A tool gets a [`stream::Reader`] and a [`stream::Writer`] from [`cli::Io`],
//! reads cells through [`table::Column`], and builds changed records in a [`table::Draft`].
//! [`tools::dbcat`] is the one to read first.

pub mod cli;
pub mod fill;
pub mod format;
pub mod geom;
pub mod kernel;
pub mod miramon;
#[cfg(feature = "odbc")]
pub mod odbc;
pub mod ops;
pub mod stream;
pub mod table;
pub mod tools;
