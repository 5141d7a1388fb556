//! `dbodbc`.
