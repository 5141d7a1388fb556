//! `gestbd`.
