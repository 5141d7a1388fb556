//! What each format puts round the cells: before the records, within a line, and after the last.

use super::declared::Declared;
use super::{Statements, Style};
use crate::format::text::{Charset, Syntax};
use crate::table::{Column, names};

/// What is to be printed.
#[derive(Clone, Copy, Debug)]
pub struct Page<'a> {
    /// The fields, in the order wanted.
    pub columns: &'a [Column],
    /// The name of the table, where a format has one.
    pub title: &'a str,
    /// What stands between the cells of CSV, if not a comma.
    pub delimiter: Option<u8>,
    /// Whether a SQL script only fills its table.
    pub no_create: bool,
}

impl<'a> Page<'a> {
    /// These fields, under this title.
    pub fn new(columns: &'a [Column], title: &'a str) -> Self {
        Self { columns, title, delimiter: None, no_create: false }
    }

    /// JSON readers drop a repeated key.
    pub fn distinct_names(&self) -> Vec<String> {
        let mut names: Vec<_> = self.columns.iter().map(|column| column.name.clone()).collect();
        names::Naming::USUAL.rename_repeats(&mut names, 0);
        names
    }
}

/// One part of a printed line.
#[derive(Clone, Debug)]
pub enum Piece {
    /// These bytes.
    Literal(Vec<u8>),
    /// A cell.
    Cell(Column),
    /// How many lines have been printed, this one included.
    Counter,
}

/// How a line of delimited text that may be short ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShortLines {
    pub delimiter: u8,
    pub line_end_len: usize,
}

/// The shape of a printed table.
#[derive(Clone, Debug)]
pub struct Frame {
    /// How cells are spelled.
    pub style: Style,
    /// What comes before the first record.
    pub head: Vec<u8>,
    /// What is printed for each record, line end included.
    pub line: Vec<Piece>,
    /// What comes between two records.
    pub between: &'static str,
    /// What comes after the last.
    pub foot: Vec<u8>,
    /// What puts the lines of a SQL script into statements.
    pub statements: Option<Statements>,
    /// What it is stored in.
    pub charset: Charset,
    /// Its syntax, if it is a text that is kept as it was written.
    pub(super) syntax: Option<Syntax>,
    /// Set if a line ends before the cells that its row lacked.
    pub(super) short_lines: Option<ShortLines>,
    /// The column that each cell goes to, in a script that declares exact types.
    pub(super) declared: Vec<Declared>,
}

impl Frame {
    pub(super) fn new(style: Style, head: String, line: Vec<Piece>, foot: &str) -> Self {
        let (head, foot) = (head.into(), foot.into());
        Self {
            style,
            head,
            line,
            between: "",
            foot,
            statements: None,
            charset: Charset::UTF8,
            syntax: None,
            short_lines: None,
            declared: Vec::new(),
        }
    }

    /// A row of the names, and then one for each record.
    pub(super) fn with_heading(style: Style, row: Row, page: &Page) -> Self {
        Self::new(style, row.of_names(&style, page), row.of_cells(page), "")
    }
}

/// What comes before the first cell of a line, between cells, and after the last.
#[derive(Clone, Copy)]
pub(super) struct Row<'a>(pub [&'a str; 3]);

impl Row<'_> {
    pub fn of_cells(self, page: &Page) -> Vec<Piece> {
        self.join(page.columns.iter().map(|column| vec![Piece::Cell(column.clone())]))
    }

    pub fn join(self, cells: impl Iterator<Item = Vec<Piece>>) -> Vec<Piece> {
        let [open, between, close] = self.0.map(|text| Piece::Literal(text.into()));
        [vec![open], cells.collect::<Vec<_>>().join(&between), vec![close]].concat()
    }

    pub fn of_names(self, style: &Style, page: &Page) -> String {
        self.of_text(page.columns.iter().map(|column| style.spelled(&column.name)))
    }

    pub fn of_text(self, cells: impl Iterator<Item = String>) -> String {
        let [open, between, close] = self.0;
        format!("{open}{}{close}", cells.collect::<Vec<_>>().join(between))
    }
}
