//! Links between tables.
