//! Tables as SQL declares them.

use std::cmp::Ordering;

use super::tokens::Token;
use crate::format::sql::{ForeignKey, SqlType};
use crate::table::names;

#[derive(Clone, Default)]
pub struct Table {
    pub name: String,
    pub columns: Vec<Column>,
    pub primary_key: Vec<String>,
    /// The other sets of columns that no two rows share.
    pub unique: Vec<Vec<String>>,
    pub foreign_keys: Vec<ForeignKey>,
    /// What stands in each CHECK.
    pub checks: Vec<Vec<Token>>,
    /// What the script will not see to.
    pub unmet: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Column {
    pub name: String,
    pub sql_type: SqlType,
    /// The first word of the type, in small letters.
    pub type_word: String,
    pub is_required: bool,
    /// Whether the database works it out, so that it takes no value.
    pub is_generated: bool,
    pub limits: Limits,
}

/// What checks and enumerations allow.
#[derive(Clone, Default)]
pub struct Limits {
    pub least: Option<Bound>,
    pub most: Option<Bound>,
    pub choices: Vec<String>,
    pub pattern: Option<String>,
    pub shortest: usize,
    pub longest: Option<usize>,
    pub relative: Option<Relative>,
}

/// One end of a range, as it is written.
#[derive(Clone)]
pub struct Bound {
    pub value: String,
    pub is_strict: bool,
}

/// How a column compares with an earlier one.
#[derive(Clone)]
pub struct Relative {
    pub other: usize,
    pub side: Ordering,
    pub is_strict: bool,
}

impl Table {
    pub fn position(&self, column: &str) -> Option<usize> {
        self.columns.iter().position(|known| names::same(&known.name, column))
    }

    /// Where these columns are, if the table has them all.
    pub fn positions(&self, columns: &[String]) -> Option<Vec<usize>> {
        columns.iter().map(|name| self.position(name)).collect()
    }

    /// The primary key, if there is one, and the other unique sets.
    pub fn unique_sets(&self) -> Vec<Vec<usize>> {
        let mut sets = Vec::new();
        for set in
            [&self.primary_key].into_iter().chain(&self.unique).flat_map(|it| self.positions(it))
        {
            let is_filled = set.iter().all(|&column| !self.columns[column].is_generated);
            if is_filled && !set.is_empty() && !sets.contains(&set) {
                sets.push(set);
            }
        }
        sets
    }
}
