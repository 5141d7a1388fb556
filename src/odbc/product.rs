//! The databases that we know, and what their drivers must be told.

/// What PostgreSQL's driver is told to report for a varchar without a length: more than any can declare.
pub const UNBOUNDED: usize = 10_485_761;
const POSTGRES_ATTRIBUTES: &[&str] = &[
    "UseDeclareFetch=1",
    "Fetch=250",
    "BoolsAsChar=0",
    "LFConversion=0",
    "ByteaAsLongVarBinary=1",
    "MaxVarcharSize=10485761",
    "CommLog=0",
    // A statement that fails is undone alone, and the transaction goes on.
    "Protocol=7.4-2",
];
const SQLITE_ATTRIBUTES: &[&str] = &["StepAPI=1", "NoWCHAR=1"];
/// Drivers that can stream a result do so only when both are set.
const MYSQL_ATTRIBUTES: &[&str] = &["CHARSET=utf8mb4", "NO_CACHE=1", "FORWARDONLY=1"];

/// The databases that need more than standard ODBC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Product {
    Postgres,
    Sqlite,
    /// MySQL and MariaDB.
    Mysql,
    /// Access through mdbtools: no transactions, no arrays and no writing.
    Mdbtools,
    Oracle,
    Other,
}

impl Product {
    pub fn from_name(name: &str) -> Self {
        match name.to_lowercase() {
            name if name.starts_with("postgres") => Self::Postgres,
            name if name.starts_with("sqlite") => Self::Sqlite,
            name if name.starts_with("mysql") || name.starts_with("mariadb") => Self::Mysql,
            name if name.starts_with("mdb") => Self::Mdbtools,
            name if name.starts_with("oracle") => Self::Oracle,
            _ => Self::Other,
        }
    }

    /// Connection attributes without which the driver holds a whole result, or changes values.
    pub fn attributes(self) -> &'static [&'static str] {
        match self {
            Self::Postgres => POSTGRES_ATTRIBUTES,
            Self::Sqlite => SQLITE_ATTRIBUTES,
            Self::Mysql => MYSQL_ATTRIBUTES,
            _ => &[],
        }
    }

    /// Whether we rely on the database's own SQL: its types of any size, and a CREATE or DROP that
    /// can be rolled back.
    pub fn is_familiar(self) -> bool {
        matches!(self, Self::Postgres | Self::Sqlite)
    }

    /// Whether one INSERT can list many rows, which are then all taken or refused.
    pub fn lists_rows(self) -> bool {
        self.is_familiar() || self == Self::Mysql
    }

    /// Whether text travels as UTF-16, because what the driver does with bytes is not known.
    pub fn needs_wide_text(self) -> bool {
        matches!(self, Self::Oracle | Self::Other)
    }
}
