//! `dbpurge`.
