//! What can be told of a field from its plan.

use super::{Draw, Field, FieldId, Gate, Piece, Related, Shape};
use crate::fill::values::counter::Face;

impl Field {
    /// What its expressions read beyond the record.
    pub fn related(&self) -> impl Iterator<Item = &Related> {
        self.content.pieces().iter().flat_map(|piece| match &piece.shape {
            Shape::Computed(formula) => &formula.related[..],
            _ => &[],
        })
    }

    /// What it shows, if it is an expression of nothing but one thing beyond the record.
    pub fn plainly(&self) -> Option<&Related> {
        let [Piece { shape: Shape::Computed(formula), .. }] = self.content.pieces() else {
            return None;
        };
        formula.expression.as_field().and(formula.related.first())
    }

    /// The field that it is a plain copy of, in the record that the foreign key `key` picks.
    pub fn copied_through(&self, key: FieldId) -> Option<FieldId> {
        let Related::Picked(path) = self.plainly()? else { return None };
        (path.len() == 2 && path[0] == key).then(|| path[1])
    }

    pub fn is_child_number(&self) -> bool {
        matches!((self.plainly(), &self.gate), (Some(Related::ChildNumber), Gate::Open))
    }

    /// The fields of other records that it copies or computes with.
    pub fn related_fields(&self) -> impl Iterator<Item = FieldId> {
        self.content.key().into_iter().chain(self.related().flat_map(Related::fields).copied())
    }

    /// The pieces that differ from record to record in their own right.
    pub fn varying_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.content.pieces().iter().filter(|piece| {
            !matches!(
                (&piece.draw, &piece.shape),
                (Draw::Fixed(_), Shape::Face(_) | Shape::CheckDigit)
            )
        })
    }

    /// The only piece that varies, if that gives each of its values once before any comes again.
    pub fn distinct_piece(&self) -> Option<&Piece> {
        let mut varying = self.varying_pieces();
        let piece = varying.next().filter(|_| varying.next().is_none())?;
        let is_whole = self.form.extent.longest <= self.form.size && piece.cut.is_none();
        let is_distinct = match &piece.shape {
            // An address is made to fit.
            Shape::Lifelike(rule) => {
                rule.distinct_values().is_some() && self.content.pieces().len() == 1
            }
            Shape::Uuid(_) => is_whole,
            Shape::Face(Face::Numbers(..))
            | Shape::Words(..)
            | Shape::Day(..)
            | Shape::Moment(_)
            | Shape::Codes(..) => {
                is_whole
                    && match piece.draw {
                        Draw::Random(..) => false,
                        Draw::Rising { step, jitter, .. } => jitter < step,
                        _ => true,
                    }
            }
            _ => false,
        };
        is_distinct.then_some(piece)
    }
}
