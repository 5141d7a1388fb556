//! SQL scripts: those of one table, which are formats, and the rows of any table in a longer one.

use super::declared::Declared;
use super::statements::{Sink, Statements};
use super::{Frame, Lines, Page, Printer, mysql, postgres, sql, tsv};
use crate::format::sql::{Dialect, Script, Table};
use crate::table::{Block, Column, Result};

/// A script that SQLite and PostgreSQL both take.
pub fn portable_frame(page: &Page) -> Frame {
    whole_frame(Dialect::Portable, page)
}

/// A script for psql.
pub fn postgres_frame(page: &Page) -> Frame {
    whole_frame(Dialect::Postgres, page)
}

/// A script for MySQL and MariaDB.
pub fn mysql_frame(page: &Page) -> Frame {
    whole_frame(Dialect::Mysql, page)
}

fn whole_frame(dialect: Dialect, page: &Page) -> Frame {
    let script = Script { dialect, no_create: page.no_create };
    let tables = [Table::new(dialect, page.title, page.columns)];
    Frame {
        head: script.start(&tables).into(),
        foot: script.end(&tables).into(),
        statements: Some(Statements::new(script, tables[0].clone())),
        ..rows_frame(dialect, &tables[0], page)
    }
}

fn rows_frame(dialect: Dialect, table: &Table, page: &Page) -> Frame {
    let (style, line) = match dialect {
        Dialect::Portable | Dialect::Sqlite => {
            return Frame::new(sql::STYLE, String::new(), sql::line(page, table), "");
        }
        Dialect::Postgres => (postgres::STYLE, tsv::TABS.of_cells(page)),
        Dialect::Mysql => (mysql::STYLE, mysql::ROW.of_cells(page)),
    };
    let types = table.columns.iter().map(|column| column.sql_type.clone());
    let declared =
        types.enumerate().map(|(position, sql_type)| Declared { dialect, position, sql_type });
    Frame { declared: declared.collect(), ..Frame::new(style, String::new(), line, "") }
}

/// The rows of one table, which stand between [`Script::start`] and [`Script::end`].
pub struct TableRows {
    /// Prints blocks, on any number of threads.
    pub printer: Printer,
    /// Takes what it has printed, in order, and is closed after the last.
    pub statements: Statements,
    lines: Lines,
}

impl TableRows {
    /// `fields` go to the columns of `table`, in order.
    pub fn new(script: Script, table: &Table, fields: &[Column], skips_deleted: bool) -> Self {
        let page = Page { no_create: script.no_create, ..Page::new(fields, &table.name) };
        let printer = Printer::new(&rows_frame(script.dialect, table, &page), skips_deleted);
        Self {
            printer,
            statements: Statements::new(script, table.clone()),
            lines: Lines::default(),
        }
    }

    /// Prints and writes the next records on this thread.
    pub fn write(&mut self, block: Block, sink: Sink) -> Result<()> {
        self.printer.print(block, &mut self.lines)?;
        self.statements.write(&self.lines, sink)
    }

    /// Ends the last statement.
    pub fn finish(mut self, sink: Sink) -> Result<()> {
        self.statements.close(sink)
    }
}
