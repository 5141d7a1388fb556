//! The errors of a script, gathered so that one run reports them all.

use std::collections::HashSet;

use super::Item;
use crate::fill::Log;
use crate::fill::script::{Command, Span};
use crate::table::{Error, Failure, Result};

/// The most errors that are shown.
const MOST_SHOWN: usize = 50;

#[derive(Default)]
pub struct Faults {
    /// Each with the place of its statement.
    errors: Vec<(usize, Error)>,
    /// The names whose definitions failed. Using one is not a second error.
    broken: HashSet<String>,
}

impl Faults {
    pub fn note_at<T>(&mut self, place: usize, outcome: Result<T>) -> Option<T> {
        let (value, error) = match outcome {
            Ok(value) => (Some(value), None),
            Err(error) => (None, Some((place, error))),
        };
        self.errors
            .extend(error.filter(|(_, error)| !matches!(error.failure(), Failure::Reported(_))));
        value
    }

    /// Keeps the error of a statement, if there is one.
    pub fn note<T>(&mut self, item: &Item, outcome: Result<T>) -> Option<T> {
        if outcome.is_err() {
            let mut params = item.params;
            match item.command {
                Command::Field => _ = params.param(),
                Command::Generate | Command::Order => params = params.part(0, 0),
                _ => {}
            }
            self.broken.insert(params.param().folded());
        }
        self.note_at(item.place, outcome)
    }

    pub fn is_empty(&self) -> bool {
        self.errors.is_empty()
    }

    /// The error for a name that is not among the `known` ones.
    pub fn unknown<'k>(
        &self,
        name: Span,
        what: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Error {
        if name.is_empty() {
            name.error(format!("the name of the {what} is missing"))
        } else if self.broken.contains(&name.folded()) || self.errors.len() > MOST_SHOWN {
            Error::reported(1)
        } else {
            name.unknown(what, known)
        }
    }

    /// Fails if there are errors. A single one is returned, and several are logged and counted.
    pub fn report(mut self, log: &Log) -> Result<()> {
        self.errors.sort_by_key(|&(place, _)| place);
        let count = self.errors.len();
        let mut errors = self.errors.into_iter().map(|(_, error)| error);
        if count <= 1 {
            return errors.next().map_or(Ok(()), Err);
        }
        errors.take(MOST_SHOWN).for_each(|error| log.report(error));
        Err(Error::data(match count > MOST_SHOWN {
            true => format!("the script has more errors than these {MOST_SHOWN}"),
            false => format!("the script has {count} errors"),
        }))
    }
}
