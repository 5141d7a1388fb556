//! Giving features their area and length.

use super::Ruler;
use super::annex::Annex;
use crate::geom::Features;
use crate::geom::attributes::make_way;
use crate::table::notice::Once;
use crate::table::{Error, Field, Kind, Result, Value, fit};

const NAMES: [&str; 2] = ["AREA", "LENGTH"];

/// The fields `AREA` and `LENGTH`, ready to be filled.
pub struct Measuring(Annex);

impl Measuring {
    /// For features like `source`.
    pub fn new(source: &Features) -> Result<Self> {
        let mut fields: Vec<_> = source.attributes.iter().map(|it| it.field().clone()).collect();
        make_way(&mut fields, &NAMES);
        fields.extend(NAMES.map(|name| fit::able_to_be_blank(&Field::of_kind(name, Kind::Double))));
        Annex::new(source, fields, source.schema.encoding()).map(Self)
    }

    /// What the features will be like.
    pub fn shape(&self) -> &Features {
        self.0.shape()
    }

    /// The features with their measures. One without a geometry has none.
    pub fn apply(&self, features: Features) -> Result<Features> {
        static UNKNOWN: Once = Once::new();
        if features.crs.is_stated() && features.crs.definition().is_none() {
            UNKNOWN.warn(|| {
                let crs = &features.crs;
                Error::data(format!(
                    "the system, {crs}, is not known, so measures are in its own units"
                ))
            });
        }
        let ruler = Ruler::of(&features.crs);
        self.0.apply(features, |geometry, draft| {
            let measures = self.0.added().iter().zip(ruler.measure(geometry));
            measures.filter(|_| !geometry.is_empty()).try_for_each(
                |(column, measure)| match measure.is_nan() {
                    true => Err(Error::data(
                        "a latitude is beyond 90 degrees; --crs states the right system",
                    )),
                    false => draft.set(column, Value::double(measure)),
                },
            )
        })
    }
}
