//! Tests of dbsort.
