//! Where tables meet: the encoding and the fields that lose no value of either.

use super::Digits;
use crate::table::{Class, Encoding, Family, Field, Kind, Schema};

/// The encoding that holds the text of all these tables.
pub fn common_encoding<'a>(schemas: impl IntoIterator<Item = &'a Schema>) -> Encoding {
    let has_text = |schema: &&Schema| {
        schema
            .columns()
            .iter()
            .any(|column| column.kind.family() == Family::Text || !column.name.is_ascii())
    };
    let schemas: Vec<_> = schemas.into_iter().collect();
    let encodings = schemas.iter().copied().filter(has_text).map(Schema::encoding);
    let common = encodings.reduce(|left, right| if left == right { left } else { Encoding::UTF8 });
    common.or(schemas.first().map(|first| first.encoding())).unwrap_or(Encoding::UTF8)
}

/// A page that was recognised in one of these tables, for `schema` if it had too little text to
/// show its own. Tables that meet mostly come from one program, and their keys should still match.
pub fn with_shared_guess<'a>(
    schema: &Schema,
    others: impl IntoIterator<Item = &'a Schema>,
) -> Option<Schema> {
    let own = Some(schema.encoding()).filter(|own| own.is_thin_guess())?;
    let page = others.into_iter().map(Schema::encoding).find(|page| page.is_recognised())?;
    let reread =
        |field: Field| Some(Field { name: page.decode(&own.encode(&field.name)?).into(), ..field });
    let fields = schema.fields().into_iter().map(reread).collect::<Option<_>>()?;
    Schema::in_dialect(fields, page, schema.dialect(), schema.origin().clone()).ok()
}

/// `field` wide enough for any text that it could hold in `from`, once that is in `to`.
pub fn for_encoding(field: &Field, from: Encoding, to: Encoding) -> Field {
    match field.kind {
        Kind::Text | Kind::Varchar if !field.untranslated => {
            with_text_width(field, from.widest_in(to, field.width))
        }
        _ => field.clone(),
    }
}

/// A text field of another width. A varchar that outgrows its length byte becomes a memo.
pub(super) fn with_text_width(field: &Field, width: usize) -> Field {
    let kind = match field.kind {
        Kind::Varchar if width > Field::WIDEST_NUMBER => Kind::Memo,
        Kind::Unknown(_) => Kind::Text,
        kind => kind,
    };
    with_type(field, kind, width, 0)
}

fn with_type(field: &Field, kind: Kind, width: usize, decimals: u8) -> Field {
    let counter = field.counter.filter(|_| kind == field.kind);
    Field { kind, width: kind.fixed_width().unwrap_or(width), decimals, counter, ..field.clone() }
}

/// The most characters that a cell of `field` prints as, or `None` if there is no limit.
pub fn printed_width(field: &Field) -> Option<usize> {
    Some(match field.kind.class() {
        Class::Memo | Class::Blob => return None,
        // A number stored as `.5` prints as `0.5`.
        Class::Numeric | Class::Float => field.width + 1,
        Class::Text | Class::Varchar => field.width,
        Class::Varbinary | Class::Unknown => 2 * field.width,
        Class::Logical => 5,
        Class::Date => 10,
        Class::Integer => 11,
        Class::Currency => 21.max(usize::from(field.decimals) + 3),
        Class::Timestamp => 23,
        Class::Double => 24,
    })
}

/// A field, under the name of `left`, that holds every value of both. Both are in one encoding.
/// Values of different families meet as text, and a column with no values takes the other's type.
pub fn common_field(left: &Field, right: &Field) -> Field {
    let spelling_width = left.spelling_width.max(right.spelling_width);
    if left.untyped != right.untyped && left.kind.family() != right.kind.family() {
        let typed = if left.untyped { right.renamed(&left.name) } else { left.clone() };
        return Field { spelling_width, ..able_to_be_blank(&typed) };
    }
    let either = |wanted: fn(Kind) -> bool| wanted(left.kind) || wanted(right.kind);
    let width = left.width.max(right.width);
    let family = Some(left.kind.family()).filter(|family| *family == right.kind.family());
    let field = match family {
        _ if (left.kind, left.decimals) == (right.kind, right.decimals) => {
            with_type(left, left.kind, width, left.decimals)
        }
        Some(Family::Number)
            if either(|kind| matches!(kind.class(), Class::Double | Class::Float)) =>
        {
            let width = printed_width(left)
                .max(printed_width(right))
                .unwrap_or(width)
                .min(Field::WIDEST_NUMBER);
            with_type(left, Kind::Float, width, left.decimals.max(right.decimals))
        }
        Some(Family::Number) => {
            let digits = Digits::of_field(left).union(Digits::of_field(right));
            with_type(
                left,
                Kind::Numeric,
                digits.width().min(Field::WIDEST_NUMBER),
                digits.decimals as u8,
            )
        }
        Some(Family::Date) if !either(|kind| kind.class() == Class::Timestamp) => {
            with_type(left, Kind::Date, 8, 0)
        }
        Some(Family::Date) => with_type(left, Kind::DateTime, 8, 0),
        Some(Family::Binary) => with_type(left, Kind::BLOB, 0, 0),
        _ if either(Kind::is_long) => with_type(left, Kind::Memo, 0, 0),
        _ => {
            let kind =
                if either(|kind| kind == Kind::Varchar) { Kind::Varchar } else { Kind::Text };
            with_text_width(
                &with_type(left, kind, width, 0),
                printed_width(left).max(printed_width(right)).unwrap_or(width),
            )
        }
    };
    Field {
        spelling_width,
        nullable: left.nullable || right.nullable,
        untranslated: left.untranslated && right.untranslated,
        untyped: left.untyped && right.untyped,
        ..field
    }
}

/// Whether the values of two fields can be compared. A column with no values goes with any.
pub fn are_comparable(left: &Field, right: &Field) -> bool {
    left.kind.family() == right.kind.family() || left.untyped || right.untyped
}

/// `field` able to say that it has no value: binary numbers have no blank, so they become nullable.
pub fn able_to_be_blank(field: &Field) -> Field {
    Field { nullable: field.nullable || !field.kind.has_blank(), ..field.clone() }
}
