//! Noticing coordinates that cannot be in their system, and systems that must not meet.

use std::path::Path;

use super::{Crs, Definition, Method};
use crate::geom::Bounds;
use crate::table::{Column, Error, Result};

/// No transverse Mercator grid reaches this many metres east or west of its meridian.
const WIDEST_ZONE: f64 = 3e6;
/// Half the equator, and a little more.
const FARTHEST: f64 = 2.1e7;

impl Crs {
    /// Why coordinates within `bounds` are probably not in this system, if they are not.
    pub fn doubt(&self, bounds: Bounds) -> Option<Error> {
        let Definition { unit, projection, .. } =
            self.definition().filter(|_| !bounds.is_empty())?;
        let beyond = |edges: [f64; 2], centre: f64, reach: f64| {
            edges.into_iter().find(|edge| (edge * unit - centre).abs() > reach)
        };
        let has_decimals = |edges: [f64; 2]| edges.iter().any(|edge| edge.fract() != 0.0);
        let (across, up) = ([bounds.min_x, bounds.max_x], [bounds.min_y, bounds.max_y]);
        let found = match projection {
            // Rounding takes some world maps a hair past the pole, and some count east to 360.
            None => {
                beyond(up, 0.0, 90.001).map(|y| format!("{y} is no latitude")).or_else(|| {
                    beyond(across, 90.0, 270.001).map(|x| format!("{x} is no longitude"))
                })?
            }
            // Whole numbers are more likely a sketch near the origin.
            Some(_) if bounds.could_be_degrees() && [across, up].into_iter().all(has_decimals) => {
                return Some(Error::data(format!(
                    "the coordinates look like degrees, but the system, {self}, is projected; \
                     --crs states the one that they are in, and --to-crs transforms them"
                )));
            }
            Some(projection) => {
                let is_zone = matches!(projection.method, Method::TransverseMercator { .. });
                let [east, north] = projection.offset;
                beyond(across, east, if is_zone { WIDEST_ZONE } else { FARTHEST })
                    .map(|x| format!("{x} is no easting"))
                    .or_else(|| {
                        beyond(up, north, FARTHEST).map(|y| format!("{y} is no northing"))
                    })?
            }
        };
        Some(Error::data(format!(
            "{found} in the system, {self}; X and Y may be swapped, or --crs should state another"
        )))
    }

    /// Says that a file is in `own`, though the user stated this system, if the two differ.
    pub fn contradiction(&self, own: &Self) -> Option<Error> {
        (!self.agrees_with(own)).then(|| {
            Error::data(format!(
                "the input is in {own}, and --crs only relabels it as {self}; \
                 --to-crs transforms coordinates"
            ))
        })
    }

    /// Fails if the file called `name`, which is in `other`, cannot be mixed with this system.
    pub fn refuse_other(&self, other: &Self, name: &Path) -> Result<()> {
        if self.agrees_with(other) {
            return Ok(());
        }
        let refusal = format!(
            "its reference system is {other}, and cannot be mixed with {self}; \
             dbgeom --to-crs brings one into the other"
        );
        Err(Error::data(refusal).in_file(name))
    }
}

/// Fails if the fields of a table, which come with its name, have a geometry in another system than an earlier one.
pub fn refuse_mixing<'a>(tables: impl IntoIterator<Item = (&'a Path, &'a [Column])>) -> Result<()> {
    let mut systems = tables.into_iter().filter_map(|(name, columns)| {
        let mut stated = columns.iter().map(|column| Crs::of_field(column));
        Some((name, stated.find(Crs::is_stated)?))
    });
    let Some((_, first)) = systems.next() else { return Ok(()) };
    systems.try_for_each(|(name, other)| first.refuse_other(&other, name))
}
