//! Inserting records in batches, with every value bound.

use std::num::NonZeroUsize;

use odbc_api::buffers::{BoxColumBufferRefMut, BoxColumnBuffer, BufferDesc};
use odbc_api::handles::StatementImpl;
use odbc_api::parameter::WithDataType;
use odbc_api::{BindParamDesc, ColumnarBulkInserter, DataType, Pod};

use super::Database;
use super::fetch::{BATCH_BYTES, BATCH_ROWS};
use super::product::Product;
use super::unnest::Unnest;
use crate::format::sql::{Cell, Outgoing, SqlType, profile};
use crate::stream::Reader;
use crate::table::{Block, BlockBuf, Error, Family, Result, notice};

/// The most values in one statement, which is the limit of older SQLite.
const MOST_MARKERS: usize = 999;

/// The type that a driver is to turn text into. Our two familiar databases read it themselves.
fn standard_type(outgoing: &Outgoing) -> Option<DataType> {
    let moments = outgoing.profile.moments.as_ref().filter(|moments| !moments.has_remote);
    match outgoing.column.sql_type {
        SqlType::Date => moments.map(|_| DataType::Date),
        SqlType::Timestamp => {
            moments.map(|all| DataType::Timestamp { precision: all.fraction as i16 })
        }
        _ => None,
    }
}

/// A SQLite column without a type keeps text as text, so it must get a number as a number.
fn untyped_number(Outgoing { field, column, profile }: &Outgoing) -> Option<BindParamDesc> {
    let applies = column.sql_type == SqlType::Undeclared && field.kind.family() == Family::Number;
    let numbers = profile.numbers.as_ref().filter(|_| applies)?;
    if numbers.suit_integers() && numbers.are_finite() {
        return Some(BindParamDesc::i64(true));
    }
    numbers.suit_doubles(&SqlType::Double).then(|| BindParamDesc::f64(true))
}

fn parameter(outgoing: &Outgoing, product: Product) -> BindParamDesc {
    let Outgoing { column, profile, .. } = outgoing;
    let size = profile.bytes.max(1);
    // SQLite's own reading of a decimal can be off in the last bit.
    let all_doubles =
        profile.numbers.as_ref().is_some_and(|all| all.suit_doubles(&column.sql_type));
    if column.sql_type == SqlType::Binary || profile.has_binary {
        let data_type = DataType::LongVarbinary { length: NonZeroUsize::new(size) };
        BindParamDesc { buffer_desc: BufferDesc::Binary { max_bytes: size }, data_type }
    } else if column.keeps_doubles && all_doubles && !column.sql_type.is_integer() {
        BindParamDesc::f64(true)
    } else if let Some(number) = untyped_number(outgoing) {
        number
    } else if !product.needs_wide_text() {
        BindParamDesc::text(size)
    } else if let Some(data_type) = standard_type(outgoing) {
        BindParamDesc { data_type, ..BindParamDesc::text(size) }
    } else {
        BindParamDesc::wide_text(size)
    }
}

/// Puts a cell in a buffer of the kind `desc`, unless it is longer than the profile found.
fn put(
    buffer: BoxColumBufferRefMut,
    desc: BufferDesc,
    row: usize,
    cell: Cell,
    wide: &mut Vec<u16>,
) -> Option<()> {
    let bytes = cell.bytes();
    let fits = |room| bytes.is_none_or(|bytes| bytes.len() <= room);
    match desc {
        BufferDesc::Binary { max_bytes } if fits(max_bytes) => {
            buffer.as_binary()?.set_cell(row, bytes)
        }
        BufferDesc::Text { max_str_len } if fits(max_str_len) => {
            buffer.as_text()?.set_cell(row, bytes)
        }
        BufferDesc::WText { max_str_len } if fits(max_str_len) => {
            wide.clear();
            wide.extend(String::from_utf8_lossy(bytes.unwrap_or_default()).encode_utf16());
            buffer.as_wide_text()?.set_cell(row, bytes.map(|_| wide.as_slice()));
        }
        BufferDesc::F64 { .. } => {
            let read = |text| str::from_utf8(text).ok()?.parse::<f64>().ok();
            put_number(buffer, row, bytes.map(read))?
        }
        BufferDesc::I64 { .. } => {
            let read =
                |text| i64::try_from(profile::number(text)?.to_decimal()?.to_integer()?).ok();
            put_number(buffer, row, bytes.map(read))?
        }
        _ => return None,
    }
    Some(())
}

/// `cell` is nothing for NULL, and holds nothing if its text is no such number.
fn put_number<T: Pod>(
    buffer: BoxColumBufferRefMut,
    row: usize,
    cell: Option<Option<T>>,
) -> Option<()> {
    let number = match cell {
        Some(read) => Some(read?),
        None => None,
    };
    buffer.as_nullable_slice()?.set_cell(row, number);
    Some(())
}

/// A prepared INSERT of a fixed number of records.
struct Statement<'d> {
    inserter: ColumnarBulkInserter<StatementImpl<'d>, WithDataType<BoxColumnBuffer>>,
    records: usize,
    /// The rows of markers in its text. Any further records go in arrays of parameters.
    marker_rows: usize,
}

/// The insertion of a table's records.
pub struct Insertion<'d> {
    database: &'d Database,
    /// The statement up to its rows.
    start: String,
    fields: &'d [Outgoing],
    parameters: Vec<BindParamDesc>,
}

impl<'d> Insertion<'d> {
    /// `table` is quoted already.
    pub fn new(database: &'d Database, table: &str, fields: &'d [Outgoing]) -> Self {
        let parameters = fields.iter().map(|field| parameter(field, database.product)).collect();
        let names: Vec<_> =
            fields.iter().map(|field| database.quoted(&field.column.name)).collect();
        let start = format!("INSERT INTO {table} ({})", names.join(", "));
        Self { database, start, fields, parameters }
    }

