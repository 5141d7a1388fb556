//! A stored layer, read as its table with a WKT field added.

use std::path::Path;

use super::print::WktRecords;
use super::{Crs, Parts};
use crate::stream::{Provenance, Reader, Source};
use crate::table::notice::Once;
use crate::table::{BlockBuf, Column, Draft, Error, Field, Fit, Record, Result, Value, excerpt};

/// The note on a WKT field whose geometries come from a layer.
pub const LAYER_NOTE: &str = "layer";

/// The geometries of a layer.
pub trait Elements: Send {
    /// How many there are.
    fn count(&self) -> u64;

    /// Fills the empty `parts` with the one at `element`, from 0.
    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()>;
}

/// A layer that is open for reading.
pub struct StoredLayer {
    /// Its geometries.
    pub elements: Box<dyn Elements>,
    /// The first element that is a feature.
    pub first: u64,
    /// Its table.
    pub table: Reader,
    /// The fields of the table, with any notes that are to follow them.
    pub fields: Vec<Field>,
    /// The field that numbers the elements. Without one, records and elements go in step.
    pub id: Option<Column>,
    /// Its reference system.
    pub crs: Crs,
}

impl StoredLayer {
    /// A reader of each record with its geometry, and then of each element that has no record.
    pub fn into_reader(self, path: &Path) -> Result<Reader> {
        let source = self.table.schema();
        let wkt = WktRecords::field(&self.crs, true);
        let records = WktRecords::new(source, source.columns(), self.fields.clone(), wkt)?;
        let schema = records.schema().clone();
        let provenance = Provenance { format: "vector layer".into(), ..Provenance::default() };
        let pairing = Pairing {
            block: BlockBuf::new(source),
            taken: 0,
            recorded: vec![false; self.elements.count() as usize],
            next_unrecorded: self.first,
            parts: Parts::default(),
            records,
            layer: self,
        };
        Ok(Reader::new(schema, None, provenance, Box::new(pairing)).named(path))
    }
}

/// The element that a cell of `ID_GRAFIC` names.
pub fn element_number(id: &Column, record: Record) -> Option<u64> {
    match id.quiet_value(record) {
        Value::Number(number) => number.to_decimal()?.to_integer()?.try_into().ok(),
        _ => None,
    }
}

struct Pairing {
    layer: StoredLayer,
    block: BlockBuf,
    /// How many records of `block` are done.
    taken: usize,
    recorded: Vec<bool>,
    next_unrecorded: u64,
    parts: Parts,
    records: WktRecords,
}

impl Pairing {
    fn pair_next_record(&mut self, out: &mut BlockBuf) -> Result<()> {
        static NO_ELEMENT: Once = Once::new();
        let record = self.block.block().get(self.taken);
        self.taken += 1;
        let id = self.layer.id.as_ref();
        let element = id.map_or(Some(record.number - 1), |id| element_number(id, record));
        self.parts.clear();
        match element.filter(|&element| element < self.layer.elements.count()) {
            Some(element) if element < self.layer.first => return Ok(()),
            Some(element) => {
                self.recorded[element as usize] = true;
                self.layer.elements.read(element, &mut self.parts)?;
            }
            None => NO_ELEMENT.warn(|| {
                let found = id
                    .map_or("the record".into(), |id| excerpt(id.quiet_value(record).to_string()));
                let warning =
                    Error::data(format!("{found} matches no element, so it gets no geometry"));
                warning.while_reading(self.layer.table.name(), record.number)
            }),
        }
        out.push(self.records.build(record, self.parts.geometry())?);
        Ok(())
    }

    /// Adds an element that no record named, with blank attributes, if one is left.
    fn add_unrecorded(&mut self, out: &mut BlockBuf) -> Result<bool> {
        static NO_RECORD: Once = Once::new();
        let mut remaining = self.next_unrecorded..self.layer.elements.count();
        let found = remaining.find(|&element| !self.recorded[element as usize]);
        self.next_unrecorded = remaining.start;
        let Some(element) = found else { return Ok(false) };
        NO_RECORD.warn(|| {
            Error::data("some elements have no record; they come last, with blank attributes")
                .in_file(self.layer.table.name())
        });
        let mut blank = Draft::new(self.layer.table.schema(), Fit::Truncate);
        self.layer.id.iter().try_for_each(|id| blank.set(id, Value::decimal(element as i64)))?;
        self.parts.clear();
        self.layer.elements.read(element, &mut self.parts)?;
        out.push(
            self.records
                .build(Record { bytes: blank.bytes(), number: 0 }, self.parts.geometry())?,
        );
        Ok(true)
    }
}

impl Source for Pairing {
    fn fill(&mut self, out: &mut BlockBuf, _next: u64, limit: u64) -> Result<()> {
        while !out.is_full() && (out.len() as u64) < limit {
            if self.taken == self.block.len() {
                self.layer.table.read_into(&mut self.block)?;
                self.taken = 0;
            }
            if !self.block.is_empty() {
                self.pair_next_record(out)?;
            } else if !self.add_unrecorded(out)? {
                break;
            }
        }
        Ok(())
    }
}
