//! Where a script's messages go: standard error, or the files that it names.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::format::print::write_visibly;
use crate::stream::parallel::lock;
use crate::stream::{Outlet, paths};
use crate::table::{Context, Error, Failure, Result, notice};

/// The groups of `@STATUS MESSAGE`, with their levels.
pub(super) const STATUS_GROUPS: [(&str, &[&str]); 4] = [
    (
        "VALUE LIST",
        &[
            "TABLE NAME",
            "TABLE VALUE",
            "TABLE LIST",
            "TABLE MEMORY",
            "CHOICE NAME",
            "CHOICE VALUE",
            "CHOICE MEMORY",
            "COUNT NAME",
            "COUNT MEMORY",
        ],
    ),
    (
        "LOAD DATA BASE",
        &["DATA BASE NAME", "DATA BASE LOAD", "DATA BASE LAYOUT", "FIELD NAME", "FIELD DEFINITION"],
    ),
    (
        "FILE NAME",
        &[
            "FILE FIND",
            "INCLUDE OPEN",
            "INCLUDE CLOSE",
            "TABLE OPEN",
            "TABLE CLOSE",
            "OUTPUT OPEN",
            "FILE LINE",
            "COMMAND LINE",
            "RESULT LINE",
        ],
    ),
    ("SHOW SETTING", &["DATA PATH", "DATE TIME"]),
];

/// The messages of one run. Those meant for files are written by [`Log::close`].
#[derive(Default)]
pub struct Log(Mutex<State>);

#[derive(Default)]
struct State {
    levels: Vec<Level>,
    /// The place in the script that messages are about, until all of it has been dealt with.
    place: Option<usize>,
    status: Option<Transcript>,
    errors: Option<Transcript>,
}

struct Level {
    name: &'static str,
    /// When it was switched on or off, by the place in the script.
    changes: Vec<(usize, bool)>,
}

struct Transcript {
    path: PathBuf,
    text: String,
}

impl State {
    fn shows(&self, level: &str) -> bool {
        let Some(Level { changes, .. }) = self.levels.iter().find(|known| known.name == level)
        else {
            return false;
        };
        let past =
            changes.partition_point(|&(from, _)| self.place.is_none_or(|place| from <= place));
        changes[..past].last().is_some_and(|&(_, shown)| shown)
    }
}

impl Transcript {
    fn add(&mut self, line: impl Display) {
        self.text += &format!("{line}\n");
    }

    fn save(&self) -> Result<()> {
        let folder = paths::folder_of(&self.path);
        std::fs::create_dir_all(folder).in_file(folder)?;
        let mut outlet = Outlet::create(&self.path)?;
        outlet.write(self.text.as_bytes())?;
        outlet.finish()
    }
}

fn redirect(transcript: &mut Option<Transcript>, path: PathBuf) {
    let text = transcript.take().map(|earlier| earlier.text).unwrap_or_default();
    *transcript = Some(Transcript { path, text });
}

/// Writes to standard error, with control characters spelled out.
pub(super) fn show(text: &str) {
    let mut visible = Vec::new();
    write_visibly(text.as_bytes(), b"\t\n", &mut visible);
    // With standard error gone there is no one to tell.
    let _ = std::io::stderr().write_all(&visible);
}

impl Log {
    pub(super) fn send_status_to(&self, path: PathBuf) {
        redirect(&mut lock(&self.0).status, path);
    }

    pub(super) fn send_errors_to(&self, path: PathBuf) {
        redirect(&mut lock(&self.0).errors, path);
    }

    pub(super) fn is_sent_to(&self, path: &Path) -> bool {
        let state = lock(&self.0);
        state.status.iter().chain(&state.errors).any(|transcript| transcript.path == path)
    }

    /// Gives up any message file that would replace `input`, and returns whether there was one.
    pub(super) fn spare(&self, input: &Path) -> bool {
        let State { status, errors, .. } = &mut *lock(&self.0);
        let clashes = |transcript: &mut Transcript| paths::same_file(&transcript.path, input);
        [status, errors].map(|transcript| transcript.take_if(clashes).is_some()).contains(&true)
    }

    /// Switches a level on or off for the statements from `place` on.
    pub(super) fn set_level(&self, level: &'static str, place: usize, shown: bool) {
        let levels = &mut lock(&self.0).levels;
        match levels.iter_mut().find(|known| known.name == level) {
            Some(known) => known.changes.push((place, shown)),
            None => levels.push(Level { name: level, changes: vec![(place, shown)] }),
        }
    }

    /// Makes the levels those that held at a place in the script, or the latest.
    pub(super) fn move_to(&self, place: Option<usize>) {
        lock(&self.0).place = place;
    }

    /// Reports something under one of the levels of [`STATUS_GROUPS`], if that is switched on.
    pub(super) fn status(&self, level: &str, message: impl Display) {
        self.any_status(level, &message);
    }

    /// Compiled once, whatever the message is.
    #[inline(never)]
    fn any_status(&self, level: &str, message: &dyn Display) {
        let mut state = lock(&self.0);
        if state.shows(level) {
            let line = format!("{}: {message}", level.to_lowercase());
            match &mut state.status {
                Some(transcript) => transcript.add(line),
                None => show(&(line + "\n")),
            }
        }
    }

    pub(super) fn echo(&self, text: &str) {
        show(&format!("{text}\n"));
        lock(&self.0).status.iter_mut().for_each(|transcript| transcript.add(text));
    }

    /// Reports a warning, or one of several errors.
    pub(super) fn report(&self, fault: Error) {
        match &mut lock(&self.0).errors {
            Some(transcript) => transcript.add(fault),
            None => notice::warn(fault),
        }
    }

    /// Writes the message files, given how the run ended.
    pub fn close(&self, mut outcome: Result<()>) -> Result<()> {
        let State { status, errors, .. } = &mut *lock(&self.0);
        if let (Err(error), Some(errors)) = (&mut outcome, errors.as_mut())
            && error.failure() == Failure::Data
        {
            errors.add(&error);
            *error = Error::data(format!("the run failed; see {}", errors.path.display()));
        }
        if let Some(errors) = errors
            && let Some(shared) = status.take_if(|status| status.path == errors.path)
        {
            errors.text.insert_str(0, &shared.text);
        }
        for transcript in status.iter().chain(errors.iter()) {
            transcript.save().inspect_err(|_| show(&transcript.text))?;
        }
        outcome
    }
}
