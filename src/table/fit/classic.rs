//! Bringing a table to dBASE III.

use super::printed_width;
use crate::table::{
    CLASSIC_FIELDS, CLASSIC_TEXT_WIDTH, Class, Dialect, Error, Field, Fit, Kind, Origin, Result,
    Schema, names, notice,
};

/// `field` in a type that dBASE III has.
pub fn classic_type(field: &Field) -> Field {
    let printed = printed_width(field).unwrap_or(0);
    let (kind, width, decimals) = match field.kind.class() {
        Class::Integer | Class::Currency => (Kind::Numeric, printed, field.decimals),
        Class::Double => (Kind::Float, printed, field.decimals),
        Class::Text | Class::Varchar | Class::Varbinary | Class::Timestamp => {
            (Kind::Text, printed.min(CLASSIC_TEXT_WIDTH), 0)
        }
        Class::Blob | Class::Memo => (Kind::Memo, 0, 0),
        Class::Date => (Kind::Date, 0, 0),
        Class::Numeric | Class::Float | Class::Logical | Class::Unknown => {
            (field.kind, field.width, field.decimals)
        }
    };
    Field::new(&field.name, kind, width, decimals)
}

/// `schema` in the types of dBASE III and with no nulls. It is extended if its names or widths ask for that.
pub fn plain_schema(schema: &Schema) -> Result<Schema> {
    let plain = |field: &Field| match classic_type(field) {
        text @ Field { kind: Kind::Text, .. } => {
            Field { width: printed_width(field).unwrap_or(text.width), ..text }
        }
        other => other,
    };
    let fields: Vec<_> = schema
        .columns()
        .iter()
        .map(|it| Field { short_name: it.short_name.clone(), ..plain(it) })
        .collect();
    let obstacle = Dialect::Dbase3.obstacle(&fields, schema.encoding(), Some(schema));
    let dialect = if obstacle.is_some() { Dialect::Extended } else { Dialect::Dbase3 };
    Schema::in_dialect(
        fields,
        schema.encoding(),
        dialect,
        Origin { language: schema.origin().language, ..Origin::default() },
    )
}

/// The dBASE III form of `schema`. Its fields are the first of the original, in order. Every rename
/// and change of type is reported; whether the cells fit shows when they are copied.
pub fn classic_schema(schema: &Schema, fit: Fit) -> Result<Schema> {
    let (kept, dropped) = schema.columns().split_at(schema.columns().len().min(CLASSIC_FIELDS));
    if let Some(first) = dropped.first() {
        let excess = format!(
            "dBASE III holds {CLASSIC_FIELDS} fields, so the {} from {} on",
            dropped.len(),
            first.name
        );
        match fit {
            Fit::Exact => {
                return Err(Error::data(format!("{excess} do not fit; --truncate drops them")));
            }
            Fit::Truncate => notice::warn(Error::data(format!("{excess} are dropped"))),
        }
    }
    let stored_short = |field: &Field| {
        field
            .short_name
            .clone()
            .filter(|short| names::is_classic(short) && !names::is_classic(&field.name))
    };
    let wanted: Vec<_> = kept
        .iter()
        .map(|column| stored_short(column).unwrap_or_else(|| column.name.clone()))
        .collect();
    let mut fields = Vec::new();
    for (column, name) in kept.iter().zip(names::classic(wanted.iter().map(String::as_str))) {
        let field = classic_type(column).renamed(name);
        let changes = [
            (field.name != column.name).then(|| format!("renamed to {}", field.name)),
            (field.type_name() != column.type_name())
                .then(|| format!("{} becomes {}", column.type_name(), field.type_name())),
            column.nullable.then(|| "nulls become blanks".to_owned()),
        ];
        if changes.iter().any(Option::is_some) {
            notice::warn(
                Error::data(changes.into_iter().flatten().collect::<Vec<_>>().join("; "))
                    .in_field(&column.name),
            );
        }
        fields.push(field);
    }
    let origin = Origin { language: schema.origin().language, ..Origin::default() };
    Schema::in_dialect(fields, schema.encoding(), Dialect::Dbase3, origin)
}
