//! Templates: the print settings of a map, to be used by others.

use std::path::Path;

use super::Map;
use crate::format::ini::{self, Edit, Ini};
use crate::miramon::references::move_paths;
use crate::table::{Error, Result};

pub(super) const BOX_PREFIX: &str = "CAIXETI_";

/// Whether a section belongs in a template. The map face depends on the place, and does not.
pub(super) fn is_print_section(section: &str) -> bool {
    let fixed = [
        "CONFIGURACIO_IMPRESSIO",
        "LLEGENDA",
        "MARC_REF",
        "XARXA_REFERENCIA",
        "MARQUES_XARXA_REFERENCIA",
        "MARQUES_XARXA_LONLAT",
        "COORDS_CANTONADES",
        "TEXT_PEU",
    ];
    fixed.iter().any(|name| name.eq_ignore_ascii_case(section))
        || ini::after(section, BOX_PREFIX).is_some()
}

/// The print settings of `map`, as a file that is to lie at `place`.
pub fn extract(map: &Map, place: &Path) -> Result<Ini> {
    let mut template = map.ini.clone();
    template
        .edit_sections(|name| if is_print_section(name) { Edit::Keep } else { Edit::Remove })?;
    if template.sections().next().is_none() {
        return Err(Error::data("this has no print settings to make a template").in_file(&map.path));
    }
    move_paths(&mut template, &map.path, place)?;
    Ok(template)
}

/// The keys of `map` with the print settings of `template`. A section of the template replaces the
/// map's, and if it has boxes they replace all the map's.
pub fn apply(template: &Map, mut map: Map) -> Result<Ini> {
    let settings = extract(template, &map.path)?;
    let is_box = |section: &str| ini::after(section, BOX_PREFIX).is_some();
    let has_boxes = settings.sections().any(is_box);
    map.ini.edit_sections(|section| {
        let replaced = is_print_section(section) && settings.has_section(section);
        if replaced || has_boxes && is_box(section) { Edit::Remove } else { Edit::Keep }
    })?;
    for entry in settings.entries().filter(|entry| is_print_section(entry.section)) {
        if map.ini.get(entry.section, entry.key).is_none() {
            map.ini.set(entry.section, entry.key, entry.value)?;
        }
    }
    Ok(map.ini)
}
