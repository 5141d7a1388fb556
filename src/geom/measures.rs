//! Measures (M), which only tables and shapefiles can hold.

use super::Parts;
use crate::table::{Error, Fit, Result, notice};

/// What becomes of measures.
#[derive(Clone, Copy, Debug)]
pub enum Measures {
    /// They stay on their vertices.
    Kept,
    /// They are not wanted.
    Dropped,
    /// The result cannot hold them.
    Unfit {
        /// Why not.
        reason: &'static str,
        /// Whether that is an error.
        fit: Fit,
    },
}

impl Measures {
    pub(super) fn apply(self, parts: &mut Parts) -> Result<()> {
        static DROPPED: notice::Once = notice::Once::new();
        // Many programs fill the measures of every 3D shape with zeros.
        let is_measured = || parts.geometry().vertices().any(|vertex| vertex.m.abs() > 0.0);
        match self {
            Self::Kept => return Ok(()),
            Self::Unfit { reason, fit: Fit::Exact } if is_measured() => {
                return Err(Error::data(format!(
                    "the geometry has measures (M), {reason}; --no-m or --truncate drops them"
                )));
            }
            Self::Unfit { reason, .. } if is_measured() => {
                DROPPED.warn(|| Error::data(format!("measures (M) are dropped, {reason}")))
            }
            _ => {}
        }
        parts.vertices_mut().for_each(|vertex| vertex.m = f64::NAN);
        Ok(())
    }
}
