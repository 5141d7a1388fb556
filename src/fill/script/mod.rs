//! From files to statements. The commands that steer reading and messages take effect here.

mod command;
mod files;
mod lines;
mod macros;
mod messages;
mod span;
mod statement;
mod table_file;

pub(super) use command::Command;
pub(super) use files::output_path;
pub(super) use span::{Span, fold, fold_into, is_plain_name, quoted_len};
pub(super) use statement::Statement;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::Log;
use crate::stream::paths;
use crate::table::{Encoding, Error, Result};
use files::DataPath;
use lines::Lines;
use macros::Macros;
use statement::{Line, Origin};

/// How deep files may include files.
const DEEPEST_INCLUDE: usize = 64;
/// The most lines of commands in a script, counting a file each time that it is included.
const MOST_LINES: usize = 100_000;
/// The most bytes in those lines.
const MOST_COMMAND_BYTES: usize = 8 << 20;

/// How much of each thing that has a limit has been read.
#[derive(Default)]
struct Totals {
    file_bytes: u64,
    lines: usize,
    command_bytes: usize,
    table_values: usize,
}

impl Totals {
    fn has_too_many_commands(&self) -> bool {
        self.lines > MOST_LINES || self.command_bytes > MOST_COMMAND_BYTES
    }
}

/// What a script holds, in the order in which it was read.
pub(super) enum Directive {
    Statement(Statement),
    /// The values of a table file, and the command that named it.
    List {
        name: String,
        values: Arc<[String]>,
        command: Statement,
    },
    Fault(Error),
}

/// A script that has been read, with the files that it includes.
pub struct Script<'a> {
    pub(super) entries: Vec<Directive>,
    /// The script, and then every other file that was read.
    pub(super) inputs: Vec<PathBuf>,
    /// Where files are written, if not in the current folder.
    pub(super) folder: Option<&'a Path>,
    pub(super) log: &'a Log,
    encoding: Option<Encoding>,
    macros: Macros,
    data_path: DataPath,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
    totals: Totals,
    echoes: bool,
}

fn macro_name(written: Span) -> Result<String> {
    let bracketed = written.text().starts_with('<') && written.text().ends_with('>');
    if bracketed { written.part(1, written.text().len() - 1) } else { written }.new_name()
}

impl<'a> Script<'a> {
    /// Reads the script at `path`. Mistakes that leave the rest readable are kept for [`super::compile()`].
    pub fn read(
        path: &Path,
        encoding: Option<Encoding>,
        folder: Option<&'a Path>,
        log: &'a Log,
    ) -> Result<Self> {
        let mut script = Self {
            entries: Vec::new(),
            inputs: Vec::new(),
            folder,
            log,
            encoding,
            macros: Macros::default(),
            data_path: DataPath(vec![String::new()]),
            open: Vec::new(),
            totals: Totals::default(),
            echoes: true,
        };
        script.read_commands(Origin { path: path.to_owned(), trail: String::new() })?;
        Ok(script)
    }

    /// A line typed at the prompt, with its macros replaced.
    pub(super) fn typed(&mut self, text: String, number: usize) -> Result<Statement> {
        let origin = Origin { path: "standard input".into(), trail: String::new() }.into();
        let line = Rc::new(Line { origin, number, text });
        let mut statement = Statement::default();
        self.macros.expand(line.code(), &line, &mut statement)?;
        Ok(statement)
    }

    fn load(&mut self, path: &Path) -> Result<String> {
        if self.log.spare(path) {
            return Err(Error::data("the script both reads this file and sends messages to it")
                .in_file(path));
        }
        let files::Contents { text, guess } =
            files::read(path, self.encoding, &mut self.totals.file_bytes)?;
        if let Some(guess) = guess {
            let (guess, advice) = (guess.with_runner_up(), "--encoding names another");
            self.log.report(
                Error::data(format!("the file is not UTF-8, so it is read as {guess}; {advice}"))
                    .in_file(path),
            );
        }
        if !self.inputs.iter().any(|input| input == path) {
            self.inputs.push(path.to_owned());
        }
        Ok(text)
    }

    fn read_commands(&mut self, origin: Origin) -> Result<()> {
        let (text, path) = (self.load(&origin.path)?, origin.path.clone());
        let mut lines = Lines::new(&text, origin);
        let mut next = lines.first_code(self.open.is_empty())?;
        self.open.push(path);
        while let Some(first) = next.take().filter(|_| !self.totals.has_too_many_commands()) {
            let outcome = self
                .gather(&first, &mut lines, &mut next)
                .and_then(|statement| self.obey(statement, &first));
            self.entries.extend(outcome.err().map(Directive::Fault));
        }
        self.open.pop();
        Ok(())
    }

    /// Joins `first` and its continuation lines, and leaves the line after them in `next`.
    fn gather(
        &mut self,
        first: &Rc<Line>,
        lines: &mut Lines,
        next: &mut Option<Rc<Line>>,
    ) -> Result<Statement> {
        let command = first.command();
        // Such a macro is not defined yet when the next line uses it.
        let defines_command =
            command == Some(Command::Macro) && first.code().matches('@').count() > 1;
        let (mut statement, mut line, mut outcome) = (Statement::default(), first.clone(), Ok(()));
        loop {
            self.totals.lines += 1;
            self.totals.command_bytes += line.text.len();
            if self.totals.has_too_many_commands() {
                let limit = format!("{MOST_LINES} lines or {MOST_COMMAND_BYTES} bytes");
                return Err(line.error_at(0, &format!("the script is past the limit of {limit}")));
            }
            self.log.status("FILE LINE", format_args!("{}: {}", line.place(), line.text));
            outcome = outcome.and_then(|()| self.add_line(&line, command, &mut statement));
            *next = lines.next_code()?;
            let continues = |line: &mut Rc<Line>| {
                let code = line.code().trim_start();
                !(code.starts_with('@')
                    || self.macros.start_command(code)
                    || defines_command && code.starts_with('<'))
            };
            let Some(continuation) = next.take_if(continues) else {
                return outcome.map(|()| statement);
            };
            statement.end_line();
            line = continuation;
        }
    }

