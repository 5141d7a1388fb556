//! `dbfield`.
