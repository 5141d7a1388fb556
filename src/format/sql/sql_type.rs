//! The type of a column, in terms that every database has something for.

use std::fmt::{self, Display};

use crate::table::{Class, Field};

/// The most digits that any database lets a decimal column declare.
const MOST_DIGITS: usize = 1000;

/// The digits of a decimal column: all of them, and those after the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precision {
    /// All the digits.
    pub precision: usize,
    /// Those after the point.
    pub scale: usize,
}

impl Precision {
    /// These digits, if a database could declare them.
    pub fn new(precision: usize, scale: usize) -> Option<Self> {
        let is_sound = (1..=MOST_DIGITS).contains(&precision) && scale <= precision;
        is_sound.then_some(Self { precision, scale })
    }

    /// The digits before the point.
    pub fn whole(self) -> usize {
        self.precision - self.scale
    }
}

/// The type of a column.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum SqlType {
    /// True or false.
    Boolean,
    /// 16 bits.
    SmallInt,
    /// 32 bits.
    Integer,
    /// 64 bits.
    BigInt,
    /// Without digits, each value has as many as it likes.
    Decimal(Option<Precision>),
    /// A single.
    Real,
    /// A double.
    Double,
    /// A day.
    Date,
    /// A time of day.
    Time,
    /// A day and a time.
    Timestamp,
    /// The same with an offset from UTC.
    ZonedTimestamp,
    /// A UUID.
    Uuid,
    /// Text padded to so many characters.
    Char(usize),
    /// Text of at most so many characters.
    Varchar(usize),
    /// Text of any length.
    #[default]
    Text,
    /// Bytes.
    Binary,
    /// A type of PostgreSQL's own, such as `jsonb`, which is text anywhere else.
    Postgres(String),
    /// Not known until the values have been seen.
    Undeclared,
}

use SqlType::*;

/// The types without sizes, under our name for each and then the others in use.
const NAMES: [(SqlType, &[&str]); 14] = [
    (Boolean, &["boolean", "bool", "bit"]),
    (SmallInt, &["smallint", "tinyint", "int2"]),
    (Integer, &["integer", "int", "mediumint", "int4"]),
    (BigInt, &["bigint", "int8"]),
    (Decimal(None), &["decimal", "numeric"]),
    (Real, &["float4"]),
    (Double, &["double", "double precision", "float", "float8", "real"]),
    (Date, &["date"]),
    (Time, &["time", "time without time zone"]),
    (Timestamp, &["timestamp", "datetime", "timestamp without time zone"]),
    (ZonedTimestamp, &["timestamptz", "timestamp with time zone"]),
    (Uuid, &["uuid"]),
    (Text, &["text", "clob", "longvarchar", "varchar", "character varying", "character"]),
    (Binary, &["blob", "bytea", "binary", "varbinary", "longvarbinary"]),
];
const POSTGRES_PREFIX: &str = "postgresql:";

impl SqlType {
    /// Reads a declaration such as `DECIMAL(9, 2)`, or what `Display` writes.
    pub fn parse(declared: &str) -> Option<Self> {
        if let Some(name) = declared.strip_prefix(POSTGRES_PREFIX) {
            return Some(Postgres(name.into()));
        }
        let declared = declared.to_lowercase();
        let (name, sizes) = declared.split_once('(').unwrap_or((&declared, ""));
        let mut sizes = sizes.split([',', ')']).map_while(|size| size.trim().parse().ok());
        match (name.trim(), sizes.next().filter(|&size| size > 0)) {
            ("decimal" | "numeric", Some(precision)) => {
                Some(Decimal(Precision::new(precision, sizes.next().unwrap_or(0))))
            }
            ("char" | "character" | "nchar", Some(length)) => Some(Char(length)),
            ("varchar" | "character varying" | "nvarchar", Some(length)) => Some(Varchar(length)),
            (name, _) => {
                NAMES.into_iter().find(|(_, names)| names.contains(&name)).map(|row| row.0)
            }
        }
    }

    /// The type that suits a field.
    pub fn of_field(field: &Field) -> Self {
        match field.kind.class() {
            Class::Text | Class::Varchar | Class::Unknown => Varchar(field.width),
            Class::Memo => Text,
            Class::Numeric if field.decimals > 0 => {
                Decimal(Precision::new(field.width.saturating_sub(1), field.decimals.into()))
            }
            Class::Numeric if field.width > 9 => BigInt,
            Class::Numeric | Class::Integer => Integer,
            Class::Currency => Decimal(Precision::new(19, field.decimals.into())),
            Class::Float | Class::Double => Double,
            Class::Logical => Boolean,
            Class::Date => Date,
            Class::Timestamp => Timestamp,
            Class::Blob | Class::Varbinary => Binary,
        }
    }

    /// Whether it is a binary whole number.
    pub fn is_integer(&self) -> bool {
        matches!(self, SmallInt | Integer | BigInt)
    }

    /// Whether it is floating point.
    pub fn is_approximate(&self) -> bool {
        matches!(self, Real | Double)
    }

    /// Whether it is a number of any sort.
    pub fn is_number(&self) -> bool {
        self.is_integer() || self.is_approximate() || matches!(self, Decimal(_))
    }

    /// Whether it has an empty value that is not NULL.
    pub fn can_be_empty(&self) -> bool {
        matches!(self, Char(_) | Varchar(_) | Text | Binary | Postgres(_) | Undeclared)
    }
}

impl Display for SqlType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Decimal(Some(Precision { precision, scale })) => {
                write!(f, "decimal({precision},{scale})")
            }
            Char(length) => write!(f, "char({length})"),
            Varchar(length) => write!(f, "varchar({length})"),
            Postgres(name) => write!(f, "{POSTGRES_PREFIX}{name}"),
            _ => f.pad(NAMES.iter().find(|row| row.0 == *self).map_or("text", |row| row.1[0])),
        }
    }
}
