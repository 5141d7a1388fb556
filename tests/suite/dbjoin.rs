//! Tests of dbjoin.
