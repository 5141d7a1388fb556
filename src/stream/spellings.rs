//! What becomes of the spellings of cells on their way out.

use std::path::Path;

use super::{Destination, Outlet};
use crate::format::Writing;
use crate::format::text::Conventions;
use crate::table::{Result, Schema};

/// Whether an output can use the spellings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spellings {
    /// It is text, which is printed by them.
    Printed,
    /// It is a stream, which has them as its last fields.
    Passed,
    /// It is a stored table, which has only values.
    Dropped,
}

impl Spellings {
    /// `None` if nothing is kept as it was written.
    pub fn of(destination: &Destination, schema: &Schema) -> Result<Option<Self>> {
        if conventions(destination, schema).is_none() && !schema.has_spellings() {
            return Ok(None);
        }
        let is_standard =
            |path: &&Path| ["-", "/dev/stdout"].iter().any(|it| *path == Path::new(it));
        let is_pipe = match destination.path().filter(|path| !is_standard(path)) {
            Some(path) => path.metadata().is_ok_and(|existing| !existing.is_file()),
            None => Outlet::standard().map(|outlet| !outlet.is_file() && !outlet.is_terminal())?,
        };
        Ok(Some(match destination.format()?.writing {
            _ if conventions(destination, schema).is_none() => Self::Dropped,
            Writing::Printed(_) => Self::Printed,
            Writing::Tool(_) => Self::Passed,
            Writing::Table if is_pipe => Self::Passed,
            _ => Self::Dropped,
        }))
    }

    /// The schema that records are brought to. Its fields all have the conventions of the main input.
    pub fn schema(self, destination: &Destination, schema: &Schema) -> Result<Schema> {
        let mut fields = schema.fields();
        match conventions(destination, schema).filter(|_| self != Self::Dropped) {
            Some(conventions) => conventions.note_in(&mut fields),
            None => fields.iter_mut().for_each(Conventions::forget),
        }
        schema.with_fields(fields)
    }
}

fn conventions(destination: &Destination, schema: &Schema) -> Option<Conventions> {
    destination.conventions.clone().or_else(|| Conventions::of(schema.columns()))
}
