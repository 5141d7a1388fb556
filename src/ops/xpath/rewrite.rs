//! Spells a path again for the library, so that the work below falls to our own functions.
//!
//! - A name becomes `*[visit('name')]`. The library would match no namespaced element to a name
//!   without a prefix, and panics on a prefix that it was not told of.
//! - `a < b` becomes `compare(a, '<', b)`. The library looks only at the first node of a set, and
//!   takes `!=` for the opposite of `=`.

use super::Numbering;
use super::extensions::{COMPARE, VISIT};
use super::tokens::Token;

/// The operators that bind no tighter than a comparison, the loosest first.
const LEVELS: [&[&str]; 3] = [&[",", "or", "and"], &["=", "!="], &["<", "<=", ">", ">="]];

pub fn rewrite(tokens: &[Token], numbering: Numbering) -> String {
    let last_of = |level: &[&str]| {
        tokens.iter().enumerate().rev().find_map(|(at, token)| match token {
            Token::Operator(operator) if level.contains(operator) => Some((at, *operator)),
            _ => None,
        })
    };
    let Some((at, operator)) = LEVELS.into_iter().find_map(last_of) else {
        return tokens.iter().map(|token| spelled(token, numbering)).collect();
    };
    let [left, right] = [&tokens[..at], &tokens[at + 1..]].map(|side| rewrite(side, numbering));
    if LEVELS[0].contains(&operator) {
        format!("{left} {operator} {right}")
    } else {
        format!("{COMPARE}(({left}), '{operator}', ({right}))")
    }
}

fn spelled(token: &Token, numbering: Numbering) -> String {
    match token {
        Token::Operator("//") => format!("/descendant-or-self::node()[{VISIT}('*')]/"),
        Token::Operator(text) | Token::Number(text) | Token::Verbatim(text) => format!(" {text} "),
        Token::Axis(axis) => format!("{axis}::"),
        Token::NameTest(name) => format!("*[{VISIT}('{name}')]"),
        Token::Call(test @ ("node" | "text" | "comment" | "processing-instruction"), target) => {
            format!("{test}({})[{VISIT}('*')]", rewrite(target, numbering).trim())
        }
        Token::Call(function, arguments) => {
            format!("{function}({})", rewrite(arguments, numbering))
        }
        Token::Predicate(test) => match (&test[..], numbering) {
            ([Token::Number(position)], Numbering::FromZero) => format!("[{position} + 1]"),
            _ => format!("[{}]", rewrite(test, numbering)),
        },
    }
}
