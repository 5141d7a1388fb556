//! Opening a table or a layer, and finding its geometry.

use std::path::{Path, PathBuf};

use super::options::{
    CRS, DESCRIBE, DMS, LABELS, LINK, MIN_AREA, MIN_RATIO, NO_M, NO_TOPOLOGY, NO_Z, SKIP_BAD, WKT,
    X, Y, Z,
};
use super::settings;
use crate::cli::{Args, Io, Opt, shared};
use crate::geom::crs::NAME_NOTE;
use crate::geom::print::WKT_FIELD;
use crate::geom::stored::LAYER_NOTE;
use crate::geom::{
    Crs, DESCRIPTOR_NOTE, Extractor, Features, Heights, ID_FIELD, Location, Measures, Structuring,
    shapefile,
};
use crate::miramon::layer::{Layer, LayerKind, is_geometric};
use crate::stream::{ReadOptions, Reader, paths};
use crate::table::{Column, Context, Error, Result, Schema, names};

/// Where MiraMon keeps the label of a polygon.
const LABEL_FIELDS: [&str; 2] = ["MAPX", "MAPY"];

/// A file whose name says that it is a layer.
pub enum LayerPath {
    MiraMon(Layer),
    Shapefile(PathBuf),
}

impl LayerPath {
    pub fn at(path: &Path) -> Option<Self> {
        Layer::at(path)
            .map(Self::MiraMon)
            .or_else(|| paths::has_extension(path, "shp").then(|| Self::Shapefile(path.into())))
    }

    pub fn check(&self, options: &ReadOptions) -> Result<Vec<Error>> {
        match self {
            Self::MiraMon(layer) => layer.check(options),
            Self::Shapefile(path) => shapefile::check(path, options),
        }
    }

    /// Where its attributes are stored.
    pub fn table(&self) -> PathBuf {
        match self {
            Self::MiraMon(layer) => layer.table(),
            Self::Shapefile(path) => paths::companion_to_write(path, "dbf"),
        }
    }

    fn reader(&self, options: &ReadOptions) -> Result<Reader> {
        match self {
            Self::MiraMon(layer) => layer.open(options)?.into_reader(&layer.path),
            Self::Shapefile(path) => shapefile::open(path, options)?.into_reader(path),
        }
    }
}

/// The records, and how to get features from them.
pub struct Input {
    pub reader: Reader,
    pub extractor: Extractor,
    /// Whether the geometries are those of a layer, read directly or from a pipe.
    pub from_layer: bool,
    /// The layer, if it is read directly.
    pub layer: Option<LayerPath>,
}

impl Input {
    pub fn open(args: &Args) -> Result<Self> {
        let path = args.input()?;
        if let Some(path) = path.filter(|path| {
            ["mmm", "geojson", "svg"].iter().any(|other| paths::has_extension(path, other))
        }) {
            return Err(Error::usage("this format is only written; name a table or a .pnt, .arc, .nod, .pol or .shp file").in_file(path));
        }
        let of_table = || {
            path.filter(|_| args.flag(&LABELS)).and_then(Layer::of_table).map(LayerPath::MiraMon)
        };
        let layer = path.and_then(LayerPath::at).or_else(of_table);
        let reader = match &layer {
            Some(layer) => layer.reader(&shared::read_options(args)?)?,
            None => Io::reader(args, path)?,
        };
        let extractor = described(args, reader.schema())
            .and_then(|schema| extractor(args, &schema))
            .in_file(reader.name())?;
        let from_layer = matches!(&extractor.location, Location::Field(field) | Location::Label { field, .. } if field.notes.contains_key(LAYER_NOTE));
        Ok(Self { reader, extractor, from_layer, layer })
    }

    /// Reads all the features, and builds their topology if `structuring` says how.
    pub fn features(&mut self, structuring: Option<Structuring>) -> Result<Features> {
        let features = self.extractor.gather(&mut self.reader)?;
        match structuring {
            Some(structuring) => structuring.apply(&features),
            None => Ok(features),
        }
    }
}

