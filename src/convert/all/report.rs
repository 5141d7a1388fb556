//! The table that says what became of each source.

use super::Source;
use crate::convert::workbook::EMPTY_SHEET;
use crate::format::registry::ALIGNED;
use crate::miramon::listing::{Cell, Listing};
use crate::stream::{Destination, WriteOptions};
use crate::table::{Block, Encoding, Kind, Result, notice};

/// Of a table that has arrived.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub records: u64,
    pub deleted: u64,
    pub encoding: Option<Encoding>,
    pub remarks: Vec<String>,
}

impl Outcome {
    pub fn count(&mut self, block: Block) {
        let deleted = block.records().filter(|record| record.is_deleted()).count();
        self.records += (block.len() - deleted) as u64;
        self.deleted += deleted as u64;
    }
}

/// Most workbooks have a sheet that was never used.
pub fn is_failure(outcome: &Result<Outcome>) -> bool {
    outcome.as_ref().is_err_and(|error| error.message() != EMPTY_SHEET)
}

fn row(source: &Source, outcome: &Result<Outcome>) -> [Cell; 6] {
    let result = match outcome {
        Ok(done) => [&["ok".into()], &done.remarks[..]].concat().join("; "),
        Err(_) if !is_failure(outcome) => "empty".into(),
        Err(error) if error.message().is_empty() => "FAILED, as is said above".into(),
        Err(error) => {
            let (said, path) = (error.to_string(), source.path.display().to_string());
            let files = [&source.label, &path].map(|file| format!("{file}: "));
            let own = files.iter().find_map(|file| said.strip_prefix(file));
            format!("FAILED: {}", own.unwrap_or(&said))
        }
    };
    let encoding = |it: Encoding| format!("{}{}", it.name(), if it.is_stated() { "" } else { "?" });
    let done = outcome.as_ref().ok();
    [
        source.label.as_str().into(),
        done.map_or("", |_| &source.name).into(),
        Cell::Number(done.map(|done| done.records)),
        Cell::Number(done.map(|done| done.deleted)),
        Cell::Text(done.and_then(|done| done.encoding).map(encoding).unwrap_or_default()),
        Cell::Text(result),
    ]
}

/// Prints it on standard error, since a script may be on standard output.
pub fn print(sources: &[Source], outcomes: &[Result<Outcome>]) -> Result<()> {
    use Kind::{Numeric, Text};
    let fields = [
        ("SOURCE", Text),
        ("TABLE", Text),
        ("RECORDS", Numeric),
        ("DELETED", Numeric),
        ("ENCODING", Text),
        ("RESULT", Text),
    ];
    let rows = sources.iter().zip(outcomes).map(|(source, outcome)| row(source, outcome));
    let options = WriteOptions { format: Some(&ALIGNED), ..WriteOptions::default() };
    notice::end_progress();
    Listing::new(fields, rows)
        .stage(Destination::file("/dev/stderr").with_options(options))?
        .commit()
}
