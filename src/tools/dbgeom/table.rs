//! Writing features as a table with a WKT field.

use super::input::Input;
use super::options::CRS;
use super::steps::Steps;
use crate::cli::Args;
use crate::geom::print::WktRecords;
use crate::geom::stored::LAYER_NOTE;
use crate::geom::{Extractor, Features, Heights, Location, Measures};
use crate::stream::{Destination, Writer};
use crate::table::{BlockBuf, Column, Result};

pub fn write(
    args: &Args,
    mut input: Input,
    steps: &Steps,
    mut destination: Destination,
) -> Result<()> {
    if input.is_untouched_layer() && steps.are_none() && !args.flag(&CRS) {
        let mut writer = destination.table(input.reader.schema(), None)?;
        return input.reader.copy_to(&mut writer).and_then(|()| writer.finish());
    }
    let Features { schema, attributes, .. } = &steps.shape;
    let fields = attributes.iter().map(Column::field).cloned().collect();
    let wkt = WktRecords::field(&Default::default(), input.from_layer);
    let mut records = WktRecords::new(schema, attributes, fields, wkt)?;
    if !steps.need_all() {
        return stream(input, steps, &records, destination);
    }
    if steps.may_reorder() {
        destination.reorder()?;
    }
    let features = steps.gather(&mut input)?;
    let mut writer =
        destination.table(&records.schema_in(&features.crs, input.noted_type)?, None)?;
    features
        .iter()
        .try_for_each(|(record, geometry)| writer.write(records.build(record, geometry)?))?;
    writer.finish()
}

/// Writes the records as they come.
fn stream(
    mut input: Input,
    steps: &Steps,
    records: &WktRecords,
    destination: Destination,
) -> Result<()> {
    type Printed = (WktRecords, BlockBuf);
    // The header waits for the first geometries, which may state the reference system.
    let (mut destination, mut writer) = (Some(destination), None::<Writer>);
    let mut write = |features: &mut Features, (_, block): &mut Printed| {
        if let Some(destination) = destination.take() {
            writer = Some(
                destination.table(&records.schema_in(&features.crs, input.noted_type)?, None)?,
            );
        }
        writer.iter_mut().try_for_each(|writer| writer.write_block(block.block()))
    };
    let print = |features: &mut Features, (records, block): &mut Printed| {
        let changed = (!steps.are_none()).then(|| steps.apply(features.take())).transpose()?;
        block.clear();
        let mut features = changed.as_ref().unwrap_or(features).iter();
        features.try_for_each(|(record, geometry)| {
            records.build(record, geometry).map(|it| block.push(it))
        })
    };
    let new_state = || (records.clone(), BlockBuf::new(records.schema()));
    input.extractor.stream(&mut input.reader, new_state, print, &mut write)?;
    write(&mut input.extractor.no_features(&input.reader), &mut new_state())?;
    steps.report();
    writer.map_or(Ok(()), Writer::finish)
}

impl Input {
    /// Whether the reader's records are already the table that is asked for.
    fn is_untouched_layer(&self) -> bool {
        self.is_direct
            && matches!(
                &self.extractor,
                Extractor {
                    location: Location::Field(field),
                    heights: Heights::Own,
                    measures: Measures::Kept,
                    kinds: None,
                    slivers: None,
                    skip_bad: false,
                    ..
                } if field.notes.contains_key(LAYER_NOTE)
            )
    }
}
