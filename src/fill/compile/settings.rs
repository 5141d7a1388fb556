//! The commands that set something for the whole script, or for the fields after them.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Item;
use crate::fill::plan::Process;
use crate::fill::script::{Command, Span};
use crate::fill::values::dates::Pattern;
use crate::fill::values::lexicon::{CATALAN, ENGLISH, Lexicon, SPANISH};
use crate::table::Result;
use crate::table::calendar::DateTime;

const MEGABYTE: f64 = (1 << 20) as f64;
const USUAL_RESERVE: u64 = 2 << 20;

/// The values that a setting takes, each with the place of its statement.
pub struct History<T>(Vec<(usize, T)>);

impl<T> History<T> {
    /// The last value before `place`, or else the first after it.
    pub fn at(&self, place: usize) -> Option<&T> {
        self.0.iter().rfind(|(set, _)| *set < place).or(self.0.first()).map(|(_, value)| value)
    }
}

pub struct Settings {
    pub now: DateTime,
    pub seed: Option<u64>,
    pub process: Process,
    pub project: History<String>,
    pub date: History<Pattern>,
    pub time: History<Pattern>,
    pub locale: History<&'static LazyLock<Lexicon>>,
    /// The bytes to leave free, by drive.
    reserves: HashMap<String, u64>,
}

impl Settings {
    pub fn new(now: DateTime) -> Self {
        Self {
            now,
            seed: None,
            process: Process::Run,
            project: History(Vec::new()),
            date: History(Vec::new()),
            time: History(Vec::new()),
            locale: History(Vec::new()),
            reserves: HashMap::new(),
        }
    }

    /// Takes in a statement, if it is a setting.
    pub fn take(&mut self, item: &Item) -> Result<()> {
        let Item { place, params, .. } = *item;
        match item.command {
            Command::Date | Command::Time if params.is_empty() => {}
            Command::Date => self.date.0.push((place, self.pattern(params, place)?)),
            Command::Time => self.time.0.push((place, self.pattern(params, place)?)),
            Command::Project => self.project.0.push((place, params.value())),
            Command::Locale => {
                let locales = [("en", &ENGLISH), ("es", &SPANISH), ("ca", &CATALAN)];
                self.locale.0.push((place, params.one_of("a locale", &locales)?))
            }
            Command::Process => {
                self.process = params.one_of("a way to process", &Process::KEYWORDS)?
            }
            Command::RandomSeed => {
                let signed =
                    || params.number::<i64>("a seed; write a whole number").map(i64::cast_unsigned);
                self.seed = Some(params.as_number().map_or_else(signed, Ok)?);
            }
            Command::DriveFree => self.set_reserve(params)?,
            Command::EndComment => return Err(item.whole.error("there is no @COMMENT to end")),
            Command::TableName | Command::Value => {
                return Err(item
                    .whole
                    .error("this belongs in a table file, which @TABLE FILE reads"));
            }
            _ => {}
        }
        Ok(())
    }

    fn set_reserve(&mut self, mut params: Span) -> Result<()> {
        let drive = if params.has(',') || params.has(';') {
            params.param().folded()
        } else {
            String::new()
        };
        let megabytes = params.as_number::<f64>().filter(|&megabytes| megabytes >= 0.0);
        let megabytes = megabytes
            .ok_or_else(|| params.error(format!("{params} is not a number of megabytes")))?;
        self.reserves
            .insert(drive.trim_end_matches([':', '\\']).into(), (megabytes * MEGABYTE) as u64);
        Ok(())
    }

    /// Drive letters mean nothing here, so the largest amount holds wherever a file is written.
    pub fn reserve(&self) -> u64 {
        self.reserves.values().copied().max().unwrap_or(USUAL_RESERVE)
    }

    pub fn show_now(&self) -> String {
        let show = |code| self.expand_code(code, usize::MAX).format(self.now);
        format!("{} {}", show("DATE"), show("TIME"))
    }
}
