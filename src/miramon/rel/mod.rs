//! REL metadata.