    fn add_line(
        &mut self,
        line: &Rc<Line>,
        command: Option<Command>,
        statement: &mut Statement,
    ) -> Result<()> {
        self.log.status("COMMAND LINE", line.code().trim_start());
        if matches!(command, Some(Command::Macro | Command::MacroOut)) {
            statement.push(line.code(), line, 0, None);
            return Ok(());
        }
        let suspects = self.macros.expand(line.code(), line, statement)?;
        if let Some(&column) = suspects.first() {
            self.log
                .report(line.error_at(column, "there is no such macro, so this is taken as text"));
        }
        Ok(())
    }

    fn obey(&mut self, statement: Statement, first: &Line) -> Result<()> {
        self.log.status("RESULT LINE", statement.span().text());
        let (command, mut params) = Command::read(statement.span())?;
        if !matches!(command, Command::Echo | Command::Project) {
            statement.check_quotes()?;
        }
        match command {
            Command::Macro => {
                self.macros.define(&macro_name(params.need("the macro's name")?)?, params.text())
            }
            Command::MacroOut => {
                if !self.macros.remove(&macro_name(params)?) {
                    self.log.report(params.unknown("macro", []));
                }
            }
            Command::IncludeFile => self.include(params, first)?,
            Command::TableFile => {
                let (name, values) = self.read_table_file(params, first)?;
                self.entries.push(Directive::List {
                    name,
                    values: values.into(),
                    command: statement,
                });
            }
            Command::DataPath => self.set_data_path(params)?,
            Command::Echo if self.echoes => self.log.echo(&params.value()),
            Command::Echo => {}
            Command::EchoProcess => {
                self.echoes = params.one_of("a setting", &[("SHOW", true), ("HIDE", false)])?
            }
            Command::ErrorFile => self.log.send_errors_to(self.message_file(params)?),
            Command::StatusFile => self.log.send_status_to(self.message_file(params)?),
            Command::StatusMessage => {
                messages::set_levels(params, self.entries.len(), self.log)?;
                self.show_data_path();
            }
            _ => self.entries.push(Directive::Statement(statement)),
        }
        Ok(())
    }

    /// Finds the file that a command on the line `from` names.
    fn locate(&self, name: Span, from: &Line) -> Result<Origin> {
        let name = name.given().ok_or_else(|| name.error("the file name is missing"))?;
        let path = self.data_path.find(&name.value(), &from.origin.path, &self.inputs[0]).ok_or_else(|| {
            name.error(format!("the file {name} is not beside the script, in the current folder or on the @DATA PATH"))
        })?;
        self.log.status("FILE FIND", format_args!("{} is {}", name.value(), path.display()));
        Ok(Origin {
            path,
            trail: format!("\n    included from {}{}", from.place(), from.origin.trail),
        })
    }

    fn include(&mut self, name: Span, from: &Line) -> Result<()> {
        let origin = self.locate(name, from)?;
        let shown = origin.path.display().to_string();
        if let Some(first) = self.open.iter().position(|open| paths::same_file(open, &origin.path))
        {
            let chain: String =
                self.open[first..].iter().map(|open| format!("{} -> ", open.display())).collect();
            return Err(name.error(format!("these includes form a loop: {chain}{shown}")));
        } else if self.open.len() > DEEPEST_INCLUDE {
            return Err(
                name.error(format!("includes are nested past the limit of {DEEPEST_INCLUDE}"))
            );
        }
        self.log.status("INCLUDE OPEN", &shown);
        self.read_commands(origin)?;
        self.log.status("INCLUDE CLOSE", &shown);
        Ok(())
    }

    fn set_data_path(&mut self, mut params: Span) -> Result<()> {
        let end = self.data_path.0.len();
        let places = [("ADD", (end, end)), ("INSERT", (0, 0)), ("REPLACE", (0, end))];
        let (start, end) = params.param().one_of("a way to change the path", &places)?;
        let listed = params.split(",;").map(Span::value).collect::<Vec<_>>().join(";");
        let folders = listed.split(';').filter(|folder| !folder.is_empty());
        self.data_path.0.splice(start..end, folders.map(str::to_owned));
        self.show_data_path();
        Ok(())
    }

    fn show_data_path(&self) {
        let folders =
            self.data_path.0.iter().map(|folder| if folder.is_empty() { "." } else { folder });
        self.log.status("DATA PATH", folders.collect::<Vec<_>>().join(";"));
    }

    fn message_file(&self, name: Span) -> Result<PathBuf> {
        let path = output_path(self.folder, &name.value());
        match name.is_empty() {
            true => Err(name.error("the file name is missing")),
            false => self.check_not_input(&path, name).map(|()| path),
        }
    }

    /// Fails if writing to `path`, which `name` asks for, would destroy part of the script.
    pub(super) fn check_not_input(&self, path: &Path, name: Span) -> Result<()> {
        match self.inputs.iter().any(|input| paths::same_file(input, path)) {
            true => {
                Err(name
                    .error(format!("{name} is one of the script's own files; write to another")))
            }
            false => Ok(()),
        }
    }
}
