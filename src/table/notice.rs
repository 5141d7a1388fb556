//! Warnings and progress. Any layer may report them; the command line decides how they are shown.

use std::cell::RefCell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Error;

/// Where notices go.
pub trait Listener: Sync {
    /// Something that the user should know, though the work goes on.
    fn warn(&self, warning: &Error);
    /// `done` units of the step called `step` are finished.
    fn progress(&self, step: &str, done: u64, total: Option<u64>);
    /// Output is about to reach the terminal, which progress would garble.
    fn end_progress(&self);
}

static LISTENER: OnceLock<&'static dyn Listener> = OnceLock::new();

/// Sends all later notices to `listener`.
pub fn listen(listener: &'static dyn Listener) {
    LISTENER.get_or_init(|| listener);
}

thread_local! {
    static SUBJECT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Does some work on one file of many. This thread's warnings name it, unless they name another.
pub fn about<T>(file: &str, work: impl FnOnce() -> T) -> T {
    let outer = SUBJECT.replace(Some(file.into()));
    let result = work();
    SUBJECT.set(outer);
    result
}

/// Reports a warning.
pub fn warn(warning: Error) {
    if let Some(listener) = LISTENER.get() {
        listener.warn(&SUBJECT.with_borrow(|file| file.iter().fold(warning, Error::in_file)));
    }
}

/// Reports progress. Cheap enough to call once a block, not once a record.
pub fn progress(step: &str, done: u64, total: Option<u64>) {
    if let Some(listener) = LISTENER.get() {
        listener.progress(step, done, total);
    }
}

/// Clears the progress line for good.
pub fn end_progress() {
    if let Some(listener) = LISTENER.get() {
        listener.end_progress();
    }
}

/// A warning that is given the first time only. Keep one in a `static`.
#[derive(Debug, Default)]
pub struct Once(AtomicBool);

impl Once {
    /// A warning not yet given.
    pub const fn new() -> Self {
        Self(AtomicBool::new(false))
    }

    /// Builds and reports the warning, unless that has been done.
    #[inline]
    pub fn warn(&self, warning: impl FnOnce() -> Error) {
        if self.is_first() {
            warn(warning());
        }
    }

    /// True the first time that it is asked.
    #[inline]
    pub fn is_first(&self) -> bool {
        !self.0.load(Ordering::Relaxed) && !self.0.swap(true, Ordering::Relaxed)
    }
}

/// Says once that deleted records take part in the result. `verb` is, say, "printed".
pub fn deleted_records(verb: &str, number: u64) {
    static SAID: Once = Once::new();
    SAID.warn(|| {
        Error::data(format!(
            "records marked deleted are {verb} too; dbpurge or dbtab /d drops them"
        ))
        .at_record(number)
    });
}
