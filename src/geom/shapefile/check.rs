//! Validating a shapefile.

use std::path::Path;

use super::read::Shapes;
use crate::geom::Parts;
use crate::geom::stored::Elements;
use crate::stream::{ReadOptions, paths};
use crate::table::{Error, Result};

/// The faults of a shapefile. Damage that stops the reading is an error.
pub fn check(path: &Path, options: &ReadOptions) -> Result<Vec<Error>> {
    let (mut shapes, mut faults) = (Shapes::open(path)?, Vec::new());
    let mut records = 0;
    super::open(path, options)?.table.for_each(|record| {
        records = record.number;
        Ok(())
    })?;
    if records != shapes.count() {
        faults.push(Error::data(format!(
            "there are {} shapes but {records} records",
            shapes.count()
        )));
    }
    if paths::companion(path, "shx").is_none() {
        faults.push(Error::data("the .shx index is missing"));
    }
    let mut parts = Parts::default();
    for element in 0..shapes.count() {
        parts.clear();
        shapes.read(element, &mut parts)?;
        let shape = parts.geometry();
        let mut rings = shape.polygons.iter().flat_map(|polygon| &polygon.rings);
        let fault = if shape.vertices().any(|vertex| !vertex.x.is_finite() || !vertex.y.is_finite())
        {
            "a coordinate is not a number"
        } else if shape.lines.iter().any(|line| line.len() < 2) || rings.any(|ring| ring.len() < 4)
        {
            "a part has too few vertices"
        } else if !shapes.bounds.covers(shape.bounds()) {
            "the shape is outside the box in the header"
        } else {
            continue;
        };
        faults.push(Error::data(fault).at_record(element + 1));
    }
    Ok(faults)
}
