//! The lines of a file, without its heading and its comments.

use std::rc::Rc;

use super::span::unquoted;
use super::statement::{Line, Origin, Statement};
use super::{Command, Span};
use crate::table::Result;

const HEADING: &str = "DB-FILL VERSION";

impl Line {
    /// The line up to any comment.
    pub fn code(&self) -> &str {
        let comment = unquoted(&self.text).find(|&(at, _)| self.text[at..].starts_with("@*"));
        self.text[..comment.map_or(self.text.len(), |(at, _)| at)].trim_end()
    }

    /// The line as a statement of its own, with no macro replaced.
    pub fn verbatim(self: &Rc<Self>) -> Statement {
        let mut statement = Statement::default();
        statement.push(self.code(), self, 0, None);
        statement
    }

    /// The command that the line starts with.
    pub fn command(self: &Rc<Self>) -> Option<Command> {
        let starts_one = self.code().trim_start().starts_with('@');
        starts_one.then(|| Some(Command::read(self.verbatim().span()).ok()?.0)).flatten()
    }

    fn ends_comment(&self) -> bool {
        super::span::fold(self.code()).ends_with("@ENDCOMMENT")
    }
}

pub struct Lines<'t> {
    origin: Rc<Origin>,
    rest: std::iter::Enumerate<std::str::Lines<'t>>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str, origin: Origin) -> Self {
        Self { origin: origin.into(), rest: text.lines().enumerate() }
    }

    /// The next line, whatever it holds.
    pub fn next_raw(&mut self) -> Option<Rc<Line>> {
        let (index, text) = self.rest.next()?;
        Some(Line { origin: self.origin.clone(), number: index + 1, text: text.to_owned() }.into())
    }

    /// The next line that is neither blank nor a comment.
    pub fn next_code(&mut self) -> Result<Option<Rc<Line>>> {
        while let Some(line) = self.next_raw() {
            if line.code().is_empty() {
                continue;
            } else if line.command() == Some(Command::Comment) {
                let is_end = |line: Rc<Line>| {
                    line.ends_comment() || line.command() == Some(Command::EndComment)
                };
                if !line.ends_comment() && !std::iter::from_fn(|| self.next_raw()).any(is_end) {
                    return Err(line.verbatim().span().error("this comment has no @ENDCOMMENT"));
                }
            } else {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// The first line of code after the heading, which only a script itself must have.
    pub fn first_code(&mut self, needs_heading: bool) -> Result<Option<Rc<Line>>> {
        let missing = format!("a script starts with the line {HEADING} 1");
        let Some(line) = self.next_code()? else {
            let empty = crate::table::Error::data(format!("the file is empty; {missing}"));
            return if needs_heading { Err(empty.in_file(&self.origin.path)) } else { Ok(None) };
        };
        let statement = line.verbatim();
        match statement.span().strip_keyword(HEADING) {
            Some(version) => check_version(version).and_then(|()| self.next_code()),
            None if needs_heading => Err(statement.span().error(missing)),
            None => Ok(Some(line)),
        }
    }
}

fn check_version(version: Span) -> Result<()> {
    match version.as_number::<f64>() {
        Some(1.0) => Ok(()),
        _ => {
            Err(version.error(format!("{version} is not a known version of the language; write 1")))
        }
    }
}
