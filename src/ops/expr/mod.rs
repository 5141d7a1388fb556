//! The expression language of `dbexpr(7)`.
//!
//! `lexer` cuts the text into tokens, `parser` follows the grammar, and `term` checks types as it
//! builds a tree of `node`s. Each node owns the buffer for the text that it makes, so evaluation
//! soon stops allocating, and each thread needs a clone of its own.

mod allowance;
mod arguments;
mod arithmetic;
mod calls;
mod compare;
mod dates;
mod functions;
mod lexer;
mod node;
mod parser;
mod quick;
mod term;
mod text;

use unicode_width::UnicodeWidthStr;

pub use self::lexer::quoted;
use self::node::Node;
use self::term::Term;
use crate::table::{Column, Error, Family, Record, Result, Schema, Value};

/// An expression, compiled for the records of one schema.
#[derive(Clone, Debug)]
pub struct Expression {
    root: Node,
    family: Option<Family>,
}

impl Expression {
    fn new(term: Term) -> Self {
        Self { root: term.node, family: term.family }
    }

    /// Compiles `source`, whose result may be of any type.
    pub fn compile(source: &str, schema: &Schema) -> Result<Self, CompileError> {
        parser::expression(source, schema).map(Self::new)
    }

    /// Compiles `source`, which must be true or false.
    pub fn condition(source: &str, schema: &Schema) -> Result<Self, CompileError> {
        parser::expression(source, schema)?.into_family(Family::Logical).map(Self::new)
    }

    /// Compiles `A = EXPRESSION, B = EXPRESSION ...` into each field and its new value.
    pub fn assignments(source: &str, schema: &Schema) -> Result<Vec<(Column, Self)>, CompileError> {
        let assignments = parser::assignments(source, schema)?.into_iter();
        Ok(assignments.map(|(column, term)| (column, Self::new(term))).collect())
    }

    /// The type of the result; `None` if it is a blank of no type. Never [`Family::Binary`].
    pub fn family(&self) -> Option<Family> {
        self.family
    }

    /// The field, if the expression does no more than name one.
    pub fn as_field(&self) -> Option<&Column> {
        self.root.as_field()
    }

    /// The positions of the fields that it reads, in order.
    pub fn fields(&self) -> Vec<usize> {
        let mut positions = std::collections::BTreeSet::new();
        self.root.visit_fields(&mut |column| _ = positions.insert(column.index()));
        positions.into_iter().collect()
    }

    /// The value for one record. Text is UTF-8.
    #[inline]
    pub fn evaluate<'a>(&'a mut self, record: Record<'a>) -> Result<Value<'a>> {
        allowance::renew();
        self.root.evaluate(record).map_err(|error| error.at_record(record.number))
    }

    /// Whether a condition is true of a record, rather than false or blank.
    #[inline]
    pub fn holds(&mut self, record: Record) -> Result<bool> {
        allowance::renew();
        let truth = self.root.truth(record).map_err(|error| error.at_record(record.number))?;
        Ok(truth == Some(true))
    }
}

/// Why an expression cannot be compiled, and where.
#[derive(Clone, Debug)]
pub struct CompileError {
    /// The offset in the source, in bytes.
    pub at: usize,
    /// What was found and what to do.
    pub message: String,
}

impl CompileError {
    fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }

    /// A usage error that shows `source`, or the part of it nearby, with a caret under the place.
    pub fn shown_in(self, source: &str) -> Error {
        const CONTEXT: usize = 60;
        let printable = |character: char| if character.is_control() { ' ' } else { character };
        let (before, after) = source.split_at_checked(self.at).unwrap_or((source, ""));
        let column = before.chars().count();
        let before: String =
            before.chars().skip(column.saturating_sub(CONTEXT)).map(printable).collect();
        let after: String = after.chars().take(CONTEXT).map(printable).collect();
        let (message, indent) = (self.message, " ".repeat(before.width()));
        Error::usage(format!("column {}: {message}\n  {before}{after}\n  {indent}^", column + 1))
    }
}
