//! Printing records as text. All of it is UTF-8.

mod aligned;
mod dates;
mod frame;
mod lines;
mod mask;
mod printer;
mod quick;
mod steps;
mod style;

pub use aligned::{Aligned, write_visibly};
pub use dates::DatePattern;
pub use frame::{Frame, Piece};
pub use lines::Lines;
pub use mask::Mask;
pub use printer::Printer;
pub use style::Style;

/// A text format that `--to` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Tabs between cells, and backslash escapes.
    Tsv,
    /// RFC 4180, with Unix line ends.
    Csv,
    /// CSV with a byte-order mark and CRLF, guarded against formulas.
    ExcelCsv,
    /// One JSON object a record.
    Jsonl,
    /// Aligned columns.
    Table,
    /// A pipe table.
    Markdown,
    /// An HTML document with one table.
    Html,
    /// `CREATE TABLE` and `INSERT`.
    Sql,
}

impl Format {
    /// The names that `--to` takes.
    pub const NAMES: [&str; 8] =
        ["tsv", "csv", "excel-csv", "jsonl", "table", "markdown", "html", "sql"];
    const ALL: [Self; 8] = [
        Self::Tsv,
        Self::Csv,
        Self::ExcelCsv,
        Self::Jsonl,
        Self::Table,
        Self::Markdown,
        Self::Html,
        Self::Sql,
    ];

    /// The format with one of [`Self::NAMES`].
    pub fn from_name(name: &str) -> Option<Self> {
        Self::NAMES
            .iter()
            .position(|known| known.eq_ignore_ascii_case(name))
            .map(|index| Self::ALL[index])
    }
}
