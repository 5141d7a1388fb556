//! `dbmap`.
