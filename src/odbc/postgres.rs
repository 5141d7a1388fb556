//! PostgreSQL. Its driver drops time zones and eras and garbles infinite dates, so the server is
//! asked for those as text.

use super::Database;
use super::fetch;
use super::product::UNBOUNDED;
use super::selection::{Selection, numbered_names};
use crate::format::sql::{Precision, SqlColumn, SqlType};
use crate::table::Result;

/// What the driver reports for a numeric without a precision.
const UNCONSTRAINED: Precision = Precision { precision: 28, scale: 6 };

/// The type of a column, from the server's name for it and the driver's description.
fn true_type(name: &str, described: SqlType) -> SqlType {
    match (name, described) {
        (
            "character varying" | "character",
            SqlType::Varchar(UNBOUNDED) | SqlType::Char(UNBOUNDED),
        )
        | ("name" | "unknown", _) => SqlType::Text,
        ("numeric", SqlType::Decimal(Some(UNCONSTRAINED))) | ("money", _) => SqlType::Decimal(None),
        ("character varying" | "character" | "numeric", described) => described,
        ("real", _) => SqlType::Real,
        ("oid", _) => SqlType::BigInt,
        ("bit", _) => SqlType::Postgres("bit varying".into()),
        // A domain, of which the driver sees the base type.
        (_, described) if described.is_number() || described == SqlType::Binary => {
            SqlType::parse(name).unwrap_or(described)
        }
        _ => SqlType::parse(name).unwrap_or_else(|| SqlType::Postgres(name.into())),
    }
}

/// A statement that gives the rows of `query` unharmed.
pub fn select(database: &Database, query: &str) -> Result<Selection> {
    let mut columns = fetch::describe(&mut database.connection.prepare(query)?)?;
    let names = numbered_names(columns.len());
    let with = format!("WITH dbodbc({}) AS ({query}\n) SELECT", names.join(", "));
    let types: Vec<_> = names.iter().map(|name| format!("pg_typeof({name})::text")).collect();
    let no_rows = "FROM (SELECT 1) AS one LEFT JOIN dbodbc ON false";
    let types = database.ask(&format!("{with} {} {no_rows}", types.join(", ")), &[])?;
    let cast = |((column, name), own): ((&mut SqlColumn, &String), &String)| {
        use SqlType::{Date, Time, Timestamp, Uuid};
        let described = std::mem::take(&mut column.sql_type);
        let cast = match described {
            _ if own == "money" => "::numeric",
            Date | Time | Timestamp | Uuid => "::text",
            _ => "",
        };
        column.sql_type = true_type(own, described);
        format!("{name}{cast}")
    };
    let list: Vec<_> =
        columns.iter_mut().zip(&names).zip(types.iter().flatten()).map(cast).collect();
    Ok(Selection { sql: format!("{with} {} FROM dbodbc", list.join(", ")), columns: Some(columns) })
}

/// The name of a type that the driver's list lacks or gets wrong.
pub fn own_type(database: &Database, sql_type: &SqlType) -> Result<Option<String>> {
    match sql_type {
        SqlType::Timestamp | SqlType::ZonedTimestamp => Ok(Some(sql_type.to_string())),
        // The name came in a stream, so only the server's own spelling of it goes into SQL.
        SqlType::Postgres(name) => database.ask_one(
            "SELECT format_type(oid, NULL) FROM pg_type \
             WHERE format_type(oid, NULL) = ? AND typtype <> 'p'",
            &[name],
        ),
        _ => Ok(None),
    }
}
