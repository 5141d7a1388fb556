//! What a call by name stands for.

use super::functions::Function;
use super::node::Node;
use super::steps::{AGGREGATES, RUNNING, is_among};
use super::term::{Built, Term};
use super::{CompileError, dates, regex};
use crate::stream;
use crate::table::{Family, Result, Value, excerpt, names};

/// Functions that are not in the table, because they need the record or not all their arguments.
const SPECIAL_FORMS: &str =
    "if iif coalesce ifnull nvl nullif between inlist recno deleted today now";

/// Fails if nothing has this name, which is in lower case.
pub fn check_name(name: &str, at: usize) -> Result<(), CompileError> {
    let others = [SPECIAL_FORMS, RUNNING, AGGREGATES].into_iter().flat_map(|list| list.split(' '));
    let known = || Function::names().chain(others.clone());
    if known().any(|known| known == name) {
        return Ok(());
    }
    let hint = names::suggest(name, known());
    let hint = hint.as_deref().unwrap_or("; dbexpr(7) lists them");
    Err(CompileError::new(at, format!("no function {}{hint}", excerpt(name))))
}

/// `name` has passed [`check_name`], and is neither an aggregate nor a running function.
pub fn by_name(name: &str, mut arguments: Vec<Term>, at: usize) -> Built {
    let now = || stream::now().map_err(|error| CompileError::new(at, error.message()));
    let date = |value| Ok(Term::leaf(Node::Constant(value), Family::Date, at));
    match (name, arguments.len()) {
        ("recno", 0) => Ok(Term::leaf(Node::RecordNumber, Family::Number, at)),
        ("deleted", 0) => Ok(Term::leaf(Node::Deleted, Family::Logical, at)),
        ("today" | "date", 0) => date(Value::Date(now()?.date())),
        ("now", 0) => {
            let now = now()?;
            date(Value::DateTime(now.date().at(now.hour(), now.minute(), now.second(), 0)))
        }
        ("if" | "iif", 2 | 3) => Term::choice(vec![arguments.remove(0)], arguments, at),
        ("coalesce" | "ifnull" | "nvl", 1..) => Term::first_present(arguments, at),
        ("between", 3) => arguments.remove(0).between(arguments.remove(0), arguments.remove(0)),
        ("inlist", 2..) => arguments.remove(0).among(arguments),
        ("nullif", 2) => {
            let subject = arguments.remove(0);
            Term::choice(subject.equals_each(arguments)?, vec![Term::blank(at), subject], at)
        }
        ("concat" | "min" | "max" | "least" | "greatest", 1..) => {
            let first =
                if name == "concat" { Term::text(String::new(), at) } else { arguments.remove(0) };
            arguments
                .into_iter()
                .try_fold(first, |so_far, next| Term::call(name, vec![so_far, next], at))
        }
        ("matches" | "regex_extract" | "regex_replace", 2..) => {
            with_pattern(name, arguments, regex::check, at)
        }
        ("parse_date" | "format_date", 2) => {
            let check =
                |format: &[u8]| dates::write_formatted(Default::default(), format, &mut Vec::new());
            let arguments =
                if name == "format_date" { with_date_first(arguments, at)? } else { arguments };
            with_pattern(name, arguments, check, at)
        }
        ("add_seconds", 2) => Term::call(name, with_date_first(arguments, at)?, at),
        (_, count) if is_among(SPECIAL_FORMS, name) => Err(CompileError::arity(name, count, at)),
        _ => Term::call(name, arguments, at),
    }
}

/// Text input leaves a date with a time of day as text.
fn with_date_first(mut arguments: Vec<Term>, at: usize) -> Result<Vec<Term>, CompileError> {
    if arguments[0].family == Some(Family::Text) && arguments[0].node.as_constant().is_none() {
        arguments[0] = Term::call("date", vec![arguments[0].clone()], at)?;
    }
    Ok(arguments)
}

/// A call whose second argument is a pattern, which is checked now if it is a constant.
fn with_pattern(
    name: &str,
    mut arguments: Vec<Term>,
    check: fn(&[u8]) -> Result<()>,
    at: usize,
) -> Built {
    if let Node::Text(pattern) = &arguments[1].node {
        check(pattern.as_bytes())
            .map_err(|error| CompileError::new(arguments[1].at, error.message()))?;
    }
    // Text input takes codes and dates that are all digits for numbers.
    if arguments[0].family == Some(Family::Number) && name != "format_date" {
        arguments[0] = Term::call("text", vec![arguments[0].clone()], at)?;
    }
    Term::call(name, arguments, at)
}
