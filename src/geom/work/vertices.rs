//! Moving the vertices of features.

use crate::geom::{Crs, Features, Geometry, topology};
use crate::table::{Error, Result};

/// The most decimals that can be rounded to.
pub const MOST_DECIMALS: u8 = 15;

/// Rounds X and Y to so many decimals.
pub fn round(features: &mut Features, decimals: u8) {
    let scale = 10f64.powi(decimals.into());
    let rounded = |ordinate: f64| match ordinate * scale {
        // Adding zero turns -0 into 0.
        scaled if scaled.abs() < 2f64.powi(52) => scaled.round() / scale + 0.0,
        _ => ordinate,
    };
    for vertex in features.geometries.vertices_mut() {
        (vertex.x, vertex.y) = (rounded(vertex.x), rounded(vertex.y));
    }
}

/// Makes lines meet lines, and borders meet borders, where they come within `distance`.
pub fn snap(features: &mut Features, distance: f64) {
    let is_live: Vec<_> = features.iter().map(|(record, _)| !record.is_deleted()).collect();
    for mut paths in features.geometries.paths_mut(&is_live) {
        topology::snap_together(&mut paths, distance);
    }
}

/// Brings the features into another reference system. Heights stay as they are.
pub fn transform(features: &mut Features, target: &Crs) -> Result<()> {
    if !features.crs.is_stated() {
        return Err(Error::usage("the input does not state its system, so --to-crs needs --crs"));
    }
    features.crs.transform(Some(target), features.geometries.vertices_mut())?;
    let is_lost = |geometry: Geometry| geometry.vertices().any(|vertex| vertex.x.is_nan());
    if let Some((record, _)) = features.iter().find(|(_, geometry)| is_lost(*geometry)) {
        let source = &features.crs;
        let fault = format!(
            "a vertex has no place in {target}, or none in {source}; correct it or leave its record out"
        );
        return Err(Error::data(fault).at_record(record.number));
    }
    features.crs = target.clone();
    Ok(())
}
