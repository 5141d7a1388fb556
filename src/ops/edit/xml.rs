//! Cells filled from XML documents.

use std::path::{Path, PathBuf};

use super::{Cells, Change, Editor};
use crate::ops::expr::quoted;
use crate::ops::selection::no_such_record;
use crate::ops::xpath::{Document, Extract, Numbering, Query};
use crate::stream::Writer;
use crate::table::{Column, Context, Error, Fit, Record, Result, Value, excerpt, notice};

struct Consecutive<'a> {
    target: &'a Column,
    values: std::slice::Iter<'a, String>,
    /// The number of the record that gets the first.
    first: u64,
}

impl Change for Consecutive<'_> {
    fn apply(&mut self, _: Record, cells: &mut Cells) -> Result<()> {
        self.values.next().map_or(Ok(()), |value| cells.set(self.target, Value::text(value)))
    }

    fn wants_record_after(&self, count: u64) -> Result<bool> {
        if count + 1 < self.first {
            return Err(no_such_record(self.first, count));
        }
        Ok(self.values.len() > 0)
    }
}

/// Puts `values` into `target`, one to each record of the editor's range. Where that goes past the
/// end of the table, new records take them.
pub fn fill_consecutive(mut editor: Editor, target: &Column, values: &[String]) -> Result<Writer> {
    let rows = editor.selection.rows;
    let room = usize::try_from(rows.last - rows.first + 1).unwrap_or(usize::MAX);
    if values.len() > room {
        let found =
            format!("the path finds {} items, and --rows has room for {room}", values.len());
        match editor.fit {
            Fit::Exact => return Err(Error::data(found + "; --truncate allows the loss")),
            Fit::Truncate => notice::warn(Error::data(found + "; the rest are left out")),
        }
    }
    let reached = (rows.first - 1).saturating_add(values.len() as u64).min(rows.last);
    editor.count = editor.count.map(|count| count.max(reached));
    let values = values[..values.len().min(room)].iter();
    editor.in_order(&mut Consecutive { target, values, first: rows.first })
}

/// Replaces each cell that reads `xpath(FILE, PATH)` by what the path finds in the file.
pub struct Resolver<F> {
    columns: Vec<Column>,
    numbering: Numbering,
    locate: F,
    /// Those used last, the latest at the end: the cells of a record or two seldom name many.
    documents: Vec<(PathBuf, Document)>,
}

impl<F: Fn(&str) -> PathBuf> Resolver<F> {
    const MOST_DOCUMENTS: usize = 8;

    /// Looks in `columns`. `locate` finds the file that a cell names.
    pub fn new(columns: &[&Column], numbering: Numbering, locate: F) -> Self {
        let columns = columns.iter().copied().cloned().collect();
        Self { columns, numbering, locate, documents: Vec::new() }
    }

    fn document(&mut self, path: &Path) -> Result<&Document> {
        let document = match self.documents.iter().position(|(known, _)| known == path) {
            Some(index) => self.documents.remove(index).1,
            // A device or a pipe that a cell names could keep us waiting for ever.
            None if !path.metadata().in_file(path)?.is_file() => {
                return Err(Error::data("this is not a regular file").in_file(path));
            }
            None => Document::open(path)?,
        };
        self.documents.drain(..self.documents.len().saturating_sub(Self::MOST_DOCUMENTS - 1));
        self.documents.push((path.to_owned(), document));
        Ok(&self.documents[self.documents.len() - 1].1)
    }

    fn resolve(&mut self, call: &str) -> Result<String> {
        let (file, path) = arguments(call).ok_or_else(|| {
            Error::data(format!("{} is not xpath(FILE, PATH); was it cut short?", excerpt(call)))
        })?;
        let query = Query::compile(&path, self.numbering)?;
        let file = (self.locate)(&file);
        let values = query.extract(self.document(&file)?, Extract::Value)?;
        if values.is_empty() {
            let found = format!("{} finds nothing in {}", excerpt(path), file.display());
            return Err(Error::data(found + "; string(PATH) gives a blank instead"));
        }
        Ok(values.join(" "))
    }
}

const OPENING: &str = "xpath(";

fn is_call(cell: &[u8]) -> bool {
    let start = cell.trim_ascii_start().get(..OPENING.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(OPENING.as_bytes()))
}

/// The file and the path. Either may be in quotes, which a file with a comma in its name needs.
fn arguments(call: &str) -> Option<(String, String)> {
    let in_quotes =
        |text: &str| quoted(text, text.chars().next().filter(|first| "'\"".contains(*first))?);
    let inside = call.trim().get(OPENING.len()..)?.strip_suffix(')')?.trim();
    let (file, path) = match in_quotes(inside) {
        Some((file, len)) => (file, inside[len..].trim_start().strip_prefix(',')?.trim()),
        None => inside.split_once(',').map(|(file, path)| (file.trim().to_owned(), path.trim()))?,
    };
    let unquoted = in_quotes(path).filter(|(_, len)| *len == path.len());
    Some((file, unquoted.map_or_else(|| path.to_owned(), |(path, _)| path)))
}

impl<F: Fn(&str) -> PathBuf> Change for Resolver<F> {
    fn apply(&mut self, record: Record, cells: &mut Cells) -> Result<()> {
        for index in 0..self.columns.len() {
            if let Value::Text(text) = self.columns[index].quiet_value(record)
                && is_call(text.bytes)
            {
                let result = self.resolve(&text.to_str());
                let column = &self.columns[index];
                let result = result.map_err(|error| column.error(record, error.to_string()))?;
                cells.set(column, Value::text(&result))?;
            }
        }
        Ok(())
    }
}
