//! A statement that reads, as it is sent to the database.

use crate::format::sql::SqlColumn;

/// A statement to run, and its columns if we know them better than the driver does.
pub(super) struct Selection {
    pub sql: String,
    pub columns: Option<Vec<SqlColumn>>,
}

/// `c1`, `c2` and so on.
pub(super) fn numbered_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("c{number}")).collect()
}
