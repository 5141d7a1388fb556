//! Which field each cell of a text goes to, and how it is read on the way.

use std::collections::HashMap;

use super::merges::Merges;
use super::written::Source;
use super::{DateOrder, DecimalMark, Layout, TextOptions, headings};
use crate::table::{Column, Encoding, Error, Field, Fit, Result, Schema, excerpt, notice};

/// How a column spells its numbers or dates, as far as that is known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Notation {
    pub mark: Option<DecimalMark>,
    pub order: Option<DateOrder>,
    /// `--type` gives its type, so a number may have a unit.
    pub is_declared: bool,
    /// Two of its numbers may differ only in zeros at their ends.
    pub may_merge: bool,
}

impl Notation {
    pub fn stated(options: &TextOptions) -> Self {
        Self {
            mark: options.decimal_mark,
            order: options.date_order,
            is_declared: false,
            may_merge: false,
        }
    }
}

/// Where the cells of one column go.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "nearly all are fields, and are read for each cell")]
pub(super) enum Target {
    Field(Column, Notation),
    /// `--schema` names other columns, and not this one.
    LeftOut,
}

/// All that is needed to make records of a text.
#[derive(Debug)]
pub struct Plan {
    /// How the text is laid out.
    pub layout: Layout,
    /// The structure of the records.
    pub schema: Schema,
    /// The encoding of the text that cells are cut from.
    pub(super) text_encoding: Encoding,
    pub(super) fit: Fit,
    /// Whether the fields are those of a table that takes the records, and not the user's choice.
    pub(super) is_appended: bool,
    /// By column, unless the text is JSON: then by field.
    pub(super) targets: Vec<Target>,
    /// By field, for those whose numbers may merge.
    pub(super) merges: HashMap<usize, Merges>,
    /// By field, if spellings are kept.
    pub(super) sources: Vec<Source>,
    /// The field for each JSON key that a survey found.
    keys: HashMap<Vec<u8>, usize>,
}

/// The error for a column that the table which takes the records lacks.
pub(super) fn no_such_field(name: &[u8]) -> Error {
    Error::data(format!(
        "the table has no field {}; dbfield drops or renames it first, and --no-header goes by position",
        excerpt(name)
    ))
}

impl Plan {
    pub(super) fn surveyed(
        layout: Layout,
        schema: Schema,
        notations: Vec<Notation>,
        keys: &[Vec<u8>],
    ) -> Self {
        let columns = schema.columns().iter().cloned().zip(notations);
        let targets = columns.map(|(column, notation)| Target::Field(column, notation)).collect();
        let keys = keys.iter().cloned().zip(0..).collect();
        Self {
            layout,
            schema,
            text_encoding: Encoding::UTF8,
            fit: Fit::Exact,
            is_appended: false,
            targets,
            merges: HashMap::new(),
            sources: Vec::new(),
            keys,
        }
    }

    /// A plan for the fields that the user declares: a table in `encoding`, from text in `text_encoding`.
    pub fn declared(
        layout: Layout,
        fields: Vec<Field>,
        [text_encoding, encoding]: [Encoding; 2],
        options: &TextOptions,
    ) -> Result<Self> {
        let schema = Schema::settle(fields, encoding, None)?;
        let notations = vec![Notation::stated(options); schema.columns().len()];
        let mut plan = Self {
            text_encoding,
            fit: options.fit,
            is_appended: options.is_appended,
            ..Self::surveyed(layout, schema, notations, &[])
        };
        if !options.no_header && plan.layout.named_columns() > 0 {
            plan.match_headings()?;
        }
        Ok(plan)
    }

    /// Goes by name if the headings and the fields are the same, or one has all of the other.
    fn match_headings(&mut self) -> Result<()> {
        let headings = &self.layout.headings[..self.layout.named_columns()];
        let find =
            |heading: &Vec<u8>| self.schema.find(&headings::tidy(heading)).map(Column::index);
        let mut uses = vec![0; self.targets.len()];
        headings.iter().filter_map(find).for_each(|field| uses[field] += 1);
        let matches: usize = uses.iter().sum();
        let unknown = headings.iter().find(|heading| find(heading).is_none());
        if let Some(unknown) = unknown.filter(|_| self.is_appended) {
            return Err(no_such_field(unknown));
        } else if uses.iter().all(|&uses| uses <= 1)
            && matches == headings.len().min(self.targets.len())
        {
            self.targets = headings.iter().map(|heading| self.target_named(heading)).collect();
        } else if matches == 0 {
            self.layout.warn(Error::data(format!(
                "the row that starts {} is taken for headings, though --schema has none of them; --no-header makes it a record",
                excerpt(&headings[0])
            )));
        } else if let Some((heading, _)) = headings
            .iter()
            .zip(0..)
            .find(|(heading, place)| find(heading).is_some_and(|field| field != *place))
        {
            return Err(Error::usage(format!(
                "--schema has {} in another place than the text has, and names differ elsewhere; use the text's names or its order",
                excerpt(heading)
            )));
        }
        Ok(())
    }

    /// The target of the column with this heading or JSON key.
    pub(super) fn target_named(&self, name: &[u8]) -> Target {
        static LEFT_OUT: notice::Once = notice::Once::new();
        let by_name = || self.schema.find(&headings::tidy(name)).map(Column::index);
        let field = self.keys.get(name).copied().or_else(by_name);
        field.map(|field| self.targets[field].clone()).unwrap_or_else(|| {
            let note =
                || format!("columns that --schema lacks are left out, such as {}", excerpt(name));
            if !self.is_appended {
                self.layout.warn_once(&LEFT_OUT, note);
            }
            Target::LeftOut
        })
    }
}
