//! Writing the table of a layer.

use std::path::Path;

use super::standard::Standard;
use crate::geom::{Attributes, Features, ID_FIELD, Limits, RecordPicker, Structure};
use crate::stream::{Destination, Staging};
use crate::table::{
    Column, Context, Decimal, Dialect, Draft, Encoding, Field, Fit, Origin, Result, Schema,
};

/// The digits kept of the largest length or area, which is all that a double has.
const SIGNIFICANT_DIGITS: f64 = 15.0;
const MOST_DECIMALS: usize = 18;

/// The values of a standard field, one for each element.
pub enum Values {
    Counts(Vec<usize>),
    Measures(Vec<f64>),
}

fn digits(number: u128) -> usize {
    number.max(1).ilog10() as usize + 1
}

impl Values {
    /// The narrowest field that holds them.
    fn field(&self, name: &str) -> Field {
        match self {
            Self::Counts(counts) => {
                Field::numeric(name, digits(counts.iter().max().map_or(0, |&most| most as u128)), 0)
            }
            Self::Measures(measures) => {
                let largest =
                    measures.iter().fold(0.0, |largest: f64, measure| largest.max(measure.abs()));
                let magnitude = largest.log10().floor() + 1.0;
                let decimals = ((SIGNIFICANT_DIGITS - magnitude) as usize).clamp(1, MOST_DECIMALS);
                Field::numeric(
                    name,
                    "-.".len() + digits(largest.ceil() as u128) + decimals,
                    decimals as u8,
                )
            }
        }
    }

    fn write(&self, element: usize, column: &Column, record: &mut [u8], text: &mut Vec<u8>) {
        match self {
            Self::Counts(counts) => put_count(counts[element], column, record),
            Self::Measures(measures) => {
                let units = (measures[element] * 10f64.powi(column.decimals.into())).round();
                text.clear();
                Decimal::new(units as i128, column.decimals).write(text);
                put(text, column, record);
            }
        }
    }
}

fn put_count(count: usize, column: &Column, record: &mut [u8]) {
    put(itoa::Buffer::new().format(count).as_bytes(), column, record);
}

/// Puts a number, which fits, at the right of its cell.
fn put(number: &[u8], column: &Column, record: &mut [u8]) {
    let (padding, digits) = record[column.range()].split_at_mut(column.width - number.len());
    padding.fill(b' ');
    digits.copy_from_slice(number);
}

/// The records that the elements of a layer were made from.
#[derive(Clone, Copy)]
pub struct Content<'a> {
    pub features: &'a Features,
    pub carried: &'a [Column],
    pub structure: &'a Structure,
}

/// A table that is ready to be written.
pub struct SideTable<'a> {
    pub attributes: Attributes,
    count: usize,
    values: Vec<(Standard, Values)>,
    content: Option<Content<'a>>,
}

/// The language bytes of the three encodings that MiraMon knows.
fn miramon_language(encoding: Encoding) -> Option<u8> {
    [0x14, 0x58, 0xFF]
        .into_iter()
        .find(|&byte| Encoding::from_language_byte(byte) == Some(encoding))
}

impl<'a> SideTable<'a> {
    /// The table of `count` elements. `values` fill its standard fields.
    pub fn new(
        count: usize,
        values: Vec<(Standard, Values)>,
        content: Option<Content<'a>>,
        classic: bool,
    ) -> Result<Self> {
        let id = Field::numeric(ID_FIELD, digits(count as u128), 0);
        let standard = values.iter().map(|(standard, values)| values.field(standard.name));
        let leading = std::iter::once(id).chain(standard).collect();
        let own = content.map_or(Encoding::CP1252, |content| content.features.schema.encoding());
        let encoding = miramon_language(own).map_or(Encoding::UTF8, |_| own);
        let mut attributes = match content {
            Some(Content { features, carried, .. }) => Attributes::new(
                features,
                carried,
                leading,
                Limits { classic, encoding, floats: false },
            )?,
            None => Attributes::none(Schema::settle(leading, encoding, None)?),
        };
        if attributes.schema.dialect() == Dialect::Dbase3 {
            let origin =
                Origin { language: miramon_language(encoding).unwrap_or(0), ..Origin::default() };
            attributes.schema =
                Schema::in_dialect(attributes.schema.fields(), encoding, Dialect::Dbase3, origin)?;
        }
        Ok(Self { attributes, count, values, content })
    }

    /// The standard fields that it has.
    pub fn standard_fields(&self) -> impl Iterator<Item = &Standard> {
        self.values.iter().map(|(standard, _)| standard)
    }

    /// Writes a record for each one of each element, or a blank one if it has none.
    pub fn stage(&self, path: &Path, fit: Fit) -> Result<Staging> {
        let Attributes { schema, projection, .. } = &self.attributes;
        let mut writer = Destination::file(path).table(schema, None)?;
        let mut picker = self
            .content
            .map(|content| (RecordPicker::new(content.features, content.carried), content));
        let (mut draft, mut text) = (Draft::new(schema, fit), Vec::new());
        for element in 0..self.count {
            let picked = picker.as_mut().map(|(picker, content)| {
                (picker.pick(content.structure.sources(element)), content.features)
            });
            let picked = picked.filter(|(records, _)| !records.is_empty());
            if picked.is_none() {
                draft.clear();
            }
            put_count(element, &schema.columns()[0], draft.bytes_mut());
            for ((_, values), column) in self.values.iter().zip(&schema.columns()[1..]) {
                values.write(element, column, draft.bytes_mut(), &mut text);
            }
            let Some((records, features)) = picked else {
                writer.write(draft.bytes())?;
                continue;
            };
            for &index in records {
                projection.apply(features.records.block().get(index), &mut draft).in_file(path)?;
                writer.write(draft.bytes())?;
            }
        }
        writer.stage()
    }
}
