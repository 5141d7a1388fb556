//! Where layers lie on the ground.

use std::path::{Path, PathBuf};

use super::values::number;
use crate::geom::{Bounds, Crs, Parts, shapefile};
use crate::miramon::layer::Layer;
use crate::miramon::metadata_of;
use crate::miramon::rel::{BOX_KEYS, EXTENT, Rel, SYSTEM, SYSTEM_NAME};
use crate::stream::{ReadOptions, paths};
use crate::table::{Context, Error, Result, notice};

/// A box and the reference system that it is in.
#[derive(Clone, Debug)]
pub struct Footprint {
    /// The box, which is empty if it is not known.
    pub bounds: Bounds,
    /// The system, if it is known.
    pub crs: Crs,
}

impl Footprint {
    fn unknown() -> Self {
        Self { bounds: Bounds::EMPTY, crs: Crs::default() }
    }

    /// That of a layer, which must exist. A raster has one only if it has a REL.
    fn of(file: &Path) -> Result<Self> {
        file.metadata().in_file(file)?;
        if let Some(layer) = Layer::at(file) {
            return Ok(Self { bounds: layer.extent()?, crs: layer.crs()? });
        } else if paths::has_extension(file, "shp") {
            return Self::of_shapefile(file);
        }
        let Some(rel) = Some(metadata_of(file)).filter(|rel| rel.exists()) else {
            return Ok(Self::unknown());
        };
        let keys = Rel::open(&rel)?.ini;
        let bounds = match BOX_KEYS.map(|key| keys.value(EXTENT, key).and_then(number)) {
            [Some(min_x), Some(max_x), Some(min_y), Some(max_y)] => {
                Bounds { min_x, max_x, min_y, max_y }
            }
            _ => Bounds::EMPTY,
        };
        Ok(Self { bounds, crs: Crs::from_name(keys.value(SYSTEM, SYSTEM_NAME).unwrap_or("")) })
    }

    fn of_shapefile(file: &Path) -> Result<Self> {
        let mut layer = shapefile::open(file, &ReadOptions::default())?;
        let (mut bounds, mut parts) = (Bounds::EMPTY, Parts::default());
        for element in 0..layer.elements.count() {
            parts.clear();
            layer.elements.read(element, &mut parts)?;
            bounds = bounds.union(parts.geometry().bounds());
        }
        Ok(Self { bounds, crs: layer.crs })
    }

    /// That of several layers, in the first system that any of them states. Those in another
    /// system get a warning and are left out.
    pub fn of_all<'a>(files: impl Iterator<Item = &'a PathBuf>) -> Result<Self> {
        let mut whole = Self::unknown();
        for file in files {
            let Self { bounds, crs } = Self::of(file)?;
            let is_same =
                |first: &Crs| first.epsg().is_some() && first.epsg() == crs.epsg() || *first == crs;
            if !whole.crs.is_stated() {
                whole.crs = crs;
            } else if crs.is_stated() && !is_same(&whole.crs) {
                let reason = format!("this is in {crs}, but the layers below are in {}", whole.crs);
                notice::warn(Error::data(reason).in_file(file));
                continue;
            }
            whole.bounds = whole.bounds.union(bounds);
        }
        Ok(whole)
    }
}
