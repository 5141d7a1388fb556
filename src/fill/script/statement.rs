//! A command with its continuation lines, and the way back from its text to the file.

use std::path::PathBuf;
use std::rc::Rc;

use unicode_width::UnicodeWidthChar;

use crate::table::{Error, excerpt};

/// A file that is being read.
pub struct Origin {
    pub path: PathBuf,
    /// A line of a message for each include that led here.
    pub trail: String,
}

/// A line as it stands in its file.
pub struct Line {
    pub origin: Rc<Origin>,
    pub number: usize,
    pub text: String,
}

/// Where the statement's text comes from, from `offset` on.
struct Mark {
    offset: usize,
    line: Rc<Line>,
    column: usize,
    /// The macro that stood there, and what it became.
    replaced: Option<String>,
}

/// The text of one command, without comments and with macros replaced.
#[derive(Default)]
pub struct Statement {
    text: String,
    marks: Vec<Mark>,
}

impl Line {
    /// Such as `shop.fill:12`.
    pub fn place(&self) -> String {
        format!("{}:{}", self.origin.path.display(), self.number)
    }

    /// An error that shows the line, or the part of a long one that is near `column`.
    #[cold]
    pub fn error_at(&self, column: usize, message: &str) -> Error {
        const CONTEXT: usize = 120;
        let (before, after) = self.text.split_at_checked(column).unwrap_or((&self.text, ""));
        let position = before.chars().count();
        let before: String = before.chars().skip(position.saturating_sub(CONTEXT)).collect();
        let after: String = after.chars().take(CONTEXT).collect();
        let blank = |letter: char| match letter {
            '\t' => "\t".to_owned(),
            _ => " ".repeat(letter.width().unwrap_or(1)),
        };
        let indent: String = before.chars().map(blank).collect();
        Error::data(format!(
            "{}:{}: {message}\n    {before}{after}\n    {indent}^{}",
            self.place(),
            position + 1,
            self.origin.trail
        ))
    }
}

impl Statement {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Adds `text`, which stands in `line` at `column` or is what the macro there became.
    pub fn push(&mut self, text: &str, line: &Rc<Line>, column: usize, macro_name: Option<&str>) {
        let replaced = macro_name.map(|name| format!("<{name}> is {}", excerpt(text)));
        self.marks.push(Mark { offset: self.text.len(), line: line.clone(), column, replaced });
        self.text += text;
    }

    /// Prepares for a continuation line.
    pub fn end_line(&mut self) {
        self.text.push(' ');
    }

    #[cold]
    pub fn error_at(&self, offset: usize, message: &str) -> Error {
        match self.marks.iter().rfind(|mark| mark.offset <= offset) {
            None => Error::data(message.to_string()),
            Some(Mark { line, column, replaced: Some(note), .. }) => {
                line.error_at(*column, &format!("{message} (the macro {note})"))
            }
            Some(mark) => mark.line.error_at(mark.column + offset - mark.offset, message),
        }
    }
}
