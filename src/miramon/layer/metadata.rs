//! The REL of a new layer.

use super::side_table::SideTable;
use super::{ID_KEY, Layer, TECHNICAL};
use crate::format::ini;
use crate::geom::{Bounds, Crs, DESCRIPTOR_NOTE, ID_FIELD};
use crate::miramon::rel::{
    Cardinality, EXTENT, MAIN_TABLE, Rel, SYSTEM, SYSTEM_NAME, box_keys, field_section,
};
use crate::table::{Error, Result, excerpt, notice};

/// An element may have several records.
const MULTI_RECORD: Cardinality =
    Cardinality { many_parents: false, many_children: true, thesaurus: true };

/// The REL of `layer`, which has `table`.
pub fn new_rel(layer: &Layer, table: &SideTable, bounds: Bounds, crs: &Crs) -> Result<Rel> {
    let mut rel = Rel::new_with_metadata(&layer.rel())?;
    match crs.miramon_name() {
        Some(name) => rel.ini.set(SYSTEM, SYSTEM_NAME, &name)?,
        None => {
            rel.ini.set(SYSTEM, SYSTEM_NAME, "plane")?;
            rel.ini.set(SYSTEM, "HorizontalSystemDefinition", "Local")?;
        }
    }
    box_keys(bounds).try_for_each(|(key, edge)| rel.ini.set(EXTENT, key, &edge))?;
    describe_fields(&mut rel, table).map(|()| rel)
}

/// Says so if `new` will replace a REL that tells more, such as lineage or links.
pub fn warn_of_loss(new: &Rel) {
    let Ok(old) = Rel::open(new.path()) else { return };
    // These sections follow from the fields and from the files that share the arcs.
    let is_derived =
        |name: &str| [MAIN_TABLE, TECHNICAL].iter().any(|own| ini::after(name, own).is_some());
    let is_lost = |name: &&str| !new.ini.has_section(name) && !is_derived(name);
    if let Some(section) = old.ini.sections().find(is_lost) {
        let loss = format!("written anew, without sections such as {}", excerpt(section));
        notice::warn(Error::data(loss).in_file(new.path()));
    }
}

fn describe_fields(rel: &mut Rel, table: &SideTable) -> Result<()> {
    rel.ini.set(MAIN_TABLE, ID_KEY, ID_FIELD)?;
    rel.ini.set(MAIN_TABLE, "TipusRelacio", &MULTI_RECORD.to_string())?;
    rel.set_descriptor(ID_FIELD, "Internal graphic identifier")?;
    rel.ini.set(&field_section(ID_FIELD), "visible", "0")?;
    for standard in table.standard_fields() {
        rel.ini.set("GEOMETRIA_I_TOPOLOGIA", standard.key, standard.name)?;
        rel.set_descriptor(standard.name, standard.descriptor)?;
        if !standard.visible {
            rel.ini.set(&field_section(standard.name), "visible", "0")?;
        }
    }
    let mut described = table
        .attributes
        .schema
        .columns()
        .iter()
        .filter_map(|column| Some((column, column.notes.get(DESCRIPTOR_NOTE)?)));
    described.try_for_each(|(column, descriptor)| rel.set_descriptor(&column.name, descriptor))
}
