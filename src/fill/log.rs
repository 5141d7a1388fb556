//! Where a script's messages go: standard error, or the files that it names.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::format::print::write_visibly;
use crate::stream::Outlet;
use crate::stream::parallel::lock;
use crate::table::{Error, Failure, Result, notice};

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
    levels: HashSet<&'static str>,
    status: Option<Transcript>,
    errors: Option<Transcript>,
}

struct Transcript {
    path: PathBuf,
    text: String,
}

impl Transcript {
    fn add(&mut self, line: impl Display) {
        self.text += &format!("{line}\n");
    }

    fn save(&self) -> Result<()> {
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

    pub(super) fn set_level(&self, level: &'static str, shown: bool) {
        let levels = &mut lock(&self.0).levels;
        _ = if shown { levels.insert(level) } else { levels.remove(level) };
    }

    /// Reports something under one of the levels of [`STATUS_GROUPS`], if that is switched on.
    pub(super) fn status(&self, level: &str, message: impl Display) {
        let mut state = lock(&self.0);
        if state.levels.contains(level) {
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
