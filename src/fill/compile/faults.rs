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
    /// The first ones, each with the place of its statement, in the order of the script.
    errors: Vec<(usize, Error)>,
    /// The names whose definitions failed. Using one is not a second error.
    broken: HashSet<String>,
}

impl Faults {
    pub fn note_at<T>(&mut self, place: usize, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.add(place, error)).ok()
    }

    fn add(&mut self, place: usize, error: Error) {
        if !matches!(error.failure(), Failure::Reported(_)) {
            let before = self.errors.partition_point(|&(other, _)| other <= place);
            self.errors.insert(before, (place, error));
            self.errors.truncate(MOST_SHOWN + 1);
        }
    }

    /// Keeps the error of a statement, if there is one.
    pub fn note<T>(&mut self, item: &Item, outcome: Result<T>) -> Option<T> {
        if outcome.is_err() {
            let mut params = item.params;
            match item.command {
                Command::Field => _ = params.param(),
                Command::Generate | Command::Order | Command::Unique => params = params.part(0, 0),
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
    pub fn report(self, log: &Log) -> Result<()> {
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
