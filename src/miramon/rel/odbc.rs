//! Links into databases. MiraMon's keys for them are not public, so these are our own.

use std::ffi::OsString;
use std::path::Path;

use super::Rel;
use crate::table::{Error, Result, excerpt};

/// A `.dsn` file or a database file.
const FILE: &str = "ODBC_File";
/// A data source name or a connection string.
const SOURCE: &str = "ODBC_Source";
const TABLE: &str = "ODBC_Table";
/// The first line of a statement; the second is `ODBC_SQL_2`, and so on.
const SQL: &str = "ODBC_SQL";

/// The rows of a database that a link leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OdbcRows {
    /// A table or a view.
    Table(String),
    /// The result of a statement.
    Sql(String),
}

/// The far end of a link into a database.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OdbcTarget {
    /// As dbodbc takes it. A password in it is not written to the REL.
    pub source: OsString,
    /// What to read there.
    pub rows: OdbcRows,
}

fn sql_key(line: usize) -> String {
    if line == 1 { SQL.to_owned() } else { format!("{SQL}_{line}") }
}

impl OdbcTarget {
    /// The database that a table's section names, if it names one.
    pub(super) fn read(rel: &Rel, section: &str) -> Result<Option<Self>> {
        let file = rel.file(section, FILE).map(|file| Path::new(".").join(file).into());
        let Some(source) = file.or_else(|| rel.ini.value(section, SOURCE).map(Into::into)) else {
            return Ok(None);
        };
        let lines = (1..).map_while(|line| rel.ini.get(section, &sql_key(line)));
        let lines: Vec<_> = lines.map(crate::format::ini::unquoted).collect();
        let rows = match rel.ini.value(section, TABLE) {
            Some(table) => OdbcRows::Table(table.to_owned()),
            None if !lines.is_empty() => OdbcRows::Sql(lines.join("\n")),
            None => return Err(Error::data(format!("[{section}] needs {TABLE} or {SQL}"))),
        };
        Ok(Some(Self { source, rows }))
    }

    /// Makes a table's section name the database.
    pub fn write(&self, rel: &mut Rel, section: &str) -> Result<()> {
        if Path::new(&self.source).is_file() {
            rel.set_file(section, FILE, self.source.as_ref())?;
        } else {
            let source = self.source.to_str().ok_or_else(|| {
                Error::data(format!("{} is not UTF-8", excerpt(self.source.as_encoded_bytes())))
            })?;
            rel.ini.set(section, SOURCE, &without_secrets(source))?;
        }
        // The quotes keep outer spaces, and any quotes that are part of the text.
        let mut set = |key: &str, text: &str| rel.ini.set(section, key, &format!("\"{text}\""));
        match &self.rows {
            OdbcRows::Table(table) => set(TABLE, table),
            OdbcRows::Sql(sql) => {
                sql.lines().zip(1..).try_for_each(|(text, line)| set(&sql_key(line), text))
            }
        }
    }
}

/// Whether an attribute of a connection lets someone in.
pub fn is_secret(name: &str) -> bool {
    let name = name.to_ascii_lowercase().replace(['_', ' '], "");
    ["pwd", "pass", "secret", "token", "apikey", "accesskey"].iter().any(|word| name.contains(word))
}

/// A connection string without such attributes.
pub fn without_secrets(connection: &str) -> String {
    // A value in braces may hold a connection string of its own.
    let holds_secret = |attribute: &str| {
        let before_signs = attribute.split('=').rev().skip(1);
        before_signs.filter_map(|text| text.rsplit([';', '{', '/', '?', '&']).next()).any(is_secret)
    };
    attributes(connection)
        .filter(|attribute| !holds_secret(attribute))
        .collect::<Vec<_>>()
        .join(";")
}

/// Splits at each `;` that is outside braces. Within them, `}}` stands for `}`.
pub fn attributes(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut end = rest.find(['=', ';']).or((!rest.is_empty()).then_some(0))?;
        if rest[end..].strip_prefix('=').is_some_and(|value| value.trim_start().starts_with('{')) {
            end += rest[end..].replace("}}", "  ").find('}').unwrap_or(rest.len() - end);
        }
        end += rest[end..].find(';').unwrap_or(rest.len() - end);
        let attribute = &rest[..end];
        rest = rest.get(end + 1..).unwrap_or("");
        Some(attribute)
    })
}
