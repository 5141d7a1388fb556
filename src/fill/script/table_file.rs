//! Table files: lists of values, one a line.

use std::rc::Rc;

use super::lines::Lines;
use super::statement::{Line, Statement};
use super::{Command, Script, Span, quoted_len};
use crate::table::Result;

/// The most values in all the table files of a script.
const MOST_VALUES: usize = 5_000_000;

impl Script<'_> {
    /// The name and values of the list that a `@TABLE FILE` on the line `from` asks for.
    pub(super) fn read_table_file(
        &mut self,
        mut params: Span,
        from: &Line,
    ) -> Result<(String, Vec<String>)> {
        let file = params.param();
        let given_name = params.param().given().map(Span::new_name).transpose()?;
        params.finish()?;
        let origin = self.locate(file, from)?;
        let path = origin.path.clone();
        let text = self.load(&path)?;
        self.log.status("TABLE OPEN", path.display());

        let mut lines = Lines::new(&text, origin);
        let (own_name, first_value) = read_head(&mut lines)?;
        let mut values = Vec::new();
        for line in first_value.into_iter().chain(std::iter::from_fn(|| lines.next_raw())) {
            let Some(value) = self.value_on(&line)? else { continue };
            self.totals.table_values += 1;
            if self.totals.table_values > MOST_VALUES {
                let limit = format!("the limit of {MOST_VALUES} values");
                return Err(file.error(format!("{file} takes the table files past {limit}")));
            }
            values.push(value);
        }
        self.log.status("TABLE CLOSE", path.display());
        if values.is_empty() {
            return Err(file
                .error(format!("{file} has no values; put one on each line after @VALUE, START")));
        }
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok((given_name.or(own_name).unwrap_or_else(stem), values))
    }

    fn value_on(&mut self, line: &Rc<Line>) -> Result<Option<String>> {
        let mut statement = Statement::default();
        self.macros.expand(line.code(), line, &mut statement)?;
        let is_all_quoted = |value: Span| quoted_len(value.text()) == Some(value.text().len());
        let read =
            |value: Span| if is_all_quoted(value) { value.value() } else { value.text().into() };
        Ok(statement.span().given().map(read))
    }
}

/// Reads up to the values. Returns the list's own name, and its first value if no command announced that.
fn read_head(lines: &mut Lines) -> Result<(Option<String>, Option<Rc<Line>>)> {
    let (mut name, mut next) = (None, lines.first_code(false)?);
    while let Some(line) = next.take_if(|line| line.text.trim_start().starts_with('@')) {
        let statement = line.verbatim();
        match Command::read(statement.span())? {
            (Command::TableName, params) => name = Some(params.new_name()?),
            (Command::Value, params) if params.is_empty() || params.is("START") => break,
            _ => {
                return Err(statement
                    .span()
                    .error("a table file has @TABLE NAME, comments and then @VALUE, START"));
            }
        }
        next = lines.next_code()?;
    }
    Ok((name, next))
}
