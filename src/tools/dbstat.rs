//! `dbstat`.
