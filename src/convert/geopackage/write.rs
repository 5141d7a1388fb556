//! Writing a layer.

use std::path::Path;

use super::catalogue::{Catalogue, GeometryColumn};
use super::shapes::Shapes;
use crate::convert::sqlite::{Change, Deleted, KeyValues, Load};
use crate::format::sql::{Dialect, SqlColumn, SqlType, Table};
use crate::geom::crs::NAME_NOTE;
use crate::geom::print::WKT_FIELD;
use crate::geom::{Crs, TYPE_NOTE};
use crate::stream::spill::Spool;
use crate::stream::{Reader, Staging};
use crate::table::names::Naming;
use crate::table::{Column, Context, Draft, Family, Field, Fit, Kind, Projection, Result, Schema};

/// What other programs call the key and the geometry.
pub const ID: &str = "fid";
const GEOMETRY: &str = "geom";
/// The kinds that an empty layer may have.
const KINDS: [&str; 6] =
    ["POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON"];

fn geometry_field(schema: &Schema) -> Option<&Column> {
    let noted = || schema.columns().iter().find(|column| column.notes.contains_key(NAME_NOTE));
    let can_be = |field: &&Column| matches!(field.kind.family(), Family::Text | Family::Binary);
    schema.find(WKT_FIELD).or_else(noted).filter(can_be)
}

/// The same records, with the geometries as blobs in a last field.
fn encode(mut reader: Reader, source: &Column, shapes: &mut Shapes) -> Result<Reader> {
    let (schema, name) = (reader.schema().clone(), reader.name().to_owned());
    let kept = || schema.columns().iter().filter(|column| column.index() != source.index());
    let blob_name = Naming::USUAL.avoiding(kept().map(|column| &*column.name)).fresh(GEOMETRY);
    let blob = Field { nullable: true, ..Field::of_kind(blob_name, Kind::BLOB) };
    let target = schema.with_fields(kept().map(|it| it.field().clone()).chain([blob]).collect())?;
    let projection = Projection::with_flag(kept().zip(target.columns()));
    let (blob, mut draft) = (&target.columns()[kept().count()], Draft::new(&target, Fit::Exact));
    let mut spool = Spool::new(&target, &std::env::temp_dir())?;
    reader.for_each(|record| {
        draft.clear();
        projection.apply(record, &mut draft)?;
        draft.set(blob, shapes.encode(source.quiet_value(record)).in_field(&source.name)?)?;
        spool.write(draft.bytes())
    })?;
    Ok(spool.into_reader()?.named(name))
}

/// The standard allows few types. Numbers that a double would change are text.
fn type_name(column: &SqlColumn) -> String {
    use SqlType::*;
    match column.sql_type {
        Boolean => "BOOLEAN",
        SmallInt => "SMALLINT",
        Integer => "MEDIUMINT",
        BigInt => "INTEGER",
        Decimal(_) | Real | Double if column.keeps_doubles => "REAL",
        Date => "DATE",
        Timestamp | ZonedTimestamp => "DATETIME",
        Binary => "BLOB",
        Char(length) | Varchar(length) => return format!("TEXT({length})"),
        _ => "TEXT",
    }
    .into()
}

/// CREATE TABLE, with the column at `id` as the key or else a new one, and the last column of
/// `geometry_type` if there is one.
fn creation(table: &Table, id: Option<usize>, geometry_type: Option<&str>) -> String {
    const KEY: &str = "INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL";
    let declare = |name: &str, as_what: &str| format!("{} {as_what}", Dialect::Sqlite.quoted(name));
    let mut namer = Naming::USUAL.avoiding(table.columns.iter().map(|column| &*column.name));
    let own_key = id.is_none().then(|| declare(&namer.fresh(ID), KEY));
    let columns = table.columns.iter().enumerate().map(|(index, column)| {
        match geometry_type.filter(|_| index + 1 == table.columns.len()) {
            _ if id == Some(index) => declare(&column.name, KEY),
            Some(geometry_type) => declare(&column.name, geometry_type),
            None => declare(&column.name, &type_name(column)),
        }
    });
    let list = own_key.into_iter().chain(columns).collect::<Vec<_>>().join(", ");
    format!("CREATE TABLE {} ({list})", Dialect::Sqlite.quoted(&table.name))
}

/// Puts the records in the layer `name` of the file at `path`, in place of any that is there.
pub fn write(mut reader: Reader, path: &Path, name: &str, fit: Fit) -> Result<Staging> {
    let source = geometry_field(reader.schema()).cloned();
    let mut shapes =
        Shapes::new(source.as_ref().map(|it| Crs::of_field(it).identified()).unwrap_or_default());
    if let Some(source) = &source {
        reader = encode(reader, source, &mut shapes)?;
    }
    let mut load = Load::new(name, reader.schema(), Deleted::Kept)?.for_layer();
    let mut ids = reader.schema().find(ID).map(|field| KeyValues::new(vec![field.clone()]));
    let mut reader = reader.first_pass(&std::env::temp_dir(), |block| {
        ids.iter_mut().for_each(|ids| block.records().for_each(|record| ids.take(record)));
        load.survey(block)
    })?;
    let table = load.settle(fit);
    // The rows of a layer lie in the order of its key.
    let id = ids.filter(|ids| ids.rises() && ids.flaw().is_none());
    let id = id.map(|ids| ids.columns()[0].index());
    let id = id.filter(|&index| table.columns[index].sql_type.is_integer());

    let geometry = source.as_ref().zip(table.columns.last()).map(|(source, column)| {
        let noted = source.notes.get(TYPE_NOTE).filter(|_| shapes.type_name.is_none());
        let noted = noted.map_or("", String::as_str);
        let kind = KINDS.into_iter().find(|kind| Some(*kind) == noted.split(' ').next());
        GeometryColumn {
            name: &column.name,
            type_name: shapes.type_name.or(kind).unwrap_or("GEOMETRY"),
            dimensions: if noted.ends_with(" Z") { [1, 0] } else { shapes.dimensions() },
            shapes: &shapes,
        }
    });
    let change = Change::begin(path)?;
    let catalogue = Catalogue::open(&change)?;
    catalogue.remove(name)?;
    change.connection.execute_batch(&creation(
        &table,
        id,
        geometry.as_ref().map(|it| it.type_name),
    ))?;
    load.insert(&change, &mut reader)?;
    catalogue.enter(name, geometry)?;
    change.stage()
}
