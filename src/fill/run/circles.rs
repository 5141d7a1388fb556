//! Loading a circle of tables into a PostgreSQL database that already has them.
//!
//! A foreign key there cannot wait for the commit unless it was declared DEFERRABLE. So the script
//! makes the keys that close a circle so, and puts them back in the same transaction.

use crate::format::sql::{Dialect, Script, Table};

/// What comes before the first row and after the last.
#[derive(Default)]
pub struct Loosening {
    pub before: String,
    pub after: String,
}

fn alter_each(timing: &str) -> String {
    format!(
        "DO $$ DECLARE k record; BEGIN FOR k IN TABLE dbfill_rigid_keys LOOP \
         EXECUTE format('ALTER TABLE %s ALTER CONSTRAINT %I {timing}', k.owner, k.conname); \
         END LOOP; END $$;"
    )
}

impl Loosening {
    /// For `tables` that are filled in this order. It is empty unless it is needed.
    pub fn new(script: Script, tables: &[Table]) -> Self {
        let prefix = match script.dialect {
            Dialect::Postgres if script.no_create => "",
            // Only PostgreSQL nests comments, and so sees the rest of the line.
            Dialect::Portable if script.no_create => "/* /* */ -- */ ",
            _ => return Self::default(),
        };
        let id = |name: &str| {
            format!("to_regclass('{}')", script.dialect.quoted(name).replace('\'', "''"))
        };
        let mut pairs = Vec::new();
        for (at, table) in tables.iter().enumerate() {
            let parents = tables[at + 1..]
                .iter()
                .filter(|later| table.foreign_keys.iter().any(|key| key.parent == later.name));
            pairs.extend(
                parents.map(|parent| format!("({}, {})", id(&table.name), id(&parent.name))),
            );
        }
        if pairs.is_empty() {
            return Self::default();
        }
        let list = format!(
            "CREATE TEMPORARY TABLE dbfill_rigid_keys ON COMMIT DROP AS \
             SELECT conrelid::regclass AS owner, conname FROM pg_constraint \
             WHERE contype = 'f' AND NOT condeferrable AND (conrelid, confrelid) IN ({});",
            pairs.join(", ")
        );
        let lines =
            |statements: &[&str]| statements.iter().map(|it| format!("{prefix}{it}\n")).collect();
        Self {
            before: lines(&[&list, &alter_each("DEFERRABLE"), "SET CONSTRAINTS ALL DEFERRED;"]),
            after: lines(&["SET CONSTRAINTS ALL IMMEDIATE;", &alter_each("NOT DEFERRABLE")]),
        }
    }
}
