//! Putting the printed rows of a table into statements, in order.

use super::Lines;
use super::declared::Misfit;
use crate::format::sql::{Dialect, Script, SqlType, Table};
use crate::table::{Error, Result, excerpt, notice};

/// An INSERT ends with the row that takes it past this. Old servers take 1 MiB at most.
const INSERT_BYTES: usize = 512 << 10;

/// Takes the next bytes of a script.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// The statements that fill one table.
#[derive(Clone, Debug)]
pub struct Statements {
    script: Script,
    table: Table,
    /// The bytes of rows in the statement that has not ended, if there is one.
    open: Option<usize>,
    has_stated_settings: bool,
}

/// Where the last statement of some portable SQL begins.
fn last_statement(sql: &[u8]) -> usize {
    let (mut start, mut quote) = (0, None);
    for (index, &byte) in sql.iter().enumerate() {
        match (quote, byte) {
            (None, b'\n') => start = index + 1,
            (None, b'\'' | b'"') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
    }
    start
}

impl Statements {
    pub(super) fn new(script: Script, table: Table) -> Self {
        Self { script, table, open: None, has_stated_settings: false }
    }

    /// Writes the next rows. A column that would not hold one of them is widened first.
    pub fn write(&mut self, lines: &Lines, sink: Sink) -> Result<()> {
        let mut done = 0;
        for misfit in &lines.misfits {
            if let Some(change) = self.widen(misfit) {
                self.write_rows(&lines.bytes()[done..misfit.line_start], sink)?;
                self.close(sink)?;
                sink(change.as_bytes())?;
                done = misfit.line_start;
            }
        }
        self.write_rows(&lines.bytes()[done..], sink)
    }

    /// Ends the statement that is open.
    pub fn close(&mut self, sink: Sink) -> Result<()> {
        match (self.open.take(), self.script.dialect) {
            (None, _) => Ok(()),
            (_, Dialect::Postgres) => sink(b"\\.\n"),
            _ => sink(b";\n"),
        }
    }

    fn widen(&mut self, misfit: &Misfit) -> Option<String> {
        let Script { dialect, no_create: false } = self.script else { return None };
        let column = &mut self.table.columns[misfit.position];
        let wider = dialect.widened(&column.sql_type, &misfit.text)?;
        if wider == SqlType::Text {
            let (found, declared) = (excerpt(&misfit.text), &column.sql_type);
            let said = format!("{found} does not fit a column of {declared}, which becomes text");
            notice::warn(Error::data(said).at_record(misfit.record).in_field(&column.name));
        }
        column.sql_type = wider;
        Some(self.table.retype(dialect, &self.table.columns[misfit.position]))
    }

    /// The table, and its columns in brackets.
    fn target(&self) -> String {
        let (dialect, columns) = (self.script.dialect, &self.table.columns);
        let names = dialect.list(columns.iter().map(|column| &column.name));
        format!("{} ({names})", dialect.quoted(&self.table.name))
    }

    fn write_rows(&mut self, rows: &[u8], sink: Sink) -> Result<()> {
        match self.script.dialect {
            Dialect::Mysql => return self.write_inserts(rows, sink),
            Dialect::Postgres if self.open.is_none() && !rows.is_empty() => {
                sink(format!("COPY {} FROM STDIN;\n", self.target()).as_bytes())?;
                self.open = Some(0);
            }
            Dialect::Portable if !self.has_stated_settings => {
                if let Some(first) = Script::first_unsafe_byte(rows) {
                    let (safe, rest) = rows.split_at(last_statement(&rows[..first]));
                    self.has_stated_settings = true;
                    return sink(&[safe, Script::portable_settings().as_bytes(), rest].concat());
                }
            }
            _ => {}
        }
        sink(rows)
    }

    fn write_inserts(&mut self, mut rows: &[u8], sink: Sink) -> Result<()> {
        while let [_comma, first_row @ ..] = rows {
            if self.open.is_none() {
                sink(format!("INSERT INTO {} VALUES", self.target()).as_bytes())?;
                rows = first_row;
            }
            let room = INSERT_BYTES - self.open.unwrap_or(0);
            let beyond = rows.get(room + 1..).unwrap_or_default();
            let (taken, rest) =
                rows.split_at(memchr::memchr(b'\n', beyond).map_or(rows.len(), |at| room + at));
            sink(taken)?;
            self.open = Some(self.open.unwrap_or(0) + taken.len());
            if taken.len() >= room {
                self.close(sink)?;
            }
            rows = rest;
        }
        Ok(())
    }
}
