//! Output that a person reads: nothing that commands the terminal, and a pager once it fills the window.

use std::env;
use std::fs::File;
use std::io::{self, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bstr::ByteSlice;
use rustix::termios;

use crate::format::print::write_visibly;
use crate::table::notice;

static IS_PAGING: AtomicBool = AtomicBool::new(false);

/// Whether a pager has the screen, which a message would garble.
pub fn is_paging() -> bool {
    IS_PAGING.load(Relaxed)
}

/// The size of a window, in characters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub columns: usize,
    rows: usize,
}

impl Window {
    /// Whether `text` would push its first line out of sight, once the prompt follows it.
    fn is_filled_by(self, text: &[u8]) -> bool {
        let rows = text.lines().map(|line| line.chars().count().div_ceil(self.columns).max(1));
        rows.take(self.rows).sum::<usize>() >= self.rows
    }
}

#[derive(Debug)]
enum State {
    Direct,
    /// Text that so far fits the window, and the pager for when it does not.
    Holding(Vec<u8>, Window, Box<Command>),
    Paging(Child),
}

/// An open terminal. When dropped, it shows what it holds or waits for its pager.
#[derive(Debug)]
pub(super) struct Terminal {
    file: File,
    state: State,
}

/// What `PAGER` names, or else less. An empty one is none.
fn pager() -> Option<Command> {
    let line = env::var("PAGER").unwrap_or_else(|_| "less".into());
    // A pager that is not there shows only when it is run without a shell.
    let is_plain = |letter: char| letter.is_alphanumeric() || " -+_./".contains(letter);
    let words = if line.chars().all(is_plain) {
        line.split_whitespace().collect()
    } else {
        vec!["sh", "-c", &line]
    };
    let (program, arguments) = words.split_first().filter(|(program, _)| **program != "cat")?;
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped());
    // What was on the screen stays there, and all that we print is UTF-8.
    for (name, value) in [("LESS", "FX"), ("LESSCHARSET", "utf-8")] {
        if env::var_os(name).is_none() {
            command.env(name, value);
        }
    }
    Some(command)
}

impl Terminal {
    pub fn new(file: File) -> Self {
        Self { file, state: State::Direct }
    }

    /// Its size, if it tells that.
    pub fn window(&self) -> Option<Window> {
        let size = termios::tcgetwinsize(&self.file).ok()?;
        let window = Window { columns: size.ws_col.into(), rows: size.ws_row.into() };
        (window.columns > 0 && window.rows > 0).then_some(window)
    }

    /// Has long output paged, if someone is there to turn the pages.
    pub fn page(&mut self) {
        let is_attended = termios::tcgetpgrp(&self.file) == Ok(rustix::process::getpgrp())
            && env::var_os("TERM").is_some_and(|name| name != "dumb");
        if let Some((window, pager)) = self.window().filter(|_| is_attended).zip(pager()) {
            self.state = State::Holding(Vec::new(), window, Box::new(pager));
        }
    }

    /// Writes `bytes`, with control characters other than tab and line feed spelled out.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        let mut visible = Vec::with_capacity(bytes.len());
        if let State::Holding(held, ..) = &mut self.state {
            visible = std::mem::take(held);
        }
        write_visibly(bytes, b"\t\n", &mut visible);
        if let State::Holding(held, window, _) = &mut self.state
            && !window.is_filled_by(&visible)
        {
            *held = visible;
            return Ok(());
        }
        notice::end_progress();
        if let State::Holding(_, _, pager) = &mut self.state {
            let child = pager.stdout(self.file.try_clone()?).spawn();
            self.state = child.map_or(State::Direct, |child| {
                IS_PAGING.store(true, Relaxed);
                crate::sys::outlive_if_interrupted(child.id());
                State::Paging(child)
            });
        }
        match &mut self.state {
            State::Paging(Child { stdin: Some(pipe), .. }) => pipe.write_all(&visible),
            _ => self.file.write_all(&visible),
        }
    }
}

impl Drop for Terminal {
    /// With the terminal gone, there is no one to tell of a failure to.
    fn drop(&mut self) {
        match &mut self.state {
            State::Direct => {}
            State::Holding(held, ..) => {
                notice::end_progress();
                let _ = self.file.write_all(held);
            }
            State::Paging(pager) => {
                let _ = pager.wait();
                IS_PAGING.store(false, Relaxed);
            }
        }
    }
}
