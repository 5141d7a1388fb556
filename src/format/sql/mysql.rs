//! The types of MySQL and MariaDB, and the limits on their rows.

use super::column::SqlColumn;
use super::profile::Profile;
use super::sql_type::{Precision, SqlType};

/// What follows the columns in CREATE TABLE: transactions, and every character.
pub const TABLE_OPTIONS: &str = " ENGINE=InnoDB DEFAULT CHARSET=utf8mb4";
/// The modes under which a value that does not fit is an error, and a backslash is an escape.
pub const STRICT_MODES: &str = "STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION";

const WIDEST_DECIMAL: Precision = Precision { precision: 65, scale: 30 };
const FINEST_SECOND: usize = 6;
const LONGEST_CHAR: usize = 255;
/// The length of a key that is text of no stated length. An index holds 768 characters in all.
const KEY_LENGTH: usize = 255;
/// The bytes of a row, long text apart, and those that InnoDB keeps in a page; both with a margin.
const ROW_BYTES: usize = 65_000;
const PAGE_BYTES: usize = 7900;
/// The most that a value takes in the page if it may be stored outside.
const POINTER_BYTES: usize = 41;

/// Whether a DECIMAL can have these digits.
pub fn is_declarable(digits: Precision) -> bool {
    digits.precision <= WIDEST_DECIMAL.precision && digits.scale <= WIDEST_DECIMAL.scale
}

/// Whether the type that [`type_name`] gives for `sql_type` holds these values, which that holds.
pub fn holds(sql_type: &SqlType, profile: &Profile) -> bool {
    match (sql_type, &profile.numbers, &profile.moments) {
        (_, Some(all), _) if sql_type.is_number() && !all.are_finite() => false,
        (SqlType::Decimal(None), Some(all), _) => {
            all.whole <= WIDEST_DECIMAL.whole() && all.decimals <= WIDEST_DECIMAL.scale
        }
        (SqlType::Date | SqlType::Timestamp, _, Some(all)) => {
            !all.has_remote && all.fraction <= FINEST_SECOND
        }
        _ => true,
    }
}

/// The type to declare for a column.
pub fn type_name(column: &SqlColumn) -> String {
    use SqlType::*;
    let fraction = column.second_digits.unwrap_or(FINEST_SECOND).min(FINEST_SECOND);
    match column.sql_type {
        Boolean | SmallInt | Integer | BigInt | Date => column.sql_type.to_string().to_uppercase(),
        Decimal(digits) if digits.is_none_or(is_declarable) => {
            let Precision { precision, scale } = digits.unwrap_or(WIDEST_DECIMAL);
            format!("DECIMAL({precision},{scale})")
        }
        // A FLOAT is shown with six digits, though it holds more.
        Real | Double => "DOUBLE".into(),
        Time => format!("TIME({fraction})"),
        Timestamp => format!("DATETIME({fraction})"),
        Uuid => "CHAR(36)".into(),
        Char(length) if length <= LONGEST_CHAR => format!("CHAR({length})"),
        Char(length) | Varchar(length) => format!("VARCHAR({length})"),
        Binary if column.key.is_some() => format!("VARBINARY({KEY_LENGTH})"),
        Binary => "LONGBLOB".into(),
        _ if column.key.is_some() => format!("VARCHAR({KEY_LENGTH})"),
        _ => "LONGTEXT".into(),
    }
}

/// The type of a column in any key. Text is compared exactly, or `a` would repeat `A` and `á`.
pub(super) fn key_type_name(column: &SqlColumn) -> String {
    let key = Some(super::column::KeyPart { position: 1, of: 1 });
    let name = type_name(&SqlColumn { key, ..column.clone() });
    if name.contains("CHAR") { name + " COLLATE utf8mb4_bin" } else { name }
}

/// The most bytes of a column in the row and in the page.
fn room(column: &SqlColumn) -> (usize, usize) {
    match column.sql_type {
        SqlType::Char(length) | SqlType::Varchar(length) => {
            let bytes = length.saturating_mul(4).saturating_add(2);
            (bytes, if length < 64 { bytes } else { POINTER_BYTES })
        }
        SqlType::Decimal(digits) => {
            let bytes = digits.unwrap_or(WIDEST_DECIMAL).precision / 2 + 2;
            (bytes, bytes)
        }
        SqlType::Uuid => (146, 146),
        ref long if long.can_be_empty() => (12, POINTER_BYTES),
        _ => (8, 8),
    }
}

/// Makes long text of the widest columns that are in no key, until a row is within the limits.
pub(super) fn fit_row(columns: &mut [SqlColumn], is_in_key: impl Fn(&SqlColumn) -> bool) {
    loop {
        let row = columns.iter().fold(0, |sum: usize, column| sum.saturating_add(room(column).0));
        let page: usize = columns.iter().map(|column| room(column).1).sum();
        let excess = |column: &SqlColumn| match room(column) {
            (bytes, _) if row > ROW_BYTES => bytes,
            (_, bytes) if page > PAGE_BYTES => bytes.saturating_sub(POINTER_BYTES),
            _ => 0,
        };
        let may_change = |column: &&mut SqlColumn| {
            matches!(column.sql_type, SqlType::Char(_) | SqlType::Varchar(_))
                && !is_in_key(column)
                && excess(column) > 0
        };
        match columns.iter_mut().filter(may_change).max_by_key(|column| excess(column)) {
            Some(widest) => widest.sql_type = SqlType::Text,
            None => return,
        }
    }
}
