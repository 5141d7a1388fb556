//! The databases and workbooks that old command lines name.

use std::ffi::{OsStr, OsString};

use super::{path, sql};
use crate::format::Format;
use crate::miramon::rel::{attributes, without_secrets};
use crate::stream::children::Step;
use crate::table::{Error, Result};

/// A database as an old command line names it.
pub struct Database {
    /// A file, a DSN or a connection string, without any password.
    pub source: OsString,
    /// The attributes that were taken out of a connection string.
    secrets: String,
}

impl Database {
    /// Reads a parameter.
    pub fn new(written: &OsStr) -> Result<Self> {
        let (file, text) = (path(written), written.to_string_lossy());
        if text.contains("://") && !text.contains('=') {
            return Err(Error::usage("ODBC takes no URL; name a .dsn file"));
        } else if file.is_file() || !text.contains('=') {
            return Ok(Self { source: file.into(), secrets: String::new() });
        }
        let secrets: Vec<_> =
            attributes(&text).filter(|one| without_secrets(one).is_empty()).collect();
        Ok(Self { source: without_secrets(&text).into(), secrets: secrets.join(";") })
    }

    /// `dbconv` reading a sheet of it, if it is a workbook or the like, which ODBC has no free driver for.
    pub fn sheet(&self, wanted: Option<&OsStr>) -> Option<Result<Step>> {
        let format = Format::of_path(self.source.as_ref())?;
        if !["xlsx", "xls", "ods", "parquet", "zip"].contains(&format.name) {
            return None;
        }
        let step = Step::new("dbconv").arg(&self.source);
        let Some(wanted) = wanted.map(sql) else { return Some(Ok(step)) };
        let words: Vec<_> = wanted.trim_end_matches([';', ' ']).splitn(4, ' ').collect();
        let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
        Some(match words[..] {
            [select, "*", from, sheet] if is(select, "select") && is(from, "from") => {
                Ok(step.arg("--sheet").arg(sheet))
            }
            [select, _, _, _] if is(select, "select") => Err(Error::usage(format!(
                "{} takes no SQL but SELECT * FROM SHEET; dbcat -w picks rows of it",
                format.title
            ))),
            _ => Ok(step.arg("--sheet").arg(wanted)),
        })
    }

    /// `dbodbc SOURCE`. A password reaches it through its environment.
    pub fn step(&self) -> Step {
        let step = Step::new("dbodbc").arg(&self.source);
        if self.secrets.is_empty() { step } else { step.secret("DBODBC_SECRETS", &self.secrets) }
    }
}