    fn batch_size(&self) -> usize {
        let row_bytes: usize =
            self.parameters.iter().map(|one| one.buffer_desc.bytes_per_row()).sum();
        let most = match self.database.product.is_familiar() {
            _ if self.database.settings.row_by_row => 1,
            true => MOST_MARKERS / self.fields.len().max(1),
            false => BATCH_ROWS,
        };
        (BATCH_BYTES / row_bytes.max(1)).min(most).max(1)
    }

    fn prepare(&self, records: usize) -> Result<Statement<'d>> {
        let marker_rows = if self.database.product.is_familiar() { records } else { 1 };
        let markers = format!("({})", vec!["?"; self.fields.len()].join(","));
        let rows = vec![markers; marker_rows].join(",");
        let sql = format!("{} VALUES {rows}", self.start);
        let (prepared, arrays) = (self.database.connection.prepare(&sql)?, records / marker_rows);
        let mut inserter =
            prepared.into_column_inserter(arrays, self.parameters.repeat(marker_rows))?;
        inserter.set_num_rows(arrays);
        Ok(Statement { inserter, records, marker_rows })
    }

    /// Binds the records of `block` from `first` on, as many as the statement takes.
    fn bind(&self, statement: &mut Statement, block: Block, first: usize) -> Result<()> {
        let (mut text, mut wide) = (Vec::new(), Vec::new());
        for index in 0..statement.records {
            let record = block.get(first + index);
            let (row, markers) = (index / statement.marker_rows, index % statement.marker_rows);
            let buffers = markers * self.fields.len()..;
            for ((field, parameter), buffer) in
                self.fields.iter().zip(&self.parameters).zip(buffers)
            {
                let (buffer, cell) =
                    (statement.inserter.column_mut(buffer), field.cell(record, &mut text)?);
                put(buffer, parameter.buffer_desc, row, cell, &mut wide)
                    .ok_or_else(|| field.field.error(record, "the input has changed meanwhile"))?;
            }
        }
        Ok(())
    }

    /// The SQLite driver gives every blob the length of the first that its marker had.
    fn is_single_use(&self) -> bool {
        let is_blob = |one: &BindParamDesc| matches!(one.buffer_desc, BufferDesc::Binary { .. });
        self.database.product == Product::Sqlite && self.parameters.iter().any(is_blob)
    }

    /// Inserts a batch, with the statement of the batch before if that will do.
    fn send(&self, block: Block, last: &mut Option<Statement<'d>>) -> Result<()> {
        let reused =
            last.take().filter(|last| last.records == block.len() && !self.is_single_use());
        let statement = last.insert(reused.map_or_else(|| self.prepare(block.len()), Ok)?);
        self.bind(statement, block, 0)?;
        Ok(statement.inserter.execute().map(drop)?)
    }

    /// A SQLite statement that fails may keep some of its rows, or end the whole transaction.
    /// PostgreSQL's driver sets savepoints of its own.
    fn savepoint(&self, verb: &str) -> Result<()> {
        match self.database.product {
            Product::Sqlite => self.database.execute(&format!("{verb} batch")),
            _ => Ok(()),
        }
    }

    /// Names the record of a batch that the database refuses, where that can be found out.
    fn rejection(&self, block: Block, refusal: Error) -> Result<Error> {
        let first = block.first_number();
        let rejected =
            |refusal: Error| format!("rejected, so nothing is loaded: {}", refusal.message());
        if block.len() == 1 {
            return Ok(Error::data(rejected(refusal)).at_record(first));
        }
        // Only while the transaction lasts can the records be tried one by one, and undone.
        if self.database.product.is_familiar() && self.savepoint("ROLLBACK TO").is_ok() {
            for (index, record) in block.records().enumerate() {
                let mut single = self.prepare(1)?;
                self.bind(&mut single, block, index)?;
                if let Err(refusal) = single.inserter.execute() {
                    return Ok(Error::data(rejected(refusal.into())).at_record(record.number));
                }
            }
        }
        let records = format!("{first}..{}", first + block.len() as u64 - 1);
        let advice = "--row-by-row tells which";
        Ok(Error::data(format!("one of records {records} is {}; {advice}", rejected(refusal))))
    }

    /// Inserts all the records of `reader`, and returns how many there were.
    pub fn run(&self, reader: &mut Reader) -> Result<u64> {
        let mut unnest = match self.database.product {
            Product::Postgres if !self.database.settings.row_by_row => {
                Unnest::prepare(self.database, &self.start, self.fields)?
            }
            _ => None,
        };
        let size = unnest.as_ref().map_or_else(|| self.batch_size(), |unnest| unnest.batch_size);
        let (mut batch, mut part) =
            (BlockBuf::new(reader.schema()), BlockBuf::new(reader.schema()));
        let (mut statement, mut done) = (None, 0);
        loop {
            batch.clear();
            batch.number_from(done + 1);
            while batch.len() < size
                && reader.read_at_most(&mut part, (size - batch.len()) as u64)?
            {
                batch.extend(part.block());
            }
            if batch.is_empty() {
                return Ok(done);
            }
            self.savepoint("SAVEPOINT")?;
            let sent = match &mut unnest {
                Some(unnest) => unnest.send(batch.block()),
                None => self.send(batch.block(), &mut statement),
            };
            sent.map_err(|refusal| {
                self.rejection(batch.block(), refusal.clone()).unwrap_or(refusal)
            })?;
            self.savepoint("RELEASE")?;
            done += batch.len() as u64;
            notice::progress("records loaded", done, reader.count());
        }
    }
}
