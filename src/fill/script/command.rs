//! The names of the commands.

use super::Span;
use crate::table::{Result, names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Choice,
    Comment,
    Count,
    CountSet,
    DataBase,
    DataPath,
    Date,
    DriveFree,
    Echo,
    EchoProcess,
    EndComment,
    ErrorFile,
    Field,
    Generate,
    IncludeFile,
    Locale,
    Macro,
    MacroOut,
    Order,
    Process,
    Project,
    RandomSeed,
    StatusFile,
    StatusMessage,
    TableFile,
    TableName,
    Time,
    Unique,
    Value,
}

/// A spelling comes before any other that it starts with.
const SPELLINGS: [(&str, Command); 35] = [
    ("@CHOICE", Command::Choice),
    ("@COMMENT", Command::Comment),
    ("@COUNT SET", Command::CountSet),
    ("@COUNT", Command::Count),
    ("@DATA BASE", Command::DataBase),
    ("@DATA PATH", Command::DataPath),
    ("@DATE", Command::Date),
    ("@DRIVE FREE", Command::DriveFree),
    ("@ECHO PROCESS", Command::EchoProcess),
    ("@ECHO", Command::Echo),
    ("@ENDCOMMENT", Command::EndComment),
    ("@ERROR FILE", Command::ErrorFile),
    ("@FIELD KEY", Command::Field),
    ("@FIELD PF-KEY", Command::Field),
    ("@FIELD SF-KEY", Command::Field),
    ("@FIELD DATA", Command::Field),
    ("@FIELD", Command::Field),
    ("@GENERATE", Command::Generate),
    ("@INCLUDE FILE", Command::IncludeFile),
    ("@INCLUDE", Command::IncludeFile),
    ("@LOCALE", Command::Locale),
    ("@MACRO OUT", Command::MacroOut),
    ("@MACRO", Command::Macro),
    ("@ORDER", Command::Order),
    ("@PROCESS", Command::Process),
    ("@PROJECT", Command::Project),
    ("@RANDOM SEED", Command::RandomSeed),
    ("@STATUS FILE", Command::StatusFile),
    ("@STATUS MESSAGE", Command::StatusMessage),
    ("@TABLE FILE", Command::TableFile),
    ("@TABLE NAME", Command::TableName),
    ("@TABLE", Command::TableFile),
    ("@TIME", Command::Time),
    ("@UNIQUE", Command::Unique),
    ("@VALUE", Command::Value),
];

impl Command {
    /// The command that a statement starts with, and its parameters. Those of `@FIELD` start with
    /// the kind of field.
    pub fn read(statement: Span) -> Result<(Self, Span)> {
        let matching = |&(spelling, command): &(&str, Self)| {
            let rest = statement.strip_keyword(spelling)?;
            let last_letter = statement.text().len() - rest.text().len();
            let splits_word = rest.text().starts_with(char::is_alphanumeric)
                && !statement.text()[..last_letter].ends_with(char::is_whitespace);
            let rest = statement.strip_keyword("@FIELD").unwrap_or(rest);
            (!splits_word)
                .then(|| (command, rest.after(usize::from(rest.text().starts_with([',', ';'])))))
        };
        SPELLINGS.iter().find_map(matching).ok_or_else(|| {
            let written = statement.peek();
            let hint = names::suggest(written.text(), SPELLINGS.map(|(spelling, _)| spelling));
            written.error(format!(
                "{written} is not a command{}",
                hint.as_deref().unwrap_or("; dbfill(5) lists them")
            ))
        })
    }
}
