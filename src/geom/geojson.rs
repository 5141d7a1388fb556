//! A GeoJSON text as a layer: a collection, one feature or geometry, or a sequence of them.
//!
//! The properties become a JSON table, so that they get their types as those of any other do.

use std::io::{BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::parse::{self, Json};
use super::stored::{Elements, StoredLayer, numbered_table};
use super::{Crs, Parts};
use crate::stream::{Input, ReadOptions, Reader, paths, spill};
use crate::table::{Context, Result};

const WGS84: u32 = 4326;
/// How far into a text its first object must show what it is.
const SAMPLE: usize = 64 << 10;

/// How surely an input is GeoJSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    /// It is something else.
    None,
    /// It starts with a feature or a geometry, which may also be the first row of a JSON table.
    Possible,
    /// Its name says so, or it is a collection.
    Certain,
}

/// Looks at the name and the start of an input.
pub fn likeness(input: &mut Input) -> Result<Likeness> {
    let is_named = paths::has_extension(input.name(), "geojson");
    // A stream of records must not be waited for.
    if !matches!(Json::new(input.peek(4)?).peek(), None | Some(b'{')) {
        return Ok(Likeness::None);
    }
    let (mut likeness, mut has_wkt) = (Likeness::None, false);
    // The sample may end anywhere, and a text that is no JSON gets its error from another reader.
    let _ = Json::new(input.peek(SAMPLE)?).object(|key, json| {
        let next = json.peek();
        match key {
            b"features" | b"geometries" | b"coordinates" if next == Some(b'[') => {
                likeness = Likeness::Possible;
            }
            b"geometry" if matches!(next, Some(b'{' | b'n')) => likeness = Likeness::Possible,
            _ => has_wkt |= key.eq_ignore_ascii_case(b"WKT"),
        }
        match (key, json.value()?) {
            (b"type", br#""Feature""#) => likeness = Likeness::Possible,
            (b"type", br#""FeatureCollection""#) => {
                likeness = Likeness::Certain;
                return Err(json.expected("no more"));
            }
            _ => {}
        }
        Ok(())
    });
    Ok(match likeness {
        _ if is_named => Likeness::Certain,
        Likeness::Possible if has_wkt => Likeness::None,
        found => found,
    })
}

/// Reads a whole text.
pub fn open(mut input: Input, options: &ReadOptions) -> Result<StoredLayer> {
    let (name, mut text) = (input.name().to_owned(), Vec::new());
    input.read_to_end(&mut text).in_file(&name)?;
    let mut found = Found { text: &text, features: Vec::new(), crs: Crs::from_epsg(WGS84) };
    let mut json = Json::new(&text);
    while json.peek().is_some() {
        found
            .add(&mut json, true)
            .map_err(|error| error.while_reading(&name, found.features.len() as u64 + 1))?;
    }
    let table = properties(&found.features, &name, options)?;
    let geometries = found.features.into_iter().map(|feature| feature.geometry).collect();
    let (fields, crs) = (table.schema().fields(), found.crs);
    let elements = Box::new(Objects { name, text, geometries });
    Ok(StoredLayer { elements, first: 0, table, fields, id: None, crs })
}

struct Feature<'a> {
    id: Option<&'a [u8]>,
    /// What stands between the braces.
    properties: &'a [u8],
    /// Empty for none.
    geometry: Range<usize>,
}

struct Found<'a> {
    text: &'a [u8],
    features: Vec<Feature<'a>>,
    crs: Crs,
}

