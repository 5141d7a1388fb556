//! Tests of dbpurge.
