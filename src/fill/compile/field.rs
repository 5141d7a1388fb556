//! From the outline of a field to its plan.

use super::Compiler;
use super::outline::{Link, Outline, Source, When};
use super::params::{self, Scale};
use super::types::Site;
use crate::fill::plan::{
    Constraint, Content, Draw, Fanout, Field, FieldId, Form, Gate, Piece, Records, Related, Shape,
    Share,
};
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

        let gate = self.gate(
            if outline.is_parent_key() { When::Random(Chance::CERTAIN) } else { outline.when },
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
                self.chain(types, site, outline.is_distinct())?
            }
            Source::Parent { link, least, most, distribution } => {
                self.parent_key(outline, link, least..=most, distribution, stream)?
            }
            Source::Foreign { link, distribution, only_earlier: true } => {
                self.earlier_key(link, distribution, stream)?
            }
            Source::Foreign { link, distribution, only_earlier: false } => {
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
            is_key: outline.is_key && !outline.is_parent_key(),
            is_unique: outline.is_distinct(),
            is_nullable: outline.is_nullable,
            redrawn_for: None,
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
        // A key in the types of DB-FILL may repeat with a warning, as counters there wrap.
        let is_modern = |piece: &Piece| {
            matches!(
                piece.shape,
                Shape::Moment(_)
                    | Shape::Lifelike(_)
                    | Shape::Template(..)
                    | Shape::Codes(..)
                    | Shape::Uuid(_)
            )
        };
        if outline.is_unique || field.is_unique && field.content.pieces().iter().any(is_modern) {
            let fields = vec![id.field];
            self.plan.constraints.push(Constraint { table: id.table, fields, can_redraw: false });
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
        let first_key = |related: &Related| match related {
            Related::Picked(path) => Some(path[0].field),
            _ => None,
        };
        let keys: Vec<_> = field.related().filter_map(first_key).collect();
        field.needs.extend(keys);
        // What comes from afar may have come from this table, and so from one of its counters.
        let is_roundabout = field.related().next().is_some()
            || referred.is_some_and(|key| key.table > self.table_id());
        field.rests_on_counter |= is_roundabout;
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
            .chain(field.related_fields().filter_map(of_table));
        let inherited = inherited.max().unwrap_or(0);
        field.depth =
            inherited + usize::from(tested.is_some() || referred.is_some() || is_roundabout);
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
        distribution: Span,
        stream: Stream,
    ) -> Result<(Content, Form)> {
        let key = self.linked(link)?;
        let gate = self.gate(outline.when, key.table, stream)?;
        match self.table_mut().fanout().map(|fanout| fanout.key.table) {
            None => {
                let (least, most) = counts.into_inner();
                let position = |count: Span| {
                    Ok(count.number::<f64>("a number of records")? - f64::from(least))
                };
                let scale =
                    Scale { position: &position, unit: 1.0, span: u64::from(most - least) + 1 };
                let distribution = params::distribution(distribution, &scale)?;
                self.table_mut().records =
                    Records::Children(Fanout { key, least, most, distribution, stream, gate });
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

    fn earlier_key(
        &self,
        link: Link,
        distribution: Span,
        stream: Stream,
    ) -> Result<(Content, Form)> {
        let key = self.linked(link)?;
        if key.table != self.table_id() {
            return Err(link.table.error("EARLIER picks from the key's own data base; name that"));
        }
        let distribution = params::distribution(distribution, &Scale::ordinal(u64::MAX))?;
        let mut form = self.key_form(key);
        form.extent.may_be_blank = true;
        Ok((Content::Foreign(key, Draw::Earlier(distribution, stream)), form))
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
            distribution => Draw::Random(distribution, stream),
        };
        Ok((Content::Foreign(key, draw), self.key_form(key)))
    }
}
