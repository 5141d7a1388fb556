//! Databases through ODBC.
