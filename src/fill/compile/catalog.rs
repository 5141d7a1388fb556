//! The named things that field types draw from: lists, counters and count sets.

use std::collections::HashMap;
use std::sync::Arc;

use super::Compiler;
use super::counters::{CountSet, Counter};
use super::faults::Faults;
use super::list::List;
use crate::fill::script::{Span, fold};
use crate::table::Result;

/// Definitions of one kind, by name.
pub struct Names<T> {
    /// Each with its name as it was written.
    definitions: Vec<(String, T)>,
    places: HashMap<String, usize>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { definitions: Vec::new(), places: HashMap::new() }
    }
}

impl<T> Names<T> {
    /// Adds the definition that is written at `place`.
    pub fn define(&mut self, name: &str, value: T, place: Span) -> Result<()> {
        self.definitions.push((name.to_owned(), value));
        match self.places.insert(fold(name), self.definitions.len() - 1) {
            None => Ok(()),
            Some(_) => {
                Err(place
                    .error(format!("'{name}' is defined twice; give one of them another name")))
            }
        }
    }

    pub fn get(&self, name: Span) -> Option<&T> {
        self.places.get(&name.folded()).map(|&place| &self.definitions[place].1)
    }

    pub fn find(&self, name: Span, what: &str, faults: &Faults) -> Result<&T> {
        self.get(name).ok_or_else(|| {
            faults.unknown(name, what, self.definitions.iter().map(|(name, _)| name.as_str()))
        })
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.definitions.iter().map(|(_, value)| value)
    }
}

#[derive(Default)]
pub struct Catalog {
    pub choices: Names<List>,
    pub tables: Names<List>,
    pub counters: Names<Counter>,
    pub sets: Names<CountSet>,
}

impl Catalog {
    /// The choice list or table with this name.
    pub fn list(&self, name: Span) -> Option<&List> {
        self.choices.get(name).or_else(|| self.tables.get(name))
    }
}

impl Compiler<'_> {
    pub(super) fn define_choice(&mut self, mut params: Span) -> Result<()> {
        let written = params.need("the list's name")?;
        let (name, list, log) = (written.new_name()?, List::read(params)?, self.script.log);
        log.status("CHOICE NAME", &name);
        list.values
            .iter()
            .for_each(|value| log.status("CHOICE VALUE", format_args!("{name}: {value}")));
        log.status("CHOICE MEMORY", list.describe_memory(&name));
        self.catalog.choices.define(&name, list, written)
    }

    pub(super) fn define_table_list(
        &mut self,
        name: &str,
        values: &Arc<[String]>,
        command: Span,
    ) -> Result<()> {
        let (list, log) = (List { values: values.clone(), quoted: Vec::new() }, self.script.log);
        log.status("TABLE NAME", name);
        values.iter().for_each(|value| log.status("TABLE VALUE", format_args!("{name}: {value}")));
        log.status("TABLE LIST", format_args!("{name} has {} values", values.len()));
        log.status("TABLE MEMORY", list.describe_memory(name));
        self.catalog.tables.define(name, list, command)
    }

    /// The choice list that a `CHOICE` names. A table will do.
    pub(super) fn choice(&self, name: Span) -> Result<&List> {
        self.catalog
            .list(name)
            .map_or_else(|| self.catalog.choices.find(name, "choice list", &self.faults), Ok)
    }

    /// The table that a `TABLE` names. A choice list will do.
    pub(super) fn table_list(&self, name: Span) -> Result<&List> {
        let tables = &self.catalog.tables;
        tables
            .get(name)
            .or(self.catalog.list(name))
            .map_or_else(|| tables.find(name, "table", &self.faults), Ok)
    }
}
