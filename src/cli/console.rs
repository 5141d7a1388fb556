//! Messages and progress on standard error.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::format::print::write_visibly;
use crate::stream::children::installed_name;
use crate::stream::is_paging;
use crate::stream::parallel::lock;
use crate::table::{Error, notice};

/// Work that is over sooner shows no progress.
const QUIET_START: Duration = Duration::from_secs(1);
const BETWEEN_UPDATES: Duration = Duration::from_millis(200);
const ERASE_LINE: &[u8] = b"\r\x1b[K";

pub(super) struct Console {
    tool: &'static str,
    /// `None` if standard error is not a terminal.
    progress: Mutex<Option<Progress>>,
    /// Warnings that wait for a pager to end.
    held: Mutex<Vec<Error>>,
}

struct Progress {
    next_update: Instant,
    /// The terminal, locked: the tool of a pipeline that gets the lock is the one that shows progress.
    claim: Option<File>,
    visible: bool,
}

fn claim_terminal() -> Option<File> {
    let terminal = File::options().write(true).open("/dev/tty").ok()?;
    terminal.try_lock().ok().map(|()| terminal)
}

impl Console {
    pub fn install(tool: &'static str) -> &'static Self {
        static CONSOLE: OnceLock<Console> = OnceLock::new();
        let watched = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        // A tool that prints to the terminal claims it at once, so that no other writes across its output.
        let claim = || io::stdout().is_terminal().then(claim_terminal).flatten();
        let progress = watched.then(|| Progress {
            next_update: Instant::now() + QUIET_START,
            claim: claim(),
            visible: false,
        });
        let console = CONSOLE.get_or_init(|| Self {
            tool,
            progress: Mutex::new(progress),
            held: Mutex::default(),
        });
        notice::listen(console);
        console
    }

    /// Prints a message. With standard error gone there is no one to tell of a failure to.
    pub fn say(&self, message: &Error) {
        self.clear_progress();
        let mut line = Vec::new();
        write_visibly(
            format!("{}: {message}\n", installed_name(self.tool)).as_bytes(),
            b"\t\n",
            &mut line,
        );
        let _ = io::stderr().write_all(&line);
    }

    /// Clears any progress, and prints the warnings that waited.
    pub fn finish(&self) {
        self.clear_progress();
        lock(&self.held).drain(..).for_each(|warning| self.say(&warning));
    }

    fn clear_progress(&self) {
        if lock(&self.progress)
            .as_mut()
            .is_some_and(|progress| std::mem::take(&mut progress.visible))
        {
            let _ = io::stderr().write_all(ERASE_LINE);
        }
    }
}

impl notice::Listener for Console {
    fn warn(&self, warning: &Error) {
        if is_paging() { lock(&self.held).push(warning.clone()) } else { self.say(warning) }
    }

    fn progress(&self, step: &str, done: u64, total: Option<u64>) {
        let mut progress = lock(&self.progress);
        let Some(progress) =
            progress.as_mut().filter(|progress| Instant::now() >= progress.next_update)
        else {
            return;
        };
        progress.next_update = Instant::now() + BETWEEN_UPDATES;
        progress.claim = progress.claim.take().or_else(claim_terminal);
        if progress.claim.is_some() {
            let share = |total: u64| {
                format!(" of {total} ({:.0}%)", 100.0 * done as f64 / total.max(1) as f64)
            };
            let line =
                format!("{}: {step}: {done}{}", self.tool, total.map(share).unwrap_or_default());
            progress.visible =
                io::stderr().write_all(&[ERASE_LINE, line.as_bytes()].concat()).is_ok();
        }
    }

    fn end_progress(&self) {
        self.clear_progress();
        if let Some(progress) = lock(&self.progress).as_mut() {
            // The claim is kept, so that no other tool of the pipeline takes over.
            progress.next_update += Duration::from_secs(u32::MAX.into());
        }
    }
}
