//! The names that a database has for our types, from its driver's own list.

use odbc_api::sys::SqlDataType as Code;

use super::product::Product;
use super::{Database, fetch, postgres};
use crate::format::sql::{Precision, Profile, SqlColumn, SqlType, sqlite};
use crate::table::{Error, Result};

/// The characters of a timestamp without a fraction.
const WHOLE_SECONDS: usize = 19;
/// Parts of the names of types that number themselves.
const COUNTERS: [&str; 4] = ["identity", "serial", "counter", "autoinc"];

/// One row of the list.
struct Listed {
    name: String,
    code: Code,
    /// The most characters, bytes or digits, if the driver says.
    largest: Option<usize>,
    takes_size: bool,
    /// Whether the driver flags it as numbering itself. Some flag every type that can.
    may_count: bool,
}

impl Listed {
    /// Reads a row, unless its type is unsigned, is money or is named for numbering itself.
    fn new(row: &[String]) -> Option<Self> {
        let [name, code, largest, _, _, parameters, _, _, _, unsigned, money, counts] =
            row.first_chunk::<12>()?;
        let code = Code(code.parse().ok()?);
        let listed = Self {
            name: name.clone(),
            code,
            largest: largest.parse().ok().filter(|&largest| largest > 0),
            takes_size: !parameters.is_empty(),
            may_count: counts == "1",
        };
        let is_counter = COUNTERS.iter().any(|part| name.to_lowercase().contains(part));
        (code == Code::EXT_BIT || unsigned != "1" && money != "1" && !is_counter).then_some(listed)
    }
}

/// What to look for in the list.
struct Wanted {
    /// ODBC's types, the best first.
    codes: &'static [Code],
    /// The characters, bytes or digits that it must hold.
    size: usize,
    /// What follows the name in brackets, if the type takes that.
    parameters: Option<String>,
}

/// The types that hold the values of a column, the best first.
fn candidates(sql_type: &SqlType, profile: &Profile, is_familiar: bool) -> Vec<Wanted> {
    const VARCHARS: &[Code] = &[Code::EXT_W_VARCHAR, Code::VARCHAR];
    const DECIMALS: &[Code] = &[Code::DECIMAL, Code::NUMERIC];
    const INTEGERS: &[Code] = &[Code::EXT_BIT, Code::SMALLINT, Code::INTEGER, Code::EXT_BIG_INT];
    const FLOATS: &[Code] = &[Code::REAL, Code::DOUBLE, Code::FLOAT];
    let bare = |codes, size| Wanted { codes, size, parameters: None };
    let sized = |codes, size: usize| Wanted { codes, size, parameters: Some(size.to_string()) };
    let decimal = |Precision { precision, scale }| Wanted {
        codes: DECIMALS,
        size: precision,
        parameters: Some(format!("{precision},{scale}")),
    };
    let integer = |from: usize, precision| {
        vec![bare(&INTEGERS[from..], 0), decimal(Precision { precision, scale: 0 })]
    };
    let fraction = profile.moments.as_ref().map_or(0, |moments| moments.fraction);
    let timestamp = Wanted {
        codes: &[Code::TIMESTAMP],
        size: WHOLE_SECONDS + usize::from(fraction > 0) + fraction,
        parameters: Some(fraction.to_string()),
    };
    let is_remote = profile.moments.as_ref().is_some_and(|moments| moments.has_remote);
    let is_finite = profile.numbers.as_ref().is_none_or(|numbers| numbers.are_finite());
    let mut best = match *sql_type {
        _ if (is_remote || !is_finite) && !is_familiar => Vec::new(),
        SqlType::Boolean => integer(0, 1),
        SqlType::SmallInt => integer(1, 5),
        SqlType::Integer => integer(2, 10),
        SqlType::BigInt => integer(3, 19),
        SqlType::Decimal(None) if is_familiar => vec![bare(DECIMALS, 0)],
        SqlType::Decimal(digits) => {
            let found = profile.numbers.as_ref();
            let needed =
                found.and_then(|all| Precision::new(all.whole + all.decimals, all.decimals));
            digits.into_iter().chain(needed).map(decimal).collect()
        }
        SqlType::Real => vec![bare(FLOATS, 0)],
        SqlType::Double => vec![bare(&FLOATS[1..], 0)],
        SqlType::Date => vec![bare(&[Code::DATE], 0), timestamp],
        SqlType::Time if is_familiar || profile.bytes <= 8 => vec![bare(&[Code::TIME], 0)],
        // Some drivers list a size that leaves out the seconds which the type has.
        SqlType::Timestamp if fraction == 0 => vec![timestamp, bare(&[Code::TIMESTAMP], 0)],
        SqlType::Timestamp => vec![timestamp],
        SqlType::Uuid => vec![bare(&[Code::EXT_GUID], 0)],
        SqlType::Char(length) => vec![sized(&[Code::EXT_W_CHAR, Code::CHAR], length)],
        SqlType::Varchar(length) => vec![sized(VARCHARS, length)],
        SqlType::Binary => {
            let long = bare(&[Code::EXT_LONG_VAR_BINARY], profile.bytes);
            return vec![long, sized(&[Code::EXT_VAR_BINARY], profile.bytes.max(1))];
        }
        _ => Vec::new(),
    };
    // Text holds anything. In other databases, long text can be neither compared nor indexed.
    let short = sized(VARCHARS, profile.bytes.max(1));
    let long = bare(&[Code::EXT_W_LONG_VARCHAR, Code::EXT_LONG_VARCHAR], profile.bytes);
    best.extend(if is_familiar { [long, short] } else { [short, long] });
    best
}

