//! Validating a shapefile.

use std::path::Path;

use super::MULTIPATCH;
use super::read::Shapes;
use crate::geom::stored::Elements;
use crate::geom::{Geometry, Parts, Polygon, signed_area, topology};
use crate::stream::{ReadOptions, paths};
use crate::table::{Error, Result};

/// The faults of a shapefile. Damage that stops the reading is an error.
pub fn check(path: &Path, options: &ReadOptions) -> Result<Vec<Error>> {
    let (mut shapes, mut faults) = (Shapes::open(path)?, Vec::new());
    if paths::companion(path, "dbf").is_none() {
        faults.push(Error::data("the .dbf table is missing"));
    } else {
        let (mut records, count) = (0, shapes.count());
        super::open(path, options)?.table.for_each(|record| {
            records = record.number;
            Ok(())
        })?;
        if records != count {
            faults.push(Error::data(format!("there are {count} shapes but {records} records")));
        }
    }
    if paths::companion(path, "shx").is_none() {
        faults.push(Error::data("the .shx index is missing"));
    }
    let mut parts = Parts::default();
    for element in 0..shapes.count() {
        parts.clear();
        shapes.read(element, &mut parts)?;
        let fault = fault_of(parts.geometry(), &shapes);
        faults.extend(fault.map(|fault| Error::data(fault).at_record(element + 1)));
    }
    Ok(faults)
}

fn fault_of(shape: Geometry, shapes: &Shapes) -> Option<String> {
    let mut rings = shape.polygons.iter().flat_map(|polygon| &polygon.rings);
    let fault = if shape.vertices().any(|vertex| !vertex.x.is_finite() || !vertex.y.is_finite()) {
        "a coordinate is not a number"
    } else if shape.lines.iter().any(|line| line.len() < 2) || rings.any(|ring| ring.len() < 4) {
        "a part has too few vertices"
    } else if !shapes.bounds.covers(shape.bounds()) {
        "the shape is outside the box in the header"
    } else if shape.polygons.is_empty() || shapes.shape_type == MULTIPATCH {
        return None;
    } else if let Some(crossing) = topology::self_crossing(shape.polygons) {
        return Some(crossing);
    } else {
        shape.polygons.iter().find_map(wrong_winding)?
    };
    Some(fault.into())
}

fn wrong_winding(polygon: &Polygon) -> Option<&'static str> {
    let (outer, holes) = polygon.rings.split_first()?;
    if signed_area(outer) > 0.0 {
        return Some("wrong winding: an outer ring runs anticlockwise");
    }
    holes
        .iter()
        .any(|hole| signed_area(hole) < 0.0)
        .then_some("wrong winding: a hole runs clockwise")
}
