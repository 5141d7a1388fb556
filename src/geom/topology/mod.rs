//! Structuring points, lines and polygons.