/// The field that an option names.
pub fn column(args: &Args, option: &Opt, schema: &Schema) -> Result<Option<Column>> {
    args.text(option)?.map(|name| schema.column(name).cloned()).transpose()
}

fn extractor(args: &Args, schema: &Schema) -> Result<Extractor> {
    let location = location(args, schema)?;
    let (Location::Coordinates([main, _])
    | Location::Field(main)
    | Location::Label { field: main, .. }) = &location;
    let crs = match args.value(&CRS) {
        Some(file) if paths::has_extension(file.as_ref(), "prj") => Crs::from_file(file.as_ref())?,
        Some(name) => Crs::parse(Args::utf8(name)?)?,
        None => Crs::of_field(main),
    };
    let own_heights = if args.flag(&NO_Z) { Heights::Dropped } else { Heights::Own };
    let drops_slivers = args.flag(&NO_TOPOLOGY) && (args.flag(&MIN_AREA) || args.flag(&MIN_RATIO));
    Ok(Extractor {
        attributes: attributes(args, schema, &location)?,
        heights: column(args, &Z, schema)?.map_or(own_heights, Heights::Field),
        measures: if args.flag(&NO_M) { Measures::Dropped } else { Measures::Kept },
        bare_angles: args.flag(&DMS),
        kinds: settings::kinds(args),
        slivers: drops_slivers.then_some(settings::structuring(args)?.slivers),
        skip_bad: args.flag(&SKIP_BAD),
        crs,
        location,
    })
}

fn location(args: &Args, schema: &Schema) -> Result<Location> {
    if let Some((x, y)) = column(args, &X, schema)?.zip(column(args, &Y, schema)?) {
        return Ok(Location::Coordinates([x, y]));
    }
    let noted = || schema.columns().iter().find(|column| column.notes.contains_key(NAME_NOTE));
    let field =
        column(args, &WKT, schema)?.or_else(|| schema.find(WKT_FIELD).or_else(noted).cloned());
    let field = field.ok_or_else(|| {
        Error::usage("no field is called WKT; say where the geometry is with -x and -y, or --wkt")
    })?;
    if !args.flag(&LABELS) {
        return Ok(Location::Field(field));
    }
    let [x, y] = LABEL_FIELDS.map(|name| schema.find(name).cloned());
    Ok(Location::Label { field, stored: x.zip(y).map(Into::into) })
}

/// The fields that outputs carry.
fn attributes(args: &Args, schema: &Schema, location: &Location) -> Result<Vec<Column>> {
    let describes_polygon = |column: &Column| {
        // The identifier stays, since it says which records are one element.
        is_geometric(LayerKind::Polygons, schema, column) && !names::same(&column.name, ID_FIELD)
    };
    let is_carried = |column: &&Column| match location {
        Location::Coordinates(_) => !column.notes.contains_key(LAYER_NOTE),
        Location::Field(field) => column.index() != field.index(),
        Location::Label { field, stored } => {
            !describes_polygon(column)
                && stored.iter().flatten().chain([field]).all(|used| used.index() != column.index())
        }
    };
    Ok(column(args, &LINK, schema)?.map_or_else(
        || schema.columns().iter().filter(is_carried).cloned().collect(),
        |id| vec![id],
    ))
}

/// `schema`, with the labels that `--describe` gives noted on its fields.
fn described(args: &Args, schema: &Schema) -> Result<Schema> {
    let mut fields = schema.fields();
    for given in args.texts(&DESCRIBE)? {
        let (name, text) = given
            .split_once('=')
            .ok_or_else(|| Error::usage(format!("--describe: '{given}' is not FIELD=TEXT")))?;
        fields[schema.column(name)?.index()].notes.insert(DESCRIPTOR_NOTE.into(), text.into());
    }
    Schema::in_dialect(fields, schema.encoding(), schema.dialect(), schema.origin().clone())
}
