//! A stored layer, read as its table with a WKT field added.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::findings::Skipped;
use super::mend::mend;
use super::print::WktRecords;
use super::{Crs, LayerType, Parts};
use crate::stream::{Provenance, Reader, Source};
use crate::table::notice::Once;
use crate::table::{
    BlockBuf, Column, Draft, Error, Field, Fit, Record, Result, Schema, Value, excerpt,
};

/// The note on a WKT field whose geometries come from a layer.
pub const LAYER_NOTE: &str = "layer";

/// The geometries of a layer.
pub trait Elements: Send {
    /// How many there are.
    fn count(&self) -> u64;

    /// Fills the empty `parts` with the one at `element`, from 0.
    fn read(&mut self, element: u64, parts: &mut Parts) -> Result<()>;

    /// The type that the file declares, if it does.
    fn layer_type(&self) -> Option<LayerType> {
        None
    }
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
    /// With `skip_bad`, an element that cannot be read is left out with its records.
    pub fn into_reader(self, path: &Path, skip_bad: bool) -> Result<Reader> {
        let source = self.table.schema();
        let mut wkt = WktRecords::field(&self.crs, true);
        let is_empty = self.elements.count() <= self.first;
        self.elements.layer_type().filter(|_| is_empty).inspect(|it| it.note_on(&mut wkt));
        let records = WktRecords::new(source, source.columns(), self.fields.clone(), wkt)?;
        let schema = records.schema().clone();
        let provenance = Provenance { format: "vector layer".into(), ..Provenance::default() };
        let pairing = Pairing {
            block: BlockBuf::new(source),
            taken: 0,
            recorded: vec![false; self.elements.count() as usize],
            next_unrecorded: self.first,
            shaper: Shaper {
                name: path.into(),
                parts: Parts::default(),
                skipped: skip_bad.then(Skipped::default),
            },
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

/// A table for `count` elements that have none: their numbers from 0, in a field called `FID`.
pub fn numbered_table(count: u64, name: &Path) -> Result<Reader> {
    let schema = Schema::new(vec![Field::numeric("FID", 10, 0)])?;
    let numbers =
        Numbers { left: 0..count, draft: Draft::new(&schema, Fit::Exact), schema: schema.clone() };
    Ok(Reader::new(schema, Some(count), Provenance::default(), Box::new(numbers)).named(name))
}

struct Numbers {
    left: Range<u64>,
    schema: Schema,
    draft: Draft,
}

impl Source for Numbers {
    fn fill(&mut self, out: &mut BlockBuf, _next: u64, limit: u64) -> Result<()> {
        while !out.is_full()
            && (out.len() as u64) < limit
            && let Some(number) = self.left.next()
        {
            self.draft.set(&self.schema.columns()[0], Value::decimal(number as i64))?;
            out.push(self.draft.bytes());
        }
        Ok(())
    }
}

/// Reads the shapes of a layer so that each can be a geometry.
struct Shaper {
    name: PathBuf,
    parts: Parts,
    /// `None` if a bad element is an error.
    skipped: Option<Skipped>,
}

impl Shaper {
    /// Reads an element into `parts`, and says whether it is to be kept.
    fn read(&mut self, elements: &mut dyn Elements, element: u64) -> Result<bool> {
        static LOST: Once = Once::new();
        static PADDED: Once = Once::new();
        self.parts.clear();
        match (elements.read(element, &mut self.parts), &mut self.skipped) {
            (Ok(()), _) => {}
            (Err(fault), None) => return Err(fault.advising(Skipped::ADVICE)),
            (Err(fault), Some(skipped)) => {
                skipped.add(fault);
                return Ok(false);
            }
        }
        let mended = mend(&mut self.parts);
        let say = |what: &str| Error::data(what).while_reading(&self.name, element + 1);
        if mended.lost_vertices {
            LOST.warn(|| say("vertices that are not numbers are left out; their records stay"));
        }
        if mended.padded {
            PADDED.warn(|| say("a line or ring with too few vertices repeats its first"));
        }
        Ok(true)
    }
}

struct Pairing {
    layer: StoredLayer,
    block: BlockBuf,
    /// How many records of `block` are done.
    taken: usize,
    recorded: Vec<bool>,
    next_unrecorded: u64,
    shaper: Shaper,
    records: WktRecords,
}

impl Pairing {
    fn pair_next_record(&mut self, out: &mut BlockBuf) -> Result<()> {
        static NO_ELEMENT: Once = Once::new();
        let record = self.block.block().get(self.taken);
        self.taken += 1;
        let id = self.layer.id.as_ref();
        let element = id.map_or(Some(record.number - 1), |id| element_number(id, record));
        self.shaper.parts.clear();
        match element.filter(|&element| element < self.layer.elements.count()) {
            Some(element) if element < self.layer.first => return Ok(()),
            Some(element) => {
                self.recorded[element as usize] = true;
                if !self.shaper.read(&mut *self.layer.elements, element)? {
                    return Ok(());
                }
            }
            None => NO_ELEMENT.warn(|| {
                let found = id
                    .map_or("the record".into(), |id| excerpt(id.quiet_value(record).to_string()));
                let warning =
                    Error::data(format!("{found} matches no element, so it gets no geometry"));
                warning.while_reading(self.layer.table.name(), record.number)
            }),
        }
        out.push(self.records.build(record, self.shaper.parts.geometry())?);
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
        if self.shaper.read(&mut *self.layer.elements, element)? {
            let record = Record { bytes: blank.bytes(), number: 0 };
            out.push(self.records.build(record, self.shaper.parts.geometry())?);
        }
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
                self.shaper.skipped.iter_mut().for_each(|it| it.report(&self.shaper.name));
                break;
            }
        }
        Ok(())
    }
}
