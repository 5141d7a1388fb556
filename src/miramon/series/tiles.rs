//! Tile schemas: the polygon files that divide a territory into sheets.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::fields::Concept;
use crate::geom::stored::element_number;
use crate::geom::{Bounds, Parts, Point, Polygon, ring_contains};
use crate::miramon::layer::{Layer, LayerKind};
use crate::stream::ReadOptions;
use crate::table::{Error, Result, excerpt};

const ENTITY_FIELD: &str = "ID_ENTITAT";
const NAME_FIELD: &str = "NOM_FULL";

/// The ground that one sheet covers, which may be in several pieces.
#[derive(Debug, Default)]
pub struct Outline {
    /// The sheet's name for people, or nothing.
    pub name: String,
    polygons: Vec<Polygon>,
}

impl Outline {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.polygons.iter().flat_map(|polygon| &polygon.rings).flatten())
    }

    /// Whether it has any point in common with `area`.
    pub fn meets(&self, area: Bounds) -> bool {
        let corners =
            [area.min_x, area.max_x].map(|x| [area.min_y, area.max_y].map(|y| Point::new(x, y)));
        let corners = corners.as_flattened();
        let crosses = |edge: &[Point]| {
            let span = Bounds::of(edge);
            let sides = || corners.iter().map(|corner| edge[0].turn(edge[1], *corner));
            (span.min_x <= area.max_x && area.min_x <= span.max_x)
                && (span.min_y <= area.max_y && area.min_y <= span.max_y)
                && sides().any(|side| side >= 0.0)
                && sides().any(|side| side <= 0.0)
        };
        // A box that no edge enters lies wholly inside or wholly outside.
        self.polygons.iter().any(|Polygon { rings }| {
            let around = rings.iter().filter(|ring| ring_contains(ring, corners[0]) == Some(true));
            rings.iter().any(|ring| ring.windows(2).any(crosses)) || around.count() % 2 == 1
        })
    }
}

/// The outlines of a polygon file, by their entity identifiers.
#[derive(Debug)]
pub struct TileSchema {
    path: PathBuf,
    sheets: HashMap<String, Outline>,
}

impl TileSchema {
    pub fn open(path: &Path) -> Result<Self> {
        let layer = Layer::at(path).filter(|layer| layer.kind == LayerKind::Polygons);
        let layer =
            layer.ok_or_else(|| Error::data("a tile schema must be a .pol file").in_file(path))?;
        let mut stored = layer.open(&ReadOptions::default())?;
        let schema = stored.table.schema().clone();
        let entity = schema
            .find(ENTITY_FIELD)
            .or_else(|| Concept::Sheet.column(&schema))
            .ok_or_else(|| {
                let reason =
                    format!("a tile schema needs a field {ENTITY_FIELD} that names its sheets");
                Error::data(reason).in_file(layer.table())
            })?;
        let (mut sheets, mut parts) = (HashMap::<_, Outline>::new(), Parts::default());
        stored.table.for_each(|record| {
            let element = stored.id.as_ref().and_then(|id| element_number(id, record));
            let Some(element) =
                element.filter(|number| (stored.first..stored.elements.count()).contains(number))
            else {
                return Ok(());
            };
            stored.elements.read(element, &mut parts)?;
            let outline =
                sheets.entry(entity.value(record).to_string().trim().to_owned()).or_default();
            outline.polygons.append(&mut parts.polygons);
            if let Some(name) = schema.find(NAME_FIELD).filter(|_| outline.name.is_empty()) {
                outline.name = name.value(record).to_string();
            }
            Ok(())
        })?;
        Ok(Self { path: path.to_owned(), sheets })
    }

    pub fn sheet(&self, entity: &str) -> Result<&Outline> {
        self.sheets.get(entity).ok_or_else(|| {
            Error::data(format!("no polygon has the sheet {}", excerpt(entity))).in_file(&self.path)
        })
    }
}
