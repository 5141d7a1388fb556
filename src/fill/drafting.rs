//! Writing scripts, for `--like` and `--from-sql`.

use super::script::{fold, is_plain_name};
use crate::table::names::{Namer, Naming};

/// Tells names apart as a script does.
pub const NAMING: Naming = Naming { key: fold, ..Naming::USUAL };

/// A name without the characters that a script cannot spell.
pub fn safe_name(name: &str) -> String {
    name.replace(|letter: char| letter.is_control() || "<>\\\"".contains(letter), "_")
}

/// A name as a script must spell it.
pub fn spelled(name: &str) -> String {
    if is_plain_name(name) { name.into() } else { format!("\"{}\"", safe_name(name)) }
}

/// `wanted`, or if that is taken, the same with a number.
pub fn fresh_name(wanted: &str, namer: &mut Namer) -> String {
    spelled(&namer.fresh(if wanted.trim().is_empty() { "FIELD" } else { wanted }))
}

/// Whether a script can hold this text in quotes.
pub fn can_quote(text: &str) -> bool {
    !text.contains(char::is_control) && !text.ends_with('\\')
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\\\""))
}

/// The size and the types of a field.
#[derive(Clone)]
pub struct Recipe {
    pub size: usize,
    pub types: String,
}

impl Recipe {
    pub fn new(size: usize, types: impl Into<String>) -> Self {
        Self { size, types: types.into() }
    }
}

/// The lists and counters of a script that is being written.
pub struct Definitions {
    pub text: String,
    names: Namer,
}

impl Definitions {
    pub fn new() -> Self {
        Self { text: String::new(), names: NAMING.avoiding([]) }
    }

    /// Adds a list, and returns its name.
    pub fn list(&mut self, wanted: &str, values: &[String]) -> String {
        let name = fresh_name(wanted, &mut self.names);
        let values: Vec<_> = values.iter().map(|value| quoted(value)).collect();
        self.text += &format!("@CHOICE, {name}, {}\n", values.join("; "));
        name
    }

    /// Adds a counter, and returns a field that shows it.
    pub fn counter(&mut self, wanted: &str, first: i128, last: i128) -> Recipe {
        let name = fresh_name(wanted, &mut self.names);
        self.text += &format!("@COUNT, {name}, NUMBER, {first}, {first}, {last}\n");
        let size = first.to_string().len().max(last.to_string().len());
        Recipe::new(size, format!("COUNT;;{name};N"))
    }

    /// The lines that give a table a key which is not written.
    pub fn hidden_key(&mut self, taken: &mut Namer) -> String {
        let (name, Recipe { size, types }) =
            (fresh_name("SERIAL", taken), self.counter("serial", 1, 999_999_999_999_999));
        format!(
            "@* A data base needs a key. This one is not written.\n@FIELD KEY, {name}, {size}, {types}\n"
        )
    }
}
