//! Running other tools of the suite, and showing the shell line that does the same.

use std::ffi::{OsStr, OsString};
use std::fmt::{self, Display};
use std::fs::File;
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

use super::{Input, ReadOptions, Reader};
use crate::table::{Error, Result};

static OWN_NAME: OnceLock<&'static str> = OnceLock::new();

/// Says which tool this is, so that any prefix it was installed under can be told.
pub fn running_as(tool: &'static str) {
    OWN_NAME.get_or_init(|| tool);
}

/// Whether this process is `tool`.
pub(super) fn is_running_as(tool: &str) -> bool {
    OWN_NAME.get() == Some(&tool)
}

/// The name that `tool` is installed under: with the same prefix as this one.
pub fn installed_name(tool: &str) -> String {
    let prefix = || {
        let program = std::env::current_exe().ok()?;
        Some(program.file_name()?.to_str()?.strip_suffix(OWN_NAME.get()?)?.to_owned())
    };
    prefix().unwrap_or_default() + tool
}

/// The tool beside this one, or else the one that `PATH` finds.
fn program(tool: &str) -> PathBuf {
    let name = installed_name(tool);
    let beside = std::env::current_exe().map(|own| own.with_file_name(&name));
    beside.ok().filter(|path| path.exists()).unwrap_or_else(|| name.into())
}

/// One word as a POSIX shell takes it literally.
pub fn shell_word(word: &OsStr) -> String {
    let bytes = word.as_encoded_bytes();
    if !bytes.is_empty()
        && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-+=:,./@%".contains(byte))
    {
        return word.to_string_lossy().into_owned();
    }
    let mut quoted = String::new();
    for chunk in bytes.utf8_chunks() {
        quoted += &format!("'{}'", chunk.valid().replace('\'', r"'\''"));
        quoted.extend(chunk.invalid().iter().map(|byte| format!("\"$(printf '\\{byte:o}')\"")));
    }
    if quoted.is_empty() { "''".into() } else { quoted }
}

/// One run of a tool.
#[derive(Clone, Debug)]
pub struct Step {
    tool: &'static str,
    arguments: Vec<OsString>,
    /// Set for the child but never shown, as for a password.
    secrets: Vec<(&'static str, OsString)>,
}

impl Step {
    /// `tool` with no arguments.
    pub fn new(tool: &'static str) -> Self {
        Self { tool, arguments: Vec::new(), secrets: Vec::new() }
    }

    /// Adds an argument.
    pub fn arg(self, argument: impl AsRef<OsStr>) -> Self {
        self.args([argument])
    }

    /// Adds arguments.
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.arguments.extend(arguments.into_iter().map(|argument| argument.as_ref().to_owned()));
        self
    }

    /// Adds an option, before any `--`.
    pub fn add_option(&mut self, option: impl Into<OsString>) {
        let dashes = self.arguments.iter().position(|argument| argument == "--");
        self.arguments.insert(dashes.unwrap_or(self.arguments.len()), option.into());
    }

    /// The tool that it runs.
    pub fn tool(&self) -> &str {
        self.tool
    }

    /// Sets a variable of the child's environment that the shell line does not show.
    pub fn secret(mut self, variable: &'static str, value: impl Into<OsString>) -> Self {
        self.secrets.push((variable, value.into()));
        self
    }

    pub(super) fn spawn(&self, input: Stdio, output: Stdio) -> Result<Child> {
        let mut command = Command::new(program(self.tool));
        command
            .args(&self.arguments)
            .envs(self.secrets.iter().cloned())
            .stdin(input)
            .stdout(output);
        command.spawn().map_err(|error| {
            let advice = match self.tool {
                "dbodbc" => "; it is built only where unixODBC is installed",
                "dbconv" => "; install dbtools with its default features",
                _ => "",
            };
            Error::data(format!(
                "cannot run {}: {}{advice}",
                installed_name(self.tool),
                Error::from(error).message()
            ))
        })
    }

    /// Runs the tool and hands its output, as a table, to `consume`.
    pub fn read<T>(&self, consume: impl FnOnce(Reader) -> Result<T>) -> Result<T> {
        let mut child = self.spawn(Stdio::null(), Stdio::piped())?;
        let output = child
            .stdout
            .take()
            .map(OwnedFd::from)
            .ok_or_else(|| Error::data("the child has no output"))?;
        let reader = Input::new(File::from(output), Some(self.tool.into()))
            .and_then(|input| Reader::from_input(input, &ReadOptions::default()));
        let consumed = reader.and_then(consume);
        wait(&mut child).and(consumed)
    }
}

pub(super) fn wait(child: &mut Child) -> Result<()> {
    match child.wait()?.code() {
        Some(0) => Ok(()),
        Some(status) => Err(Error::reported(status as u8)),
        None => Err(Error::data("a tool that this one runs was killed")),
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&installed_name(self.tool))?;
        self.arguments.iter().try_for_each(|argument| write!(f, " {}", shell_word(argument)))
    }
}

/// Steps joined by pipes. It displays as the shell line that does the same.
#[derive(Clone, Debug)]
pub struct Pipeline(pub Vec<Step>);

impl Pipeline {
    /// Runs the steps between our own standard input and output. Fails as the first that fails.
    pub fn run(&self) -> Result<()> {
        let mut children: Vec<Child> = Vec::new();
        for (index, step) in self.0.iter().enumerate() {
            let input = children
                .last_mut()
                .and_then(|previous| previous.stdout.take())
                .map_or_else(Stdio::inherit, Stdio::from);
            children.push(step.spawn(
                input,
                if index + 1 < self.0.len() { Stdio::piped() } else { Stdio::inherit() },
            )?);
        }
        children.iter_mut().map(wait).collect::<Vec<_>>().into_iter().collect()
    }
}

impl Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Step::to_string).collect::<Vec<_>>().join(" | "))
    }
}
