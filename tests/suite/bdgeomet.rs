//! Tests of bdgeomet.
