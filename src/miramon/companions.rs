//! The files that go with a layer or a table by their names alone.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::layer::Layer;
use super::rel::Rel;
use crate::miramon::references::Reference;
use crate::stream::{ReadOptions, Reader, paths};
use crate::table::Schema;

/// The extensions of raster files.
const RASTERS: [&str; 12] =
    ["img", "bmp", "ecw", "gif", "j2c", "jp2", "jpeg", "jpg", "png", "sid", "tif", "tiff"];

/// The extension in lower case.
pub fn extension(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub fn is_raster(file: &Path) -> bool {
    RASTERS.contains(&&*extension(file)) || has_ending(file, "I.rel")
}

pub fn is_vector(file: &Path) -> bool {
    Layer::at(file).is_some() || ["shp", "vec"].contains(&&*extension(file))
}

/// Whether a file is a layer or a table, whose metadata are in a REL beside it.
pub fn has_own_rel(file: &Path) -> bool {
    is_vector(file) || is_raster(file) || paths::has_extension(file, "dbf")
}

fn has_ending(file: &Path, ending: &str) -> bool {
    file.to_string_lossy().to_ascii_lowercase().ends_with(&ending.to_ascii_lowercase())
}

fn name_with(file: &Path, ending: &str) -> OsString {
    let mut name = file.file_stem().unwrap_or_default().to_owned();
    name.push(ending);
    name
}

/// The file with the stem of `file` and this ending, in any letter case. It may be missing.
pub fn sibling(file: &Path, ending: &str) -> PathBuf {
    let (folder, name) = (file.parent().unwrap_or(Path::new("")), name_with(file, ending));
    paths::entry_ignoring_case(folder, &name).unwrap_or_else(|| folder.join(name))
}

/// The same if it exists, in the usual spellings only, since most of those sought do not.
fn optional_sibling(file: &Path, ending: &str) -> Option<PathBuf> {
    let endings = [ending.to_owned(), ending.to_ascii_lowercase(), ending.to_ascii_uppercase()];
    endings
        .iter()
        .map(|ending| file.with_file_name(name_with(file, ending)))
        .find(|path| path.is_file())
}

/// The REL of a layer or a table, which may be missing. A REL is its own.
pub fn metadata_of(file: &Path) -> PathBuf {
    match Layer::at(file) {
        Some(layer) => layer.rel(),
        None if paths::has_extension(file, "rel") => file.to_owned(),
        None if is_raster(file) => {
            let own = sibling(file, "I.rel");
            if own.exists() { own } else { multiband_rel(file).unwrap_or(own) }
        }
        None => sibling(file, ".rel"),
    }
}

/// The structure of a layer's table or of a table, if that can be read.
pub fn fields_of(file: &Path) -> Option<Schema> {
    let table = Layer::at(file).map_or_else(|| sibling(file, ".dbf"), |layer| layer.table());
    let options = ReadOptions { no_memo: true, ..ReadOptions::default() };
    Some(Reader::open(table.is_file().then_some(&table)?, &options).ok()?.schema().clone())
}

/// The first field that is missing on the way of a name such as FIELD`LINK`OTHER, which starts at the table of `rel`.
pub fn broken_step<'a>(rel: &Rel, name: &'a str) -> Option<&'a str> {
    rel.broken_step(name, |table, field| {
        fields_of(table).is_some_and(|schema| schema.find(field).is_none())
    })
}

/// The REL in the folder of an IMG file that has it as one of its bands.
fn multiband_rel(band: &Path) -> Option<PathBuf> {
    let has_band = |rel: &Rel| {
        let mut references = rel.ini.entries().filter_map(|entry| Reference::of(entry, rel.path()));
        is_raster(rel.path()) && references.any(|named| paths::same_file(&named.file, band))
    };
    let mut rels = paths::has_extension(band, "img").then(|| Rel::all_beside(band))?;
    rels.find(has_band).map(|rel| rel.path().to_owned())
}

/// The companions that `file` must have, and those that it happens to have.
pub fn companions(file: &Path) -> Vec<PathBuf> {
    let mut all = Vec::new();
    if let Some(layer) = Layer::at(file) {
        // Arcs of another name are reached through the REL.
        let family = layer.family().unwrap_or_default().into_iter().skip(1).map(|other| other.path);
        all.extend([layer.table(), layer.rel()]);
        all.extend(family.filter(|other| other.with_extension("") == file.with_extension("")));
    }
    let extension = extension(file);
    match &*extension {
        "shp" => all.extend([".shx", ".dbf"].map(|ending| sibling(file, ending))),
        "img" => all.extend(Some(metadata_of(file)).filter(|rel| rel.exists())),
        "rel" => all.extend(described_raster(file)),
        _ => {}
    }
    let optional = optional_endings(&extension);
    all.extend(optional.split_whitespace().filter_map(|ending| optional_sibling(file, ending)));
    all
}

/// What the names of a file's optional companions end in, between spaces.
fn optional_endings(extension: &str) -> String {
    match extension {
        "shp" => ".prj .qpj .qix .sbn .sbx .shp.xml".into(),
        "dbf" => ".dbt .fpt .cpg .cdx .mdx .rel".into(),
        "rel" => ".dbf".into(),
        "vec" => ".dvc".into(),
        "img" => ".hdr .rrd .ige .prj .img.aux.xml".into(),
        raster if RASTERS.contains(&raster) => {
            let (first, last) = (&raster[..1], &raster[raster.len() - 1..]);
            let world_files = format!(".{first}{last}w .{raster}w .wld");
            format!("I.rel {world_files} .prj .{raster}.aux.xml .{raster}.ovr")
        }
        _ => String::new(),
    }
}

/// `x.img`, if this is `xI.rel`.
fn described_raster(rel: &Path) -> Option<PathBuf> {
    let stem = rel.file_stem()?.to_str()?.strip_suffix(['I', 'i'])?;
    optional_sibling(&rel.with_file_name(format!("{stem}.img")), ".img")
}
