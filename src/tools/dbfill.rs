//! `dbfill`.
