//! Reading CSV, TSV, JSON Lines and fixed-width text.
