//! `dbsort`.
