//! The procedures that change the fields.

use super::Procedure;
use super::call::Call;
use crate::stream::children::{Pipeline, Step};
use crate::table::{Error, Field, Quoted, Result, Schema, names};

fn dbfield(verb: &str) -> Step {
    Step::new("dbfield").arg(verb)
}

/// The options for a FieldNameAfter.
fn placed(step: Step, after: Option<&str>) -> Step {
    match after {
        None => step,
        Some("*") => step.arg("--first"),
        Some("]") => step.arg("--last"),
        Some(field) => step.args(["--after", field]),
    }
}

fn range(call: &Call, first: &str, until: Option<&str>) -> String {
    let first = call.name(first);
    match until {
        None => first,
        Some("*" | "]") => format!("{first}.."),
        Some(last) => format!("{first}..{}", call.name(last)),
    }
}

/// Whether `word` cannot end a range that starts at the field `first`, and so must be a place.
fn is_place(call: &Call, first: &str, word: &str) -> bool {
    let comes_earlier =
        |schema: Schema| Ok(schema.column(word)?.index() < schema.column(first)?.index());
    word == "]" || call.schema().and_then(comes_earlier).unwrap_or(false)
}

/// `step` on FieldName `[FieldNameUntil] [FieldNameAfter]`, which start at `index`.
fn on_range(call: &Call, step: Step, index: usize) -> Result<Vec<Pipeline>> {
    let first = call.text(index)?;
    let (until, after) = match call.texts_from(index + 1)?[..] {
        [place] if is_place(call, first, place) => (None, Some(place)),
        ref words => (words.first().copied(), words.get(1).copied()),
    };
    Ok(call.in_place(placed(step, after), &[range(call, first, until).as_ref()]))
}

pub(super) const DROP: Procedure = Procedure {
    parameters: "DBFFile FieldName [FieldNameUntil]",
    modifiers: &[],
    translate: |call| {
        let dropped = range(call, call.text(1)?, call.texts_from(2)?.first().copied());
        Ok(call.in_place(dbfield("drop"), &[dropped.as_ref()]))
    },
};

pub(super) const COPY: Procedure = Procedure {
    parameters: "DBFFile FieldName [FieldNameUntil] [FieldNameAfter]",
    modifiers: &[],
    translate: |call| on_range(call, dbfield("copy"), 1),
};

pub(super) const MOVE: Procedure =
    Procedure { translate: |call| on_range(call, dbfield("move"), 1), ..COPY };

pub(super) const SPREAD: Procedure = Procedure {
    parameters: "DBFFile FieldKeyName FieldName [FieldNameUntil] [FieldNameAfter]",
    modifiers: &[],
    translate: |call| on_range(call, dbfield("spread").arg("-k").arg(call.field(1)?), 2),
};

/// One of the groups of parameters that declare a field.
struct Declared<'a> {
    /// The field that it follows, or that it replaces.
    anchor: &'a str,
    descriptor: &'a str,
    field: Field,
}

impl<'a> Declared<'a> {
    fn read(
        anchor: &'a str,
        [descriptor, name, letter, width, decimals]: [&'a str; 5],
    ) -> Result<Self> {
        Ok(Self {
            anchor,
            descriptor,
            field: Field::declare(name, letter, Some(width), Some(decimals))?,
        })
    }

    fn declaration(&self) -> String {
        format!("{}:{}", self.field.name.quoted(), self.field.type_name())
    }

    /// Groups of six, each with its own anchor.
    fn all(parameters: &[&'a str]) -> Result<Vec<Self>> {
        let (groups, []) = parameters.as_chunks::<6>() else {
            return Err(Error::usage(
                "each field takes six parameters; quote a * and a descriptor with spaces",
            ));
        };
        groups.iter().map(|&[anchor, ref rest @ ..]| Self::read(anchor, *rest)).collect()
    }

    /// Groups of five after one anchor.
    fn after_one_anchor(parameters: &[&'a str]) -> Option<Vec<Self>> {
        let (anchor, rest) = parameters.split_first()?;
        let (groups, []) = rest.as_chunks() else { return None };
        groups.iter().map(|&group| Self::read(anchor, group).ok()).collect()
    }
}

fn declaring(
    call: &Call,
    step: Step,
    fields: &[Declared],
    spell: fn(&Declared) -> String,
) -> Vec<Pipeline> {
    let described = fields.iter().any(|declared| !declared.descriptor.is_empty());
    let descriptors = fields
        .iter()
        .filter(|_| described)
        .flat_map(|declared| ["--descriptor", declared.descriptor]);
    let declarations: Vec<_> = fields.iter().map(spell).collect();
    call.in_place(
        step.args(descriptors),
        &declarations.iter().map(AsRef::as_ref).collect::<Vec<_>>(),
    )
}

pub(super) const ADD: Procedure = Procedure {
    parameters: "DBFFile FieldNameAfter FieldDesc FieldName Type Size NDecimals...",
    modifiers: &[],
    translate: |call| {
        let parameters = call.texts_from(1)?;
        let fields = Declared::all(&parameters)
            .or_else(|error| Declared::after_one_anchor(&parameters).ok_or(error))?;
        let adjacent = |before: &Declared, next: &Declared| {
            [before.anchor, &before.field.name].iter().any(|name| names::same(name, next.anchor))
        };
        let add = |run: &[Declared]| {
            declaring(call, placed(dbfield("add"), Some(run[0].anchor)), run, |declared| {
                declared.declaration()
            })
        };
        Ok(fields.chunk_by(adjacent).flat_map(add).collect())
    },
};

pub(super) const ALTER: Procedure = Procedure {
    parameters: "DBFFile PrevFieldName FieldDesc FieldName Type Size NDecimals...",
    modifiers: &[],
    translate: |call| {
        let fields = Declared::all(&call.texts_from(1)?)?;
        Ok(declaring(call, call.fitting(dbfield("alter")), &fields, |declared| {
            format!("{}={}", declared.anchor.quoted(), declared.declaration())
        }))
    },
};
