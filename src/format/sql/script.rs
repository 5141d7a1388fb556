//! What stands before and after the rows in a script of any number of tables.
//!
//! PostgreSQL nests comments and SQLite does not. That lets a portable script hold a line that only
//! one of them sees.

use bstr::ByteSlice;

use super::definition::{ForeignKey, Table};
use super::dialect::Dialect;
use super::mysql;
use crate::table::{Error, notice};

/// One transaction that fills tables.
#[derive(Clone, Copy, Debug)]
pub struct Script {
    /// Whose SQL it is in.
    pub dialect: Dialect,
    /// Whether the tables are there already.
    pub no_create: bool,
}

/// After a COPY that fails, psql would take the rows for commands unless it stops.
const POSTGRES_START: &str = "\\set ON_ERROR_STOP on\nSET client_encoding = 'UTF8';\nBEGIN;\n\
    SET LOCAL datestyle = ISO;\nSET LOCAL extra_float_digits = 3;\n";

fn for_postgres(line: &str) -> String {
    format!("/* /* */ -- */ {line}")
}

fn for_sqlite(text: &str) -> String {
    format!("/* /* */ {text} -- */")
}

/// Whether no name in it could end the comment that hides it.
fn can_hide(sql: &str) -> bool {
    !["/*", "*/", "\n", "\r"].iter().any(|mark| sql.trim_end().contains(mark))
}

/// Whether a key of table `index` refers to a table that comes after it.
fn looks_ahead(tables: &[Table], index: usize, key: &ForeignKey) -> bool {
    tables[index + 1..].iter().any(|later| later.name == key.parent)
}

/// Whether some row may come before the one that it refers to.
fn must_defer(tables: &[Table]) -> bool {
    tables.iter().enumerate().any(|(index, table)| {
        let is_early =
            |key: &ForeignKey| key.parent == table.name || looks_ahead(tables, index, key);
        table.foreign_keys.iter().any(is_early)
    })
}

impl Script {
    /// Where portable SQL first has a letter or a quote that PostgreSQL's settings could change.
    pub fn first_unsafe_byte(sql: &[u8]) -> Option<usize> {
        let escaped_quote = memchr::memmem::find(sql, b"\\'");
        escaped_quote.into_iter().chain(sql.find_non_ascii_byte()).min()
    }

    /// The line that must come before such a byte.
    pub fn portable_settings() -> String {
        for_postgres("SET client_encoding = 'UTF8'; SET standard_conforming_strings = on;\n")
    }

    /// All that comes before the first row. The rows will come in the order of `tables`.
    pub fn start(self, tables: &[Table]) -> String {
        let creation = |index| self.creation(tables, index) + ";\n";
        let count = if self.no_create { 0 } else { tables.len() };
        let creations: String = (0..count).map(creation).collect();
        let deferral =
            if self.no_create && must_defer(tables) { self.deferral() } else { "".into() };
        match self.dialect {
            Dialect::Postgres => format!("{POSTGRES_START}{creations}{deferral}"),
            // There a CREATE commits, so the transaction begins after the last.
            Dialect::Mysql => format!(
                "SET NAMES utf8mb4;\nSET SESSION sql_mode = '{}';\n\
                 /*M!100000 SET SESSION innodb_strict_mode = OFF */;\n\
                 {creations}{deferral}START TRANSACTION;\n",
                mysql::STRICT_MODES
            ),
            Dialect::Portable if Self::first_unsafe_byte(creations.as_bytes()).is_some() => {
                format!("BEGIN;\n{}{creations}", Self::portable_settings())
            }
            Dialect::Portable | Dialect::Sqlite => format!("BEGIN;\n{creations}{deferral}"),
        }
    }

    fn deferral(self) -> String {
        let (sqlite, postgres) =
            ("PRAGMA defer_foreign_keys = ON;", "SET CONSTRAINTS ALL DEFERRED;\n");
        match self.dialect {
            Dialect::Portable => format!("{}\n{}", for_sqlite(sqlite), for_postgres(postgres)),
            Dialect::Sqlite => format!("{sqlite}\n"),
            Dialect::Postgres => postgres.into(),
            Dialect::Mysql => "SET SESSION foreign_key_checks = 0;\n".into(),
        }
    }

    fn creation(self, tables: &[Table], index: usize) -> String {
        let (dialect, table) = (self.dialect, &tables[index]);
        match dialect {
            Dialect::Sqlite => table.create(dialect),
            // An index is made faster from all the rows than it is kept up.
            Dialect::Postgres => table.create_with(dialect, Vec::new()),
            Dialect::Mysql => table.create_with(dialect, table.own_keys(dialect)),
            Dialect::Portable => {
                let (ahead, behind): (Vec<_>, Vec<_>) =
                    table.foreign_keys.iter().partition(|key| looks_ahead(tables, index, key));
                let mut clauses = table.own_keys(dialect);
                clauses.extend(behind.iter().map(|key| key.clause(dialect)));
                let mut sql = table.create_with(dialect, clauses);
                for clause in ahead.iter().map(|key| key.clause(dialect)).filter(|it| can_hide(it))
                {
                    let hidden = format!("  {}\n", for_sqlite(&format!(", {clause}")));
                    sql.insert_str(sql.len() - 1, &hidden);
                }
                sql
            }
        }
    }

    /// All that comes after the last row: the keys that are added late, and the commit.
    pub fn end(self, tables: &[Table]) -> String {
        let (dialect, mut keys, mut references) = (self.dialect, String::new(), String::new());
        for (index, table) in tables.iter().enumerate().filter(|_| !self.no_create) {
            keys.extend(table.own_keys(dialect).iter().map(|clause| table.add(dialect, clause)));
            for key in &table.foreign_keys {
                let statement = table.add(dialect, &key.clause(dialect));
                match dialect {
                    Dialect::Portable if !looks_ahead(tables, index, key) => {}
                    Dialect::Portable if can_hide(&statement) => {
                        references += &for_postgres(&statement)
                    }
                    Dialect::Portable => notice::warn(Error::data(format!(
                        "the names in a key of '{}' keep it out of a portable script; use --to postgres",
                        table.name
                    ))),
                    _ => references += &statement,
                }
            }
        }
        match dialect {
            Dialect::Postgres => format!("{keys}{references}COMMIT;\n"),
            Dialect::Mysql if self.no_create && must_defer(tables) => {
                "COMMIT;\nSET SESSION foreign_key_checks = 1;\n".into()
            }
            Dialect::Mysql => format!("COMMIT;\n{references}"),
            // PostgreSQL alters no table while checks on it are waiting.
            Dialect::Portable if !references.is_empty() => {
                format!("{}{references}COMMIT;\n", for_postgres("SET CONSTRAINTS ALL IMMEDIATE;\n"))
            }
            Dialect::Portable | Dialect::Sqlite => "COMMIT;\n".into(),
        }
    }
}
