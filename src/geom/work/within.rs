//! Giving each point the fields of the polygon that holds it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use super::annex::Annex;
use super::locator::Locator;
use crate::geom::{Crs, Features, PartKind};
use crate::table::names::give_distinct_names;
use crate::table::{BlockBuf, Column, Error, Field, Projection, Result, fit, notice};

/// A layer of polygons, ready for points.
pub struct Within {
    name: PathBuf,
    crs: Crs,
    records: BlockBuf,
    locator: Locator,
    annex: Annex,
    projection: Projection,
    /// How many points several polygons hold.
    disputed: AtomicU64,
}

impl Within {
    /// For features like `points`, and the polygons of the layer called `name`.
    pub fn new(points: &Features, layer: Features, name: PathBuf) -> Result<Self> {
        if !layer.geometries.is_empty() && !layer.kinds().contains(&PartKind::Polygons) {
            return Err(Error::data("--within needs a layer of polygons").in_file(name));
        }
        let encoding = fit::common_encoding([&points.schema, &layer.schema]);
        let recoded = |column: &Column| fit::for_encoding(column, column.encoding(), encoding);
        let added = layer
            .attributes
            .iter()
            .map(|it| Field { counter: None, ..fit::able_to_be_blank(&recoded(it)) });
        let mut fields: Vec<_> = points.attributes.iter().map(recoded).chain(added).collect();
        give_distinct_names(&mut fields, points.attributes.len());
        let annex = Annex::new(points, fields, encoding)?;
        Ok(Self {
            locator: Locator::new(layer.live_sources()),
            projection: Projection::new(layer.attributes.iter().zip(annex.added())),
            records: layer.records,
            crs: layer.crs,
            disputed: AtomicU64::new(0),
            annex,
            name,
        })
    }

    /// What the features will be like.
    pub fn shape(&self) -> &Features {
        self.annex.shape()
    }

    /// The reference system of the polygons.
    pub fn crs(&self) -> &Crs {
        &self.crs
    }

    /// The features with the fields of their polygons, which are blank for a point in none.
    pub fn apply(&self, points: Features) -> Result<Features> {
        points.crs.refuse_other(&self.crs, &self.name)?;
        self.annex.apply(points, |geometry, draft| {
            let point = match geometry.points {
                _ if geometry.is_empty() => return Ok(()),
                [point] if geometry.lines.is_empty() && geometry.polygons.is_empty() => *point,
                _ => {
                    return Err(Error::data(
                        "--within takes single points; --labels makes one of a polygon",
                    ));
                }
            };
            let mut holders = self.locator.holders(point);
            let Some(first) = holders.next() else { return Ok(()) };
            if holders.any(|other| other != first) {
                self.disputed.fetch_add(1, Ordering::Relaxed);
            }
            self.projection.apply(self.records.block().get(first), draft)
        })
    }

    /// Says how many points could have had another polygon.
    pub fn report(&self) {
        if let count @ 1.. = self.disputed.load(Ordering::Relaxed) {
            let choice = format!(
                "points on a border or in an overlap, which take the first polygon: {count}"
            );
            notice::warn(Error::data(choice).in_file(&self.name));
        }
    }
}
