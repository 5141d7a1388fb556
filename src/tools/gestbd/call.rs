//! The parameters of one call, in the spellings of the filters.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::cli::shared::{FORCE, TRUNCATE};
use crate::cli::{Args, Opt};
use crate::stream::children::{Pipeline, Step};
use crate::stream::{ReadOptions, Reader};
use crate::table::{Error, Result, Schema};
use crate::tools::legacy::{self, Line};

/// The field that ties a record to an element of a layer.
pub(super) const GRAPHIC_ID: &str = "ID_GRAFIC";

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

    pub fn path(&self, index: usize) -> PathBuf {
        legacy::path(self.required(index))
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
        let options = ReadOptions { no_memo: true, ..ReadOptions::default() };
        Ok(Reader::open(&self.path(0), &options)?.schema().clone())
    }

    /// `--by ID_GRAFIC`, if the table in the first parameter has that field.
    pub fn by_element(&self) -> Result<&'static [&'static str]> {
        Ok(if self.schema()?.find(GRAPHIC_ID).is_some() { &["--by", GRAPHIC_ID] } else { &[] })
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
