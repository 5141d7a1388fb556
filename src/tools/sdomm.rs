//! `sdomm`.
