//! What SQLite makes of a declared type, and the types under which it changes no number.

use super::column::SqlColumn;
use super::profile::Profile;
use super::sql_type::SqlType;
use crate::table::{Error, Fit, notice};

/// Ends the name of a number type whose values are kept as text, which SQLite leaves exact.
const AS_TEXT: &str = "_text";

/// The column that is declared with this type.
pub fn declared_column(name: &str, declared: &str) -> SqlColumn {
    let declared = declared.to_lowercase();
    let sql_type = match SqlType::parse(&declared.replace(AS_TEXT, "")) {
        Some(known) => known,
        None if declared.contains("int") && !declared.contains("point") => SqlType::BigInt,
        None if ["char", "clob", "text"].iter().any(|part| declared.contains(part)) => {
            SqlType::Text
        }
        None => SqlType::Undeclared,
    };
    let keeps_doubles = sql_type.is_number() && !declared.contains(AS_TEXT);
    SqlColumn { keeps_doubles, ..SqlColumn::new(name, sql_type) }
}

/// Whether a new column of fractions can keep them as doubles, as SQLite would, and not as text.
pub fn can_keep_doubles(column: &SqlColumn, profile: &Profile, fit: Fit) -> bool {
    let sql_type = &column.sql_type;
    let is_fraction = sql_type.is_number() && !sql_type.is_integer();
    let Some(numbers) = profile.numbers.as_ref().filter(|_| is_fraction) else { return false };
    let loses_zeros = numbers.has_last_zero && *sql_type == SqlType::Decimal(None);
    let can = fit == Fit::Truncate || numbers.suit_doubles(sql_type) && !loses_zeros;
    if !can {
        let found = "SQLite would change some of these numbers, so it gets them as text";
        let advice = "CAST them to compare them, or allow the loss with --truncate";
        notice::warn(Error::data(format!("{found}; {advice}")).in_field(&column.name));
    }
    can
}

/// The name of a type that the driver's list lacks, or under which SQLite would change values.
pub fn own_type(column: &SqlColumn) -> Option<String> {
    let name = column.sql_type.to_string();
    match column.sql_type {
        SqlType::Decimal(_) | SqlType::Real | SqlType::Double if !column.keeps_doubles => {
            let (stem, digits) = name.split_at(name.find('(').unwrap_or(name.len()));
            Some(format!("{stem}{AS_TEXT}{digits}"))
        }
        SqlType::Decimal(_) | SqlType::Real | SqlType::ZonedTimestamp | SqlType::Uuid => Some(name),
        _ => None,
    }
}
