//! MiraMon's vector layers: points, arcs, nodes and polygons, each with a table and a REL.

mod check;
mod contents;
mod ellipsoidal;
mod format;
mod metadata;
mod read;
mod side_table;
mod standard;
mod store;
mod write;

use std::path::{Path, PathBuf};

use super::rel::{MAIN_TABLE, Rel, SYSTEM, SYSTEM_NAME};
use crate::geom::stored::{Elements, StoredLayer};
use crate::geom::{Bounds, Crs, DESCRIPTOR_NOTE, ID_FIELD};
use crate::stream::{ReadOptions, Reader, paths};
use crate::table::{Context, Error, Result};

pub use format::Version;
pub use standard::is_geometric;
pub use store::{LayerOptions, stage_layer, stage_map};

const TECHNICAL: &str = "OVERVIEW:ASPECTES_TECNICS";
/// In the REL of polygons, the file of their arcs.
const ARC_SOURCE: &str = "ArcSource";
/// In the REL of arcs, with a number from 1, each polygon file that is built on them.
const CYCLED: &str = "Ciclat";
const ID_KEY: &str = "IdGrafic";

/// What a layer's elements are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayerKind {
    /// A `.pnt` file.
    Points,
    /// An `.arc` file.
    Arcs,
    /// A `.nod` file.
    Nodes,
    /// A `.pol` file.
    Polygons,
}

impl LayerKind {
    const ALL: [Self; 4] = [Self::Points, Self::Arcs, Self::Nodes, Self::Polygons];

    /// The extension of the geometry file. In upper case it also starts that file.
    pub fn extension(self) -> &'static str {
        ["pnt", "arc", "nod", "pol"][self as usize]
    }

    /// What is added to the stem to name the table and the REL.
    fn letter(self) -> &'static str {
        ["T", "A", "N", "P"][self as usize]
    }
}

/// The place of a layer, which need not exist yet.
#[derive(Clone, Debug)]
pub struct Layer {
    /// The geometry file.
    pub path: PathBuf,
    /// What it holds.
    pub kind: LayerKind,
}

/// `path`, or the file that differs from it only in letter case.
fn as_spelled(path: PathBuf) -> PathBuf {
    let found = || paths::entry_ignoring_case(path.parent()?, path.file_name()?);
    found().unwrap_or(path)
}

impl Layer {
    /// The layer at `path`, if that ends in `.pnt`, `.arc`, `.nod` or `.pol`.
    pub fn at(path: &Path) -> Option<Self> {
        let kind =
            LayerKind::ALL.into_iter().find(|kind| paths::has_extension(path, kind.extension()))?;
        Some(Self { path: path.to_owned(), kind })
    }

    /// The existing layer that a table belongs to.
    pub fn of_table(table: &Path) -> Option<Self> {
        let name = table.file_stem()?.to_str()?;
        let (stem, _) = name.split_at_checked(name.len().checked_sub(1)?)?;
        let named = |kind: LayerKind| Self {
            path: as_spelled(table.with_file_name(format!("{stem}.{}", kind.extension()))),
            kind,
        };
        LayerKind::ALL
            .map(named)
            .into_iter()
            .find(|layer| layer.path.is_file() && paths::same_file(&layer.table(), table))
    }

    fn side_file(&self, extension: &str) -> PathBuf {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("{}.{extension}", self.kind.letter()));
        as_spelled(self.path.with_file_name(name))
    }

    /// Its table.
    pub fn table(&self) -> PathBuf {
        self.side_file("dbf")
    }

    /// Its REL.
    pub fn rel(&self) -> PathBuf {
        self.side_file("rel")
    }

    fn open_rel(&self) -> Result<Option<Rel>> {
        Some(self.rel()).filter(|rel| rel.exists()).map(|rel| Rel::open(&rel)).transpose()
    }

    /// The layer of another kind that has the same stem.
    fn sibling(&self, kind: LayerKind) -> Self {
        Self { path: as_spelled(self.path.with_extension(kind.extension())), kind }
    }

    /// The arcs that hold the vertices of lines, nodes or polygons.
    pub fn arcs(&self) -> Result<Self> {
        let rel = if self.kind == LayerKind::Polygons { self.open_rel()? } else { None };
        let Some(mut path) = rel.and_then(|rel| rel.file(TECHNICAL, ARC_SOURCE)) else {
            return Ok(self.sibling(LayerKind::Arcs));
        };
        if !paths::has_extension(&path, "arc") {
            path.as_mut_os_string().push(".arc");
        }
        Ok(Self { path: as_spelled(path), kind: LayerKind::Arcs })
    }

    /// This layer, and then the arcs and nodes that it rests on.
    pub fn family(&self) -> Result<Vec<Self>> {
        let mut family = vec![self.clone()];
        if self.kind != LayerKind::Points {
            let arcs = self.arcs()?;
            let nodes = arcs.sibling(LayerKind::Nodes);
            family.extend([arcs, nodes].into_iter().filter(|other| other.kind != self.kind));
        }
        Ok(family)
    }

    /// The geometry file, table and REL of each of [`Self::family`]. Some may be missing.
    pub fn files(&self) -> Result<Vec<PathBuf>> {
        Ok(self
            .family()?
            .iter()
            .flat_map(|layer| [layer.path.clone(), layer.table(), layer.rel()])
            .collect())
    }

    /// The box in its header, which is empty if it has no features.
    pub fn extent(&self) -> Result<Bounds> {
        let header = format::LayerFile::open(self)?.header;
        Ok(if header.count > self.first_feature() { header.bounds } else { Bounds::EMPTY })
    }

    /// Its reference system, from its own REL or that of its arcs.
    pub fn crs(&self) -> Result<Crs> {
        for layer in self.family()? {
            if let Some(name) =
                layer.open_rel()?.as_ref().and_then(|rel| rel.ini.value(SYSTEM, SYSTEM_NAME))
            {
                return Ok(Crs::from_name(name));
            }
        }
        Ok(Crs::default())
    }

    /// Polygon zero is no feature.
    fn first_feature(&self) -> u64 {
        (self.kind == LayerKind::Polygons).into()
    }

    /// Opens its geometries alone.
    pub fn elements(&self) -> Result<Box<dyn Elements>> {
        Ok(match self.kind {
            LayerKind::Points => Box::new(read::PointFile::open(self)?),
            LayerKind::Arcs => Box::new(read::ArcFile::open(self)?),
            LayerKind::Nodes => Box::new(read::NodeFile::open(self)?),
            LayerKind::Polygons => Box::new(read::PolygonFile::open(self)?),
        })
    }

    /// Opens its geometries and its table.
    pub fn open(&self, options: &ReadOptions) -> Result<StoredLayer> {
        let (elements, table, rel) =
            (self.elements()?, Reader::open(&self.table(), options)?, self.open_rel()?);
        let id_name =
            rel.as_ref().and_then(|rel| rel.ini.value(MAIN_TABLE, ID_KEY)).unwrap_or(ID_FIELD);
        let id = table.schema().find(id_name).cloned();
        let id = id
            .ok_or_else(|| {
                Error::data(format!("the field {id_name}, which numbers the elements, is missing"))
            })
            .in_file(self.table())?;
        let mut fields = table.schema().fields();
        for field in &mut fields {
            let descriptor = rel.as_ref().and_then(|rel| rel.descriptor(&field.name));
            field.notes.extend(descriptor.map(|label| (DESCRIPTOR_NOTE.into(), label.into())));
        }
        Ok(StoredLayer {
            elements,
            first: self.first_feature(),
            table,
            fields,
            id: Some(id),
            crs: self.crs()?,
        })
    }
}
