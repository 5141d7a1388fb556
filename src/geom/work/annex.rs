//! Adding fields to features.

use crate::geom::{Features, Geometry};
use crate::table::{
    BlockBuf, Column, Context, Draft, Encoding, Field, Fit, Projection, Result, Schema,
};

/// The way from some features to the same with more attributes.
pub struct Annex {
    /// The result, with no records.
    shape: Features,
    carried: usize,
    projection: Projection,
}

impl Annex {
    /// For features like `source`, whose attributes become the first of `fields`.
    pub fn new(source: &Features, fields: Vec<Field>, encoding: Encoding) -> Result<Self> {
        let schema = Schema::settle(fields, encoding, Some(&source.schema))?;
        let is_coordinate =
            |&place: &usize| source.coordinates.contains(&source.attributes[place].index());
        Ok(Self {
            carried: source.attributes.len(),
            projection: Projection::with_flag(source.attributes.iter().zip(schema.columns())),
            shape: Features {
                attributes: schema.columns().to_vec(),
                coordinates: (0..source.attributes.len()).filter(is_coordinate).collect(),
                records: BlockBuf::new(&schema),
                schema,
                ..source.emptied()
            },
        })
    }

    pub fn shape(&self) -> &Features {
        &self.shape
    }

    /// The new fields.
    pub fn added(&self) -> &[Column] {
        &self.shape.attributes[self.carried..]
    }

    /// `features` with the new fields, which are blank until `fill` sets them.
    pub fn apply(
        &self,
        features: Features,
        mut fill: impl FnMut(Geometry, &mut Draft) -> Result<()>,
    ) -> Result<Features> {
        let (mut result, mut draft) =
            (self.shape.emptied(), Draft::new(&self.shape.schema, Fit::Exact));
        result.records.number_from(features.records.block().first_number());
        for (record, geometry) in features.iter() {
            draft.clear();
            self.projection.apply(record, &mut draft)?;
            fill(geometry, &mut draft).at_record(record.number)?;
            result.records.push(draft.bytes());
        }
        Ok(Features { geometries: features.geometries, crs: features.crs, ..result })
    }
}
