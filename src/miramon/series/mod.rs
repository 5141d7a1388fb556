//! Multiseries.
