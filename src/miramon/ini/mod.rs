//! INI files.
