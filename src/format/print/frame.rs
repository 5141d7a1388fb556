//! What each format puts round the cells: before the records, within a line, and after the last.

use std::collections::HashSet;

use super::steps::END_OF_COPY;
use super::{Format, Style};
use crate::table::{Column, Family, Kind};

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

/// The shape of a printed table.
#[derive(Clone, Debug)]
pub struct Frame {
    /// How cells are spelled.
    pub style: Style,
    /// What comes before the first record.
    pub head: Vec<u8>,
    /// What is printed for each record, line end included.
    pub line: Vec<Piece>,
    /// What comes after the last.
    pub foot: Vec<u8>,
}

/// What comes before the first cell of a line, between cells, and after the last.
struct Row([&'static str; 3]);

impl Row {
    fn of_cells(&self, columns: &[Column]) -> Vec<Piece> {
        self.join(columns.iter().map(|column| vec![Piece::Cell(column.clone())]))
    }

    fn join(&self, cells: impl Iterator<Item = Vec<Piece>>) -> Vec<Piece> {
        let [open, between, close] = self.0.map(|text| Piece::Literal(text.into()));
        [vec![open], cells.collect::<Vec<_>>().join(&between), vec![close]].concat()
    }

    fn of_text(&self, cells: impl Iterator<Item = String>) -> String {
        let [open, between, close] = self.0;
        format!("{open}{}{close}", cells.collect::<Vec<_>>().join(between))
    }
}

fn spelled(style: Style, text: &str) -> String {
    let mut bytes = Vec::new();
    style.write_text(text.as_bytes(), &mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// JSON readers drop a repeated key, and SQL refuses a repeated or empty name.
fn distinct_names(columns: &[Column]) -> Vec<String> {
    let reserved: HashSet<_> = columns.iter().map(|column| column.name.to_lowercase()).collect();
    let mut taken = HashSet::from([String::new()]);
    let distinct = |column: &Column| {
        let numbered = (2..)
            .map(|number| format!("{}_{number}", column.name))
            .filter(|name| !reserved.contains(&name.to_lowercase()));
        std::iter::once(column.name.clone())
            .chain(numbered)
            .find(|name| taken.insert(name.to_lowercase()))
            .unwrap_or_default()
    };
    columns.iter().map(distinct).collect()
}

/// Numbers get no precision, since cells may hold more decimals than their field declares.
fn sql_type(column: &Column) -> &'static str {
    match (column.kind, column.kind.family()) {
        (Kind::Integer | Kind::Integer7, _) => "INTEGER",
        (Kind::Double | Kind::Double7, _) => "DOUBLE PRECISION",
        (Kind::Date, _) => "DATE",
        (_, Family::Date) => "TIMESTAMP",
        (_, Family::Number) => "NUMERIC",
        (_, Family::Logical) => "BOOLEAN",
        (_, Family::Text | Family::Binary) => "TEXT",
    }
}

impl Frame {
    /// A frame for `columns` of a table called `title`. Without `heading`, delimited text has none.
    pub fn new(style: Style, columns: &[Column], title: &str, heading: bool) -> Self {
        let is_csv = matches!(style, Style::To(Format::Csv | Format::ExcelCsv));
        let names = || {
            columns.iter().map(|column| match &*column.name {
                END_OF_COPY if is_csv && columns.len() == 1 => format!("\"{END_OF_COPY}\""),
                name => spelled(style, name),
            })
        };
        let frame = |head: String, line, foot: &str| Self {
            style,
            head: head.into(),
            line,
            foot: foot.into(),
        };
        let delimited = |mark: &str, row: Row| {
            frame(
                format!("{mark}{}", if heading { row.of_text(names()) } else { String::new() }),
                row.of_cells(columns),
                "",
            )
        };
        match style {
            Style::Dbtab(_) | Style::To(Format::Tsv | Format::Table) => {
                delimited("", Row(["", "\t", "\n"]))
            }
            Style::To(Format::Csv) => delimited("", Row(["", ",", "\n"])),
            Style::To(Format::ExcelCsv) => delimited("\u{FEFF}", Row(["", ",", "\r\n"])),
            Style::To(Format::Jsonl) => {
                let member = |(name, column): (String, &Column)| {
                    vec![
                        Piece::Literal(format!("{}:", spelled(style, &name)).into()),
                        Piece::Cell(column.clone()),
                    ]
                };
                frame(
                    String::new(),
                    Row(["{", ",", "}\n"])
                        .join(distinct_names(columns).into_iter().zip(columns).map(member)),
                    "",
                )
            }
            Style::To(Format::Markdown) => {
                let row = Row(["| ", " | ", " |\n"]);
                let rule = |column: &Column| {
                    if column.kind.family() == Family::Number { "---:" } else { "---" }.to_owned()
                };
                frame(
                    row.of_text(names()) + &row.of_text(columns.iter().map(rule)),
                    row.of_cells(columns),
                    "",
                )
            }
            Style::To(Format::Html) => {
                let head = format!(
                    "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>{}</title>\n<style>td {{ white-space: pre-wrap }}</style>\n\
                     <table>\n<thead>\n{}</thead>\n<tbody>\n",
                    spelled(style, title),
                    Row(["<tr><th>", "</th><th>", "</th></tr>\n"]).of_text(names()),
                );
                frame(
                    head,
                    Row(["<tr><td>", "</td><td>", "</td></tr>\n"]).of_cells(columns),
                    "</tbody>\n</table>\n",
                )
            }
            Style::To(Format::Sql) => {
                let identifier = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
                let declare = |(name, column): (String, &Column)| {
                    format!("{} {}", identifier(&name), sql_type(column))
                };
                let declarations = Row(["(\n  ", ",\n  ", "\n)"])
                    .of_text(distinct_names(columns).into_iter().zip(columns).map(declare));
                let mut line = Row(["(", ", ", ");\n"]).of_cells(columns);
                line.insert(
                    0,
                    Piece::Literal(format!("INSERT INTO {} VALUES ", identifier(title)).into()),
                );
                frame(
                    format!("BEGIN;\nCREATE TABLE {} {declarations};\n", identifier(title)),
                    line,
                    "COMMIT;\n",
                )
            }
        }
    }
}
