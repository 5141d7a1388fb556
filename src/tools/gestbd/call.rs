//! The parameters of one call, in the spellings of the filters.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::cli::shared::{ENCODING, FORCE, TRUNCATE};
use crate::cli::{Args, Opt};
use crate::geom::ID_FIELD;
use crate::miramon::rel::Rel;
use crate::stream::children::{Pipeline, Step};
use crate::stream::{ReadOptions, Reader, paths};
use crate::table::{Encoding, Error, Quoted, Result, Schema};
use crate::tools::legacy::{self, Line};

/// A command line that has all its required parameters.
pub(super) struct Call<'a> {
    pub args: &'a Args,
    pub line: Line<'a>,
}

impl Call<'_> {
    pub fn required(&self, index: usize) -> &OsStr {
        self.line.parameters[index]
    }

    pub fn optional(&self, index: usize) -> Option<&OsStr> {
        self.line.parameters.get(index).copied()
    }

    pub fn text(&self, index: usize) -> Result<&str> {
        Args::utf8(self.required(index))
    }

    /// The parameters from `index` on.
    pub fn texts_from(&self, index: usize) -> Result<Vec<&str>> {
        self.line.parameters.iter().skip(index).map(|parameter| Args::utf8(parameter)).collect()
    }

    /// A file that is to be read.
    pub fn path(&self, index: usize) -> PathBuf {
        legacy::table(self.required(index))
    }

    /// A file that is to be written.
    pub fn result(&self, index: usize) -> PathBuf {
        legacy::path(self.required(index))
    }

    /// A name as a filter must have it: quoted, if it has marks and some table of the call has such a field.
    pub fn name(&self, name: &str) -> String {
        let has_field = |index| {
            paths::has_extension(&self.path(index), "dbf")
                && self.open(index).is_ok_and(|table| table.schema().find(name).is_some())
        };
        Some(name.quoted())
            .filter(|quoted| quoted != name && (0..self.line.parameters.len()).any(has_field))
            .unwrap_or(name.into())
    }

    /// The same for the parameter at `index`.
    pub fn field(&self, index: usize) -> Result<String> {
        Ok(self.name(self.text(index)?))
    }

    /// The table in the parameter at `index`, with its memos blank.
    pub fn open(&self, index: usize) -> Result<Reader> {
        Reader::open(&self.path(index), &ReadOptions { no_memo: true, ..self.read_options()? })
    }

    pub fn read_options(&self) -> Result<ReadOptions> {
        Ok(ReadOptions {
            encoding: self.args.parsed(&ENCODING, Encoding::parse)?,
            ..ReadOptions::default()
        })
    }

    /// A record number, or `last` for `*`.
    pub fn record(&self, index: usize) -> Result<&str> {
        match self.text(index)? {
            "*" => Ok("last"),
            number if number.parse::<u64>().is_ok() => Ok(number),
            other => Err(Error::usage(format!("'{other}' is not a record number or a quoted *"))),
        }
    }

    /// The records from the parameter at `index` to the next one, if there is one.
    pub fn rows(&self, index: usize) -> Result<String> {
        let first = self.record(index)?;
        Ok(match self.optional(index + 1) {
            None => first.to_owned(),
            Some(last) if last == "*" => format!("{first}.."),
            Some(_) => format!("{first}..{}", self.record(index + 1)?),
        })
    }

    /// The fields of the table in the first parameter.
    pub fn schema(&self) -> Result<Schema> {
        Ok(self.open(0)?.schema().clone())
    }

    /// The field that ties each of its records to an element of a layer, as its REL has it.
    pub fn identifier(&self) -> Result<String> {
        let rel = Rel::of_table(&self.path(0))?;
        Ok(rel.as_ref().and_then(Rel::identifier).unwrap_or(ID_FIELD).to_owned())
    }

    /// `--by` that field, if it has it.
    pub fn by_element(&self) -> Result<Vec<String>> {
        let identifier = self.identifier()?;
        let is_there = self.schema()?.find(&identifier).is_some();
        Ok(if is_there { vec!["--by".into(), identifier.quoted()] } else { Vec::new() })
    }

    /// Whether some element has several records in it.
    pub fn has_multiple_records(&self) -> Result<bool> {
        let mut table = self.open(0)?;
        let Some(identifier) = table.schema().find(&self.identifier()?).cloned() else {
            return Ok(false);
        };
        let (mut seen, mut repeats) = (HashSet::new(), false);
        table.for_each(|record| {
            repeats = repeats || !seen.insert(identifier.quiet_value(record).to_string());
            Ok(())
        })?;
        Ok(repeats)
    }

    /// `step` with one of our own options, if that was given.
    pub fn passing(&self, step: Step, option: &Opt) -> Step {
        step.args(self.args.flag(option).then(|| format!("--{}", option.long)))
    }

    /// `step`, which can lose part of a value if it is allowed to.
    pub fn fitting(&self, step: Step) -> Step {
        self.passing(step, &TRUNCATE)
    }

    /// `step` on the table in the first parameter, in place.
    pub fn in_place(&self, step: Step, operands: &[&OsStr]) -> Vec<Pipeline> {
        let dashed = operands.iter().any(|operand| operand.as_encoded_bytes().starts_with(b"-"));
        let step = self.passing(step, &FORCE).arg("-i").args(dashed.then_some("--"));
        only(step.args(operands).arg(self.path(0)))
    }

    /// `step`, writing `result`.
    pub fn to_file(&self, step: Step, result: &Path) -> Vec<Pipeline> {
        only(self.passing(step, &FORCE).arg("-o").arg(result))
    }
}

pub(super) fn only(step: Step) -> Vec<Pipeline> {
    vec![Pipeline(vec![step])]
}