impl<'a> Found<'a> {
    /// Takes a feature, a geometry or, at the top, a collection.
    fn add(&mut self, json: &mut Json<'a>, is_top: bool) -> Result<()> {
        let (before, start) = (*json, self.text.len() - json.remaining());
        let mut feature = Feature { id: None, properties: b"", geometry: 0..0 };
        let (mut is_collection, mut is_feature, mut is_geometry) = (false, false, false);
        json.object(|key, json| {
            if key == b"features" && is_top {
                is_collection = true;
                return json.array(|json| self.add(json, false));
            }
            let (at, value) = (self.text.len() - json.remaining(), json.value()?);
            match (key, value) {
                (b"crs", _) if is_top => self.crs = system(value)?,
                (b"type", br#""Feature""#) | (b"geometry", b"null") => is_feature = true,
                (b"id" | b"properties", b"null") => {}
                (b"id", _) => feature.id = Some(value),
                (b"properties", [b'{', inner @ .., _]) => feature.properties = inner.trim_ascii(),
                // PHP writes an empty object so.
                (b"properties", b"[]") => {}
                (b"properties", _) => {
                    return Err(Json::new(value).expected("an object of properties"));
                }
                (b"geometry", _) => (is_feature, feature.geometry) = (true, at..at + value.len()),
                (b"coordinates" | b"geometries", _) => is_geometry = true,
                _ => {}
            }
            Ok(())
        })?;
        if is_geometry && !is_feature {
            feature.geometry = start..self.text.len() - json.remaining();
        } else if !is_feature && !is_collection {
            return Err(before.expected("a feature or a geometry"));
        }
        self.features.extend((!is_collection).then_some(feature));
        Ok(())
    }
}

/// The system of a `crs` member, from before RFC 7946.
fn system(member: &[u8]) -> Result<Crs> {
    if member == b"null" {
        return Ok(Crs::default());
    }
    let [properties] = Json::new(member).members(["properties"])?;
    let [name, code] = Json::new(properties.unwrap_or(b"{}")).members(["name", "code"])?;
    let name = String::from_utf8_lossy(name.or(code).unwrap_or_default());
    let name = name.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(&name);
    let name = name.replace(r#"\""#, "\"").replace(r"\/", "/");
    Ok(match name.rsplit([':', '/']).next().unwrap_or("") {
        _ if name.contains('[') => Crs::from_prj(name.into_bytes()),
        "CRS84" => Crs::from_epsg(WGS84),
        code if name.to_ascii_uppercase().contains("EPSG") => Crs::from_name(code),
        _ => Crs::from_name(&name),
    })
}

fn properties(features: &[Feature], name: &Path, options: &ReadOptions) -> Result<Reader> {
    if features.iter().all(|feature| feature.id.is_none() && feature.properties.is_empty()) {
        return numbered_table(features.len() as u64, name);
    }
    let is_taken = |feature: &Feature| {
        let object = [b"{", feature.properties, b"}"].concat();
        let mut is_taken = false;
        // The reader of the table reports what is wrong with the object.
        let _ = Json::new(&object).object(|key, json| {
            is_taken |= key.eq_ignore_ascii_case(b"id");
            json.value().map(drop)
        });
        is_taken
    };
    let has_ids = features.iter().any(|feature| feature.id.is_some());
    let id_key: &[u8] =
        if has_ids && features.iter().any(is_taken) { br#""feature_id":"# } else { br#""id":"# };
    let folder = std::env::temp_dir();
    let mut file = spill::file(&folder)?;
    let mut write = || {
        let mut out = BufWriter::new(&mut file);
        for (index, Feature { id, properties, .. }) in features.iter().enumerate() {
            out.write_all(if index == 0 { b"[{" } else { b"},\n{" })?;
            if let Some(id) = id {
                let comma: &[u8] = if properties.is_empty() { b"" } else { b"," };
                [id_key, id, comma].iter().try_for_each(|piece| out.write_all(piece))?;
            }
            out.write_all(properties)?;
        }
        out.write_all(b"}]\n")?;
        out.into_inner()?.rewind()
    };
    write().map_err(|error| spill::failure(&folder, error))?;
    let mut options = options.clone();
    options.text.keep_empty_rows = true;
    Ok(Reader::from_input(Input::new(file, Some(name.with_extension("json")))?, &options)?
        .named(name))
}

struct Objects {
    name: PathBuf,
    text: Vec<u8>,
    geometries: Vec<Range<usize>>,
}

impl Elements for Objects {
    fn count(&self) -> u64 {
        self.geometries.len() as u64
    }

    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()> {
        match &self.text[self.geometries[element as usize].clone()] {
            [] => Ok(()),
            object => parse::geojson(object, parts)
                .map_err(|it| it.while_reading(&self.name, element + 1)),
        }
    }
}
