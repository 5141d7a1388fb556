//! The attributes of features in the plain field types that a layer's table may have.

use super::Features;
use crate::table::fit::{Digits, Room};
use crate::table::names::Naming;
use crate::table::{
    Block, CLASSIC_TEXT_WIDTH, Column, Dialect, Encoding, Error, Family, Field, Kind, Origin,
    Projection, Result, Schema, Value, names, notice,
};

/// The note that holds the label of a field, for a REL.
pub const DESCRIPTOR_NOTE: &str = "descriptor";

/// What a table can hold.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Whether it must be dBASE III, rather than become extended when it has to.
    pub classic: bool,
    /// Whether it may have fields of type F.
    pub floats: bool,
    /// The encoding of its text.
    pub encoding: Encoding,
}

/// The table of a layer, and how to fill it.
pub struct Attributes {
    /// The layer's own fields, and then those that are carried.
    pub schema: Schema,
    /// Copies the latter from a feature's record.
    pub projection: Projection,
}

impl Attributes {
    /// A table of the layer's own fields alone.
    pub fn none(schema: Schema) -> Self {
        Self { schema, projection: Projection::default() }
    }

    /// A table of the fields `leading` and then the `carried` columns of `features`.
    pub fn new(
        features: &Features,
        carried: &[Column],
        leading: Vec<Field>,
        limits: Limits,
    ) -> Result<Self> {
        let mut fields: Vec<_> =
            carried.iter().map(|column| plain(column, features.records.block(), limits)).collect();
        make_way(&mut fields, &leading.iter().map(|field| field.name.as_str()).collect::<Vec<_>>());
        let first = leading.len();
        fields.splice(..0, leading);
        let obstacle = |fields: &[Field]| {
            Dialect::Dbase3.obstacle(fields, limits.encoding, Some(&features.schema))
        };
        if limits.classic && obstacle(&fields).is_some() {
            shorten(&mut fields);
        }
        let dialect = match obstacle(&fields) {
            None => Dialect::Dbase3,
            Some(reason) if limits.classic => {
                return Err(Error::data(format!(
                    "the table cannot be dBASE III, because {reason}; dbfield drops fields"
                )));
            }
            Some(_) => Dialect::Extended,
        };
        let origin = Origin { language: features.schema.origin().language, ..Origin::default() };
        let schema = Schema::in_dialect(fields, limits.encoding, dialect, origin)?;
        Ok(Self {
            projection: Projection::with_flag(carried.iter().zip(&schema.columns()[first..])),
            schema,
        })
    }
}

/// A field of type C, N, D or L that holds every value that `column` has in `records`.
fn plain(column: &Column, records: Block, limits: Limits) -> Field {
    let (kind, width, decimals) = match column.kind {
        Kind::Numeric | Kind::Date | Kind::Logical => (column.kind, column.width, column.decimals),
        Kind::Float if limits.floats => (column.kind, column.width, column.decimals),
        Kind::Text if column.encoding() == limits.encoding && !limits.is_too_wide(column.width) => {
            (Kind::Text, column.width, 0)
        }
        _ => {
            let field = measured(column, records, limits);
            (field.kind, field.width, field.decimals)
        }
    };
    Field {
        notes: column.notes.clone(),
        short_name: column.short_name.clone(),
        ..Field::new(&column.name, kind, width, decimals)
    }
}

impl Limits {
    fn is_too_wide(self, width: usize) -> bool {
        self.classic && width > CLASSIC_TEXT_WIDTH
    }
}

/// An N field if that holds the values exactly, and else a C field.
fn measured(column: &Column, records: Block, limits: Limits) -> Field {
    let (mut room, mut has_numbers_only) =
        (Room::default(), column.kind.family() == Family::Number);
    let mut digits = Digits { whole: 1, decimals: column.decimals.into() };
    for value in records.records().map(|record| column.quiet_value(record)) {
        room.take(value, limits.encoding);
        match value {
            // Programs that show fewer decimals need room for 9.9 as 10.
            Value::Number(number) => {
                digits.whole = digits.whole.max(Digits::whole_when_rounded(number))
            }
            _ => has_numbers_only &= value.is_blank(),
        }
    }
    let bytes = room.bytes.max(if column.kind == Kind::Text { column.width } else { 1 });
    let text =
        || Field::text("", if limits.is_too_wide(bytes) { CLASSIC_TEXT_WIDTH } else { bytes });
    room.digits.union(digits).field("").filter(|_| has_numbers_only).unwrap_or_else(text)
}

fn rename(field: &mut Field, name: String, reason: &str) {
    notice::warn(Error::data(format!("renamed to {name}, {reason}")).in_field(&field.name));
    let old = std::mem::replace(field, field.renamed(name));
    field.notes.entry(DESCRIPTOR_NOTE.into()).or_insert(old.name);
}

/// Gives every field a classic name.
fn shorten(fields: &mut [Field]) {
    let short = names::classic(fields.iter().map(|field| field.name.as_str()));
    let changed = fields.iter_mut().zip(short).filter(|(field, short)| field.name != *short);
    changed.for_each(|(field, short)| rename(field, short, "for a dBASE III table"));
}

/// Renames the fields that have one of the `reserved` names.
pub fn make_way(fields: &mut [Field], reserved: &[&str]) {
    let taken = fields.iter().map(|field| &*field.name);
    let mut namer = Naming { first_number: 1, ..Naming::USUAL }.avoiding(taken);
    for field in fields {
        if let Some(clash) = reserved.iter().find(|name| names::same(name, &field.name)) {
            rename(
                field,
                namer.numbered(&format!("{clash:.8}")),
                "since the geometry needs its name",
            );
        }
    }
}