/// The types of one database.
pub struct TypeList<'d> {
    database: &'d Database,
    listed: Vec<Listed>,
}

impl<'d> TypeList<'d> {
    pub fn of(database: &'d Database) -> Result<Self> {
        let rows = fetch::texts(crate::sys::type_info(&database.connection)?)?;
        let mut listed: Vec<_> = rows.iter().filter_map(|row| Listed::new(row)).collect();
        listed.sort_by_key(|listed| listed.may_count);
        Ok(Self { database, listed })
    }

    fn find(&self, wanted: &Wanted) -> Option<String> {
        // The sizes that these drivers list are not limits of their databases.
        let is_unlimited = self.database.product.is_familiar();
        let holds = |listed: &&Listed| {
            // A VARCHAR that takes no length is something else, such as an ENUM.
            let is_varchar = matches!(listed.code, Code::VARCHAR | Code::EXT_W_VARCHAR);
            let is_odd =
                is_varchar && !listed.takes_size && self.listed.iter().any(|it| it.takes_size);
            is_unlimited || !is_odd && listed.largest.is_none_or(|largest| largest >= wanted.size)
        };
        let with_code = |code| self.listed.iter().filter(move |listed| listed.code == code);
        let listed = wanted.codes.iter().copied().flat_map(with_code).find(holds)?;
        Some(match wanted.parameters.as_ref().filter(|_| listed.takes_size) {
            Some(parameters) => format!("{}({parameters})", listed.name),
            None => listed.name.clone(),
        })
    }

    /// The type to declare for a column with these values.
    pub fn name_for(&self, column: &SqlColumn, profile: &Profile) -> Result<String> {
        let product = self.database.product;
        let own = match product {
            Product::Postgres => postgres::own_type(self.database, &column.sql_type)?,
            Product::Sqlite => sqlite::own_type(column),
            _ => None,
        };
        let candidates = candidates(&column.sql_type, profile, product.is_familiar());
        own.or_else(|| candidates.iter().find_map(|wanted| self.find(wanted))).ok_or_else(|| {
            let found = format!("{} of {} bytes", column.sql_type, profile.bytes);
            Error::data(format!(
                "the driver lists no type for {found}; make the table, then --append"
            ))
            .in_field(&column.name)
        })
    }
}
