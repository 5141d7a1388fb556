//! From the outline of a field to its plan.

use super::Compiler;
use super::outline::{Link, Outline, Source, When};
use super::params::{self, Scale};
use super::types::Site;
use crate::fill::plan::{Content, Draw, Fanout, Field, FieldId, Form, Gate, Records, Shape, Share};
use crate::fill::script::{Span, fold};
use crate::fill::values::distribution::Distribution;
use crate::fill::values::random::{Chance, Stream};
use crate::table::Result;

/// The longest chain of keys and conditions that may lead to a field.
const DEEPEST: usize = 250;

impl<'a> Compiler<'a> {
    pub(super) fn field_of(&self, table: usize, name: Span) -> Result<FieldId> {
        let (wanted, table_name) = (name.folded(), &self.plan.tables[table].name);
        let names = || self.plan.tables[table].fields.iter().map(|field| field.name.as_str());
        let field = names().position(|known| fold(known) == wanted);
        let unknown =
            || self.faults.unknown(name, &format!("field of {table_name} called"), names());
        Ok(FieldId { table, field: field.ok_or_else(unknown)? })
    }

    fn linked(&self, link: Link) -> Result<FieldId> {
        self.field_of(self.table_named(link.table)?, link.field)
    }

    /// Adds a field to the table that is being compiled, and returns its position there.
    pub(super) fn add_field(&mut self, outline: &Outline<'a>) -> Result<usize> {
        let table = &self.plan.tables[self.table_id()];
        let id = FieldId { table: self.table_id(), field: table.fields.len() };
        let stream = self.randomness.named(&fold(&table.name)).named(&fold(&outline.name));
        self.script.log.move_to(Some(outline.item.place));
        self.script.log.status("FIELD NAME", format_args!("{}.{}", table.name, outline.name));
        self.script.log.status("FIELD DEFINITION", outline.item.params.text());

        let is_parent_key = matches!(outline.source, Source::Parent { .. });
        let gate = self.gate(
            if is_parent_key { When::Random(Chance::CERTAIN) } else { outline.when },
            id.table,
            stream,
        )?;
        let (content, mut form) = match outline.source {
            Source::Chain { size, types } => {
                let tests_counter =
                    gate.tested().is_some_and(|tested| table.fields[tested].rests_on_counter);
                let site = Site {
                    field: id,
                    piece: 0,
                    place: outline.item.place,
                    size,
                    left: size,
                    is_alone: true,
                    tests_counter,
                    stream,
                };
                self.chain(types, site, outline.is_unique)?
            }
            Source::Parent { link, least, most } => {
                self.parent_key(outline, link, least..=most, stream)?
            }
            Source::Foreign { link, distribution } => {
                self.foreign_key(outline, link, distribution, stream)?
            }
        };
        form.extent.may_be_blank |= !matches!(gate, Gate::Open);
        let name = outline.name.clone();
        let mut field = Field {
            name,
            form,
            gate,
            content,
            is_unique: outline.is_unique,
            needs: Vec::new(),
            rests_on_counter: false,
            depth: 0,
        };
        self.trace_needs(&mut field);
        if field.depth > DEEPEST {
            return Err(outline
                .item
                .whole
                .error(format!("keys and conditions are chained past the limit of {DEEPEST}")));
        }
        self.table_mut().fields.push(field);
        Ok(id.field)
    }

    /// Works out what a field is made from.
    fn trace_needs(&self, field: &mut Field) {
        let table = &self.plan.tables[self.table_id()];
        let mut referred = None;
        match &field.content {
            Content::Parent(key) | Content::Foreign(key, _) => referred = Some(*key),
            Content::Chain(pieces) => {
                for piece in pieces {
                    if let Shape::Computed(formula) = &piece.shape {
                        field.needs.extend(&formula.inputs);
                    }
                    match piece.draw {
                        Draw::Count { .. } => field.rests_on_counter = true,
                        Draw::Same { field: other, .. } if other.table == self.table_id() => {
                            field
                                .needs
                                .extend((other.field < table.fields.len()).then_some(other.field));
                        }
                        _ => {}
                    }
                }
            }
        }
        let tested = field.gate.tested();
        field.needs.extend(tested);
        let own = referred.filter(|key| key.table == self.table_id()).map(|key| key.field);
        field.rests_on_counter |=
            field.needs.iter().chain(&own).any(|&need| table.fields[need].rests_on_counter);

        let of_table =
            |key: FieldId| self.plan.tables[key.table].fields.iter().map(|field| field.depth).max();
        let inherited = field
            .needs
            .iter()
            .map(|&need| table.fields[need].depth)
            .chain(referred.and_then(of_table));
        field.depth =
            inherited.max().unwrap_or(0) + usize::from(tested.is_some() || referred.is_some());
    }

    /// The form of a copy of `key`, which is only ever made of cells that hold a value.
    fn key_form(&self, key: FieldId) -> Form {
        let mut form = self.plan.field(key).form;
        form.extent.may_be_blank = false;
        form
    }

    fn parent_key(
        &mut self,
        outline: &Outline,
        link: Link,
        counts: std::ops::RangeInclusive<u32>,
        stream: Stream,
    ) -> Result<(Content, Form)> {
        let key = self.linked(link)?;
        let gate = self.gate(outline.when, key.table, stream)?;
        match self.table_mut().fanout().map(|fanout| fanout.key.table) {
            None => {
                let (least, most) = counts.into_inner();
                self.table_mut().records =
                    Records::Children(Fanout { key, least, most, stream, gate });
            }
            Some(parent) if parent == key.table => {}
            Some(_) => {
                let warning = "only the first PF-KEY of a data base brings records, so this one works as an SF-KEY";
                self.script.log.report(link.table.error(warning));
                return self.foreign_key(outline, link, link.field.part(0, 0), stream);
            }
        }
        Ok((Content::Parent(key), self.key_form(key)))
    }

    fn foreign_key(
        &self,
        outline: &Outline,
        link: Link,
        distribution: Span,
        stream: Stream,
    ) -> Result<(Content, Form)> {
        let key = self.linked(link)?;
        let draw = match params::distribution(distribution, &Scale::ordinal(u64::MAX))? {
            Distribution::Uniform if outline.is_unique => {
                Draw::Unique(Share { stream, before: 1, after: 1, among: None })
            }
            _ if outline.is_unique => {
                return Err(distribution.error("values that never repeat have no distribution"));
            }
            distribution => Draw::Random(distribution, stream),
        };
        Ok((Content::Foreign(key, draw), self.key_form(key)))
    }
}
