//! Vector layers.
