//! A table as SQL declares it: its columns and its keys.

use super::column::{self, SqlColumn};
use super::dialect::Dialect;
use super::mysql;
use crate::table::Column;

/// Columns whose values are those of a key in some table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForeignKey {
    /// The columns that refer.
    pub columns: Vec<String>,
    /// The table that they refer to.
    pub parent: String,
    /// Its primary key, or one of its unique sets.
    pub parent_columns: Vec<String>,
}

/// A table to create or to fill.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Its name, unquoted.
    pub name: String,
    /// One for each field, in order. They know their places in the primary key.
    pub columns: Vec<SqlColumn>,
    /// Further sets of columns that no two rows share.
    pub unique: Vec<Vec<String>>,
    /// Its references.
    pub foreign_keys: Vec<ForeignKey>,
}

impl Table {
    /// A table without keys for these fields, with names that `dialect` allows.
    pub fn new(dialect: Dialect, name: &str, fields: &[Column]) -> Self {
        let mut columns: Vec<_> = fields.iter().map(|field| dialect.column_for(field)).collect();
        dialect.name_apart(&mut columns);
        Self { name: name.into(), columns, ..Self::default() }
    }

    /// Makes the columns called `names` the primary key.
    pub fn set_primary_key(&mut self, names: &[String]) {
        column::mark_key(&mut self.columns, names);
    }

    fn is_in_key(&self, column: &SqlColumn) -> bool {
        let mut sets = self.unique.iter().chain(self.foreign_keys.iter().map(|key| &key.columns));
        column.key.is_some() || sets.any(|names| names.contains(&column.name))
    }

    /// The clauses for the primary key and the unique sets.
    pub(super) fn own_keys(&self, dialect: Dialect) -> Vec<String> {
        let key = dialect.list(column::whole_key(&self.columns).iter().map(|part| &part.name));
        let primary = (!key.is_empty()).then(|| format!("PRIMARY KEY ({key})"));
        let unique = self.unique.iter().map(|names| format!("UNIQUE ({})", dialect.list(names)));
        primary.into_iter().chain(unique).collect()
    }

    /// CREATE TABLE with every key, without a semicolon.
    pub fn create(&self, dialect: Dialect) -> String {
        let references = self.foreign_keys.iter().map(|key| key.clause(dialect));
        self.create_with(dialect, self.own_keys(dialect).into_iter().chain(references).collect())
    }

    /// CREATE TABLE with just these clauses after the columns.
    pub(super) fn create_with(&self, dialect: Dialect, clauses: Vec<String>) -> String {
        let (name, body) = (dialect.quoted(&self.name), self.body(dialect, clauses));
        format!("CREATE TABLE {name} {body}")
    }

    /// What follows the name in CREATE TABLE, with the primary key and the unique sets.
    pub fn definition(&self, dialect: Dialect) -> String {
        self.body(dialect, self.own_keys(dialect))
    }

    fn body(&self, dialect: Dialect, clauses: Vec<String>) -> String {
        let (mut columns, is_mysql) = (self.columns.clone(), dialect == Dialect::Mysql);
        if is_mysql {
            mysql::fit_row(&mut columns, |column| self.is_in_key(column));
        }
        let declarations = columns.iter().map(|column| self.declaration(dialect, column));
        let parts: Vec<_> = declarations.chain(clauses).collect();
        let options = if is_mysql { mysql::TABLE_OPTIONS } else { "" };
        format!("(\n  {}\n){options}", parts.join(",\n  "))
    }

    fn declaration(&self, dialect: Dialect, column: &SqlColumn) -> String {
        if dialect != Dialect::Mysql || !self.is_in_key(column) {
            return dialect.declaration(column);
        }
        let required = if column.required { " NOT NULL" } else { "" };
        format!("{} {}{required}", dialect.quoted(&column.name), mysql::key_type_name(column))
    }

    /// The statement that adds a clause, such as that of a foreign key, once the rows are in.
    pub fn add(&self, dialect: Dialect, clause: &str) -> String {
        format!("ALTER TABLE {} ADD {clause};\n", dialect.quoted(&self.name))
    }

    /// The statements that give a column of PostgreSQL or MySQL the type that it now has here.
    pub fn retype(&self, dialect: Dialect, column: &SqlColumn) -> String {
        let (table, name) = (dialect.quoted(&self.name), dialect.quoted(&column.name));
        if dialect == Dialect::Mysql {
            let declaration = self.declaration(dialect, column);
            return format!("ALTER TABLE {table} MODIFY {declaration};\nSTART TRANSACTION;\n");
        }
        // Only by way of text does a double keep all its digits.
        let sql_type = dialect.type_name(column);
        format!(
            "ALTER TABLE {table} ALTER {name} TYPE {sql_type} USING {name}::text::{sql_type};\n"
        )
    }
}

impl ForeignKey {
    /// As it stands in CREATE TABLE or ALTER TABLE. Where it can, it is checked at the commit.
    pub fn clause(&self, dialect: Dialect) -> String {
        let (own, theirs) = (dialect.list(&self.columns), dialect.list(&self.parent_columns));
        let timing = match dialect {
            Dialect::Mysql => "",
            Dialect::Postgres => " DEFERRABLE",
            Dialect::Portable | Dialect::Sqlite => " DEFERRABLE INITIALLY DEFERRED",
        };
        let parent = dialect.quoted(&self.parent);
        format!("FOREIGN KEY ({own}) REFERENCES {parent} ({theirs}){timing}")
    }
}
