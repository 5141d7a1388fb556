//! One table among many: where it is, what is said of its keys, and opening it.

use std::path::PathBuf;

use super::Outcome;
use crate::convert;
use crate::stream::container::{Container, Member};
use crate::stream::{ReadOptions, Reader};
use crate::table::{Error, Result, notice};

/// A foreign key, by the names of its fields.
#[derive(Clone, Debug)]
pub struct Reference {
    pub fields: Vec<String>,
    /// The position of the parent among the sources.
    pub parent: usize,
    pub parent_fields: Vec<String>,
}

/// The keys that a container or a database has for a table.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    pub primary: Vec<String>,
    pub unique: Vec<Vec<String>>,
    pub references: Vec<Reference>,
}

#[derive(Debug, Default)]
pub struct Source {
    /// What to call it in messages: its place within what the user named.
    pub label: String,
    /// The name of the table that it becomes.
    pub name: String,
    pub path: PathBuf,
    pub sheet: Option<String>,
    pub member: Option<Member>,
    pub declared: Option<Declared>,
    /// Why it cannot be read, if that is known already.
    pub fault: Option<Error>,
}

/// A source that is being read.
pub struct Opened {
    pub reader: Reader,
    pub outcome: Outcome,
}

impl Source {
    /// Does some work on this table, whose warnings then name it.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        notice::about(&self.label, work)
    }

    /// Opens it, under the long names of its fields.
    pub fn open(&self, options: &ReadOptions) -> Result<Opened> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let options =
            ReadOptions { sheet: self.sheet.clone(), long_names: false, ..options.clone() };
        let mut reader = self.during(|| convert::open(&self.path, &options))?;
        let (schema, path) = (reader.schema(), &self.path);
        let mut outcome = Outcome { encoding: Some(schema.encoding()), ..Outcome::default() };
        let long = match &self.member {
            Some(member) => member.with_long_names(schema).map(Some),
            None => Container::of_table(Some(path), schema).and_then(|container| {
                let long = |it: Container| it.member(path, schema)?.with_long_names(schema);
                container.map(long).transpose()
            }),
        };
        match long {
            Ok(Some(long)) => reader = reader.with_schema(long),
            Ok(None) => {}
            Err(error) => outcome.remarks.push(error.message().into()),
        }
        Ok(Opened { reader: reader.named(&self.label), outcome })
    }
}
