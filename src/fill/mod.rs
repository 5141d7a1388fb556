//! The test-data generator.
