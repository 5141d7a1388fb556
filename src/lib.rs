//! The code behind the DBF filters. The commands are the public interface; this library is not.
//!
//! Imports only point down this list.
//!
//! | Module | Holds |
//! |---|---|
//! | [`tools`] | Each tool's option table and wiring; the three old command lines |
//! | [`cli`] | Option table to parser, help, man page and completions; exit status, messages, progress |
//! | [`fill`], `odbc`, `convert` | The generator; databases; workbooks, Parquet, SQLite and archives |
//! | [`miramon`] | REL, layers, maps, packages, multiseries |
//! | [`ops`] | The work on tables: sort, join, edit, summaries and expressions |
//! | [`geom`] | Geometry, its text and binary forms, topology |
//! | [`stream`] | Opening any input, safe output, paths, spill files, threads |
//! | [`mod@format`] | The table of formats; readers and writers on slices and `Read`/`Write` |
//! | [`table`] | Schema, kinds of field and fitting them to values, blocks, cells, encodings, errors. No I/O |
//! | [`sys`], [`simd`] | The only `unsafe` code: calls into the C library, and vector instructions |
//!
//! A record is a slice of bytes, laid out as `dbstream(5)` describes, and records travel in a
//! [`table::Block`]. A tool gets a [`stream::Reader`] and a [`stream::Writer`] from [`cli::Io`],
//! reads cells through [`table::Column`], and builds changed records in a [`table::Draft`].
//! [`tools::dbcat`] is the one to read first.
//!
//! | A new | Goes in |
//! |---|---|
//! | Format | A row of `format/registry.rs`, and a file that the row names, such as `format/print/tsv.rs` |
//! | Field type | A row of `table/kind.rs`; its bytes in `table/cell.rs` and `table/convert.rs`, or in `table/harbour.rs` if no dialect has it; its letter in `format/dbf/descriptor.rs`, if dialects disagree on it |
//! | Function | A row of `ops/expr/functions.rs`, with its body in `arithmetic.rs`, `text.rs` or `dates.rs`; then `dbexpr(7)` |
//! | Verb or option | An entry in its tool's table under `tools`, with the work in a file under `ops` |
//!
//! `make generate` then brings completions and man pages up to date.

pub mod cli;
#[cfg(feature = "convert")]
pub mod convert;
pub mod fill;
pub mod format;
pub mod geom;
pub mod miramon;
#[cfg(feature = "odbc")]
pub mod odbc;
pub mod ops;
pub mod simd;
pub mod stream;
pub mod sys;
pub mod table;
pub mod tools;
