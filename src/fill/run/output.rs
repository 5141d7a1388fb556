//! Writing tables: one to a stream, or all to their files.

use std::ops::Range;
use std::path::Path;

use super::Generator;
use super::layout::Layout;
use crate::fill::plan::{FieldId, Method, Records};
use crate::stream::parallel::{self, Stage};
use crate::stream::{Destination, Staging, paths};
use crate::table::{Block, BlockBuf, Context, Error, Result, Schema, Shard, notice};

const MEGABYTE: u64 = 1 << 20;

/// One thread's share of a table.
#[derive(Default)]
struct Chunk {
    rows: Range<u64>,
    bytes: Vec<u8>,
}

impl Generator<'_> {
    /// Whether the script says how many records a table has.
    pub(super) fn is_generated(&self, mut table: usize) -> bool {
        while let Some(fanout) = self.plan.tables[table].fanout() {
            table = fanout.key.table;
        }
        matches!(self.plan.tables[table].records, Records::Counted(_))
    }

    /// Writes a shard of one table: as records, or `as_text` in the form that the script gives it.
    pub fn stream(
        &self,
        table: usize,
        shard: Shard,
        as_text: bool,
        destination: Destination,
    ) -> Result<()> {
        self.check_keys(&[table])?;
        let schema = (!as_text).then(|| self.plan.tables[table].schema()).transpose()?;
        self.stage(table, shard, schema, destination)?.commit()
    }

    /// The tables that a `@GENERATE` leads to. The others get a warning.
    pub(super) fn generated_tables(&self) -> Result<Vec<usize>> {
        self.plan.table(None)?;
        let (tables, idle): (Vec<_>, _) =
            (0..self.plan.tables.len()).partition(|&table| self.is_generated(table));
        for table in idle {
            let warning = Error::data("no @GENERATE leads to this data base, so it is not written");
            self.log.report(warning.in_file(&self.plan.tables[table].name));
        }
        Ok(tables)
    }

    /// Writes a shard of each table, or of `only` one, to the file that the script names. The files
    /// appear together, once all are whole.
    pub fn write_files(&self, only: Option<usize>, shard: Shard) -> Result<()> {
        let tables = only.map_or_else(|| self.generated_tables(), |table| Ok(vec![table]))?;
        let targets = || tables.iter().map(|&table| (table, &self.plan.tables[table].target));
        for (_, target) in targets().filter(|(_, target)| !target.replaces) {
            let found = target
                .path
                .file_name()
                .and_then(|name| paths::entry_ignoring_case(paths::folder_of(&target.path), name));
            if found.is_some() {
                return Err(Error::data(
                    "the file exists, and the script says QUIT; remove it, or write REPLACE",
                )
                .in_file(&target.path));
            }
        }
        self.check_keys(&tables)?;
        let mut staging = Staging::default();
        for (table, target) in targets() {
            let folder = paths::folder_of(&target.path);
            std::fs::create_dir_all(folder).in_file(folder)?;
            let schema = (target.method == Method::Dbf).then(|| self.plan.tables[table].schema());
            staging.merge(self.stage(
                table,
                shard,
                schema.transpose()?,
                Destination::file(&target.path),
            )?);
        }
        staging.commit()
    }

    /// Writes records of `schema`, or without one, lines of text.
    pub(super) fn stage(
        &self,
        table: usize,
        shard: Shard,
        schema: Option<Schema>,
        destination: Destination,
    ) -> Result<Staging> {
        let (definition, rows) = (&self.plan.tables[table], shard.of(0..self.count(table)?));
        let file = destination.path().filter(|path| {
            *path != Path::new("-") && path.metadata().map_or(true, |found| found.is_file())
        });
        let file = file.map(Path::to_owned);
        let has_room = |bytes: usize| {
            file.as_deref().map_or(Ok(()), |file| self.check_room(file, bytes as u64))
        };
        has_room(0)?;
        self.log.status(
            "OUTPUT OPEN",
            destination.path().unwrap_or("standard output".as_ref()).display(),
        );
        self.log.status(
            "DATA BASE LOAD",
            format_args!("{}: {} records", definition.name, rows.end - rows.start),
        );
        let Some(schema) = schema else {
            let mut outlet = destination.outlet()?;
            self.produce(table, rows, &Layout::lines(definition), |bytes| {
                has_room(bytes.len()).and_then(|()| outlet.write(bytes))
            })?;
            return Ok(outlet.stage());
        };
        let mut writer = destination.table(&schema, Some(rows.end - rows.start))?;
        self.produce_records(table, rows, &schema, |block| {
            has_room(block.bytes().len()).and_then(|()| writer.write_block(block))
        })?;
        writer.stage()
    }

    /// Makes the records at `rows`, and hands them to `deliver` in order.
    pub(super) fn produce_records(
        &self,
        table: usize,
        rows: Range<u64>,
        schema: &Schema,
        mut deliver: impl FnMut(Block) -> Result<()> + Send,
    ) -> Result<()> {
        let layout = Layout::records(self.plan.tables[table].output.iter().copied(), schema);
        let mut block = BlockBuf::new(schema);
        self.produce(table, rows, &layout, |bytes| {
            block.clear();
            block.push_unfilled(bytes.len() / schema.record_len()).copy_from_slice(bytes);
            deliver(block.block())
        })
    }

    /// Fails if adding `bytes` to `file` would leave less free than `@DRIVE FREE` asks.
    fn check_room(&self, file: &Path, bytes: u64) -> Result<()> {
        // A file system that gives no figures is no reason to stop.
        let drive = rustix::fs::statvfs(paths::folder_of(&paths::through_links(file)))
            .ok()
            .filter(|drive| drive.f_blocks > 0);
        match drive.map(|drive| drive.f_bavail.saturating_mul(drive.f_frsize)) {
            Some(free) if free.saturating_sub(bytes) < self.plan.reserve => Err(Error::data(format!(
                "the drive has {} MB free, and @DRIVE FREE keeps {} MB; make room, or lower that",
                free / MEGABYTE,
                self.plan.reserve.div_ceil(MEGABYTE)
            ))
            .in_file(file)),
            _ => Ok(()),
        }
    }

    /// Makes the records at `rows` on all threads, and hands their bytes to `deliver` in order.
    fn produce(
        &self,
        table: usize,
        rows: Range<u64>,
        layout: &Layout,
        mut deliver: impl FnMut(&[u8]) -> Result<()> + Send,
    ) -> Result<()> {
        let (output, at_once) = (&self.plan.tables[table].output, self.batch_len(table));
        let (mut left, total) = (rows.clone(), rows.end - rows.start);
        let chunk_len =
            (BlockBuf::USUAL_BYTES / layout.longest()).max(1).next_multiple_of(at_once) as u64;
        let stages = Stage {
            start: |chunk: &mut Chunk| {
                chunk.rows = left.start..left.end.min(left.start + chunk_len);
                left.start = chunk.rows.end;
                Ok(!chunk.rows.is_empty())
            },
            work: |chunk: &mut Chunk, _: parallel::Turn| {
                chunk.bytes.clear();
                for start in chunk.rows.clone().step_by(at_once) {
                    let rows: Vec<_> =
                        (start..chunk.rows.end.min(start + at_once as u64)).collect();
                    layout.write(&self.batch(table, &rows, output)?, rows.len(), &mut chunk.bytes);
                }
                Ok(())
            },
            finish: |chunk: &mut Chunk| {
                notice::progress("records made", chunk.rows.end - rows.start, Some(total));
                deliver(&chunk.bytes)
            },
        };
        parallel::in_order(
            self.threads.min(total.div_ceil(chunk_len) as usize),
            Chunk::default,
            stages,
        )
        .map(drop)
    }

    /// The values of the first field of a small table.
    pub(in crate::fill) fn samples(&self, table: usize) -> Result<Vec<Vec<u8>>> {
        let rows: Vec<_> = (0..self.count(table)?).collect();
        let cells = self.column(FieldId { table, field: 0 }, &rows)?;
        Ok(cells.iter().map(<[u8]>::to_vec).collect())
    }
}
