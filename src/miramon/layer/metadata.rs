//! The REL of a new layer.

use super::{ID_KEY, Layer, SYSTEM, SYSTEM_NAME};
use crate::geom::{Bounds, Crs, DESCRIPTOR_NOTE, ID_FIELD};
use crate::miramon::rel::{Cardinality, MAIN_TABLE, Rel, field_section};
use crate::table::{Result, Schema};

/// An element may have several records.
const MULTI_RECORD: Cardinality =
    Cardinality { many_parents: false, many_children: true, thesaurus: true };

/// The REL of `layer`, whose table has the fields of `schema`.
pub fn new_rel(layer: &Layer, schema: &Schema, bounds: Bounds, crs: &Crs) -> Result<Rel> {
    let mut rel = Rel::new(&layer.rel())?;
    rel.ini.set("VERSIO", "VersMetaDades", "5")?;
    rel.ini.set("VERSIO", "SubVersMetaDades", "0")?;
    match crs.miramon_name() {
        Some(name) => rel.ini.set(SYSTEM, SYSTEM_NAME, &name)?,
        None => {
            rel.ini.set(SYSTEM, SYSTEM_NAME, "plane")?;
            rel.ini.set(SYSTEM, "HorizontalSystemDefinition", "Local")?;
        }
    }
    let limits = [
        ("MinX", bounds.min_x),
        ("MaxX", bounds.max_x),
        ("MinY", bounds.min_y),
        ("MaxY", bounds.max_y),
    ];
    for (key, limit) in limits.into_iter().filter(|_| !bounds.is_empty()) {
        rel.ini.set("EXTENT", key, &limit.to_string())?;
    }
    describe_fields(&mut rel, layer, schema).map(|()| rel)
}

fn describe_fields(rel: &mut Rel, layer: &Layer, schema: &Schema) -> Result<()> {
    rel.ini.set(MAIN_TABLE, ID_KEY, ID_FIELD)?;
    rel.ini.set(MAIN_TABLE, "TipusRelacio", &MULTI_RECORD.to_string())?;
    rel.set_descriptor(ID_FIELD, "Internal graphic identifier")?;
    rel.ini.set(&field_section(ID_FIELD), "visible", "0")?;
    for standard in layer.kind.standard_fields() {
        rel.ini.set("GEOMETRIA_I_TOPOLOGIA", standard.key, standard.name)?;
        rel.set_descriptor(standard.name, standard.descriptor)?;
        if !standard.visible {
            rel.ini.set(&field_section(standard.name), "visible", "0")?;
        }
    }
    let mut described = schema
        .columns()
        .iter()
        .filter_map(|column| Some((column, column.notes.get(DESCRIPTOR_NOTE)?)));
    described.try_for_each(|(column, descriptor)| rel.set_descriptor(&column.name, descriptor))
}
