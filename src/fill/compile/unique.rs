//! `UNIQUE` and `@UNIQUE`: choosing the fields that are drawn again in a record that repeats.
//!
//! A field may be drawn again only if that cannot undo an earlier constraint, or change what other
//! records give to this one. So settling a constraint never has to wait for itself.

use std::collections::BTreeSet;

use super::Compiler;
use crate::fill::plan::{Constraint, Content, Draw, Field, FieldId, Plan, Shape};
use crate::fill::script::Span;
use crate::table::Result;

/// `fields`, and all that `next` leads to from them.
fn reach(mut fields: Vec<FieldId>, next: impl Fn(FieldId) -> Vec<FieldId>) -> BTreeSet<FieldId> {
    let mut reached = BTreeSet::new();
    while let Some(id) = fields.pop() {
        if reached.insert(id) {
            fields.extend(next(id));
        }
    }
    reached
}

impl Field {
    fn shows_person_or_place(&self) -> bool {
        let mut shapes = self.content.pieces().iter().map(|piece| &piece.shape);
        shapes.any(|shape| matches!(shape, Shape::Lifelike(rule) if rule.is_shared()))
    }

    fn is_random(&self) -> bool {
        matches!(self.content, Content::Foreign(..))
            || self.content.pieces().iter().any(|piece| {
                matches!(piece.draw, Draw::Random(..) | Draw::Unique(_) | Draw::Rising { .. })
                    || matches!(piece.shape, Shape::Lifelike(_) | Shape::Uuid(_))
            })
    }
}

impl Plan {
    fn in_record(&self, id: FieldId) -> Vec<FieldId> {
        self.field(id).needs.iter().map(|&field| FieldId { field, ..id }).collect()
    }

    /// The fields that decide how many records a table has.
    fn deciding(&self, table: usize) -> impl Iterator<Item = FieldId> {
        self.tables[table].fanout().into_iter().flat_map(|fanout| {
            let tested = fanout.gate.tested().map(|field| FieldId { field, ..fanout.key });
            tested.into_iter().chain([fanout.key])
        })
    }

    /// The fields that `id` may read in records other than its own.
    fn in_other_records(&self, id: FieldId) -> Vec<FieldId> {
        let turns = |id: FieldId| {
            let tested = self.field(id).gate.tested().map(|field| FieldId { field, ..id });
            tested.into_iter().chain(self.deciding(id.table))
        };
        let mut read: Vec<_> = turns(id).chain(self.field(id).related_fields()).collect();
        for piece in self.field(id).content.pieces() {
            match piece.draw {
                Draw::Same { field, .. } if field != id => read.push(field),
                Draw::Count { counter, .. } => {
                    read.extend(self.moves[counter].iter().flat_map(|by| turns(by.field)))
                }
                _ => {}
            }
        }
        read
    }

    /// The fields to draw again for the sake of `members`, none of which is `settled`.
    fn redrawable(&self, members: &[FieldId], settled: &mut BTreeSet<FieldId>) -> Vec<FieldId> {
        if matches!(members, &[only] if self.field(only).distinct_piece().is_some()) {
            return Vec::new();
        }
        let everywhere = |id| [self.in_record(id), self.in_other_records(id)].concat();
        let own = reach(members.to_vec(), |id| self.in_record(id));
        let afar =
            reach(own.iter().flat_map(|&id| self.in_other_records(id)).collect(), everywhere);
        let is_free = |id: &FieldId| !settled.contains(id) && !afar.contains(id);
        let is_wanted = |id: &FieldId| {
            self.field(*id).is_random() && (members == [*id] || !self.field(*id).is_unique)
        };
        let (personal, mut chosen): (Vec<_>, Vec<_>) = (own.iter().copied())
            .filter(|id| is_free(id) && is_wanted(id))
            .partition(|&id| self.field(id).shows_person_or_place());
        // The parts of a person change together or not at all.
        if let Some(&FieldId { table, .. }) = personal.first() {
            let fields = (0..self.tables[table].fields.len()).map(|field| FieldId { table, field });
            let parts: Vec<_> =
                fields.filter(|&id| self.field(id).shows_person_or_place()).collect();
            if parts.iter().all(is_free) {
                chosen.extend(parts);
            }
        }
        if !chosen.is_empty() {
            settled.extend(own.into_iter().chain(afar).chain(chosen.iter().copied()));
        }
        chosen
    }
}

impl Compiler<'_> {
    /// Notes `@UNIQUE, field; field` for `table`.
    pub(super) fn unique_together(&mut self, table: usize, params: Span) -> Result<()> {
        let names = params.given().ok_or_else(|| params.error("the fields are missing"))?;
        let fields = names.split(",;").map(|name| Ok(self.field_of(table, name)?.field));
        let fields = fields.collect::<Result<_>>()?;
        self.plan.constraints.push(Constraint { table, fields, can_redraw: false });
        Ok(())
    }

    /// Gives each constraint the fields that it may draw again.
    pub(super) fn share_out_redraws(&mut self) {
        let (plan, mut settled) = (&mut self.plan, BTreeSet::new());
        // Those with the fewest fields to choose from go first.
        plan.constraints.sort_by_key(|constraint| (constraint.table, constraint.fields.len()));
        for index in 0..plan.constraints.len() {
            let Constraint { table, ref fields, .. } = plan.constraints[index];
            let members: Vec<_> = fields.iter().map(|&field| FieldId { table, field }).collect();
            for id in plan.redrawable(&members, &mut settled) {
                plan.tables[table].fields[id.field].redrawn_for = Some(index);
                plan.constraints[index].can_redraw = true;
            }
        }
    }
}
