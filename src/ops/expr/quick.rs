//! Shortcuts for the commonest test, a field against a constant, on the stored bytes.
//!
//! The constant is put once into the form of the field's cells. A cell that is not written in the
//! ordinary way takes the long way round.

use std::cmp::Ordering;

use super::compare::{Relation, unpadded};
use crate::table::{Column, Kind, Record, Value, calendar};

#[derive(Clone, Debug)]
pub struct QuickTest {
    column: Box<Column>,
    relation: Relation,
    constant: Constant,
}

#[derive(Clone, Debug)]
enum Constant {
    /// In units of the field's last decimal.
    Number(i64),
    Date([u8; 8]),
    /// Printable ASCII, padded to the field's width.
    Text(Vec<u8>),
}

impl QuickTest {
    /// The shortcut for `column relation constant`, if there is one.
    pub fn new(column: &Column, relation: Relation, constant: Value) -> Option<Self> {
        let constant = match (column.kind, unpadded(constant)) {
            _ if !column.is_self_contained() => return None,
            (Kind::Numeric | Kind::Float, Value::Number(number)) => {
                let exact = number.to_decimal()?;
                let stored = exact.rescale(column.decimals).filter(|stored| *stored == exact)?;
                Constant::Number(stored.units().try_into().ok()?)
            }
            (Kind::Date, Value::Date(date)) if date.year() >= 0 => {
                Constant::Date(calendar::date_digits(date))
            }
            (Kind::Text, Value::Text(text))
                if text.bytes.len() <= column.width && text.bytes.iter().all(is_printable) =>
            {
                let mut padded = text.bytes.to_vec();
                padded.resize(column.width, b' ');
                Constant::Text(padded)
            }
            _ => return None,
        };
        Some(Self { column: Box::new(column.clone()), relation, constant })
    }

    /// The outcome, or `None` if the cell is not in its ordinary form.
    #[inline]
    pub fn decide(&self, record: Record) -> Option<bool> {
        let cell = self.column.stored(record);
        let order = match &self.constant {
            Constant::Number(units) => self.column.plain_units(record)?.cmp(units),
            Constant::Date(digits) => {
                calendar::parse_date(cell)?;
                u64::from_be_bytes(*cell.first_chunk()?).cmp(&u64::from_be_bytes(*digits))
            }
            Constant::Text(text) => {
                match cell.iter().zip(text).find(|(ours, theirs)| ours != theirs) {
                    // Other bytes may be padding, or sort another way once they are decoded.
                    Some((ours, theirs)) => is_printable(ours).then(|| ours.cmp(theirs))?,
                    None => Ordering::Equal,
                }
            }
        };
        Some(self.relation.accepts(order))
    }
}

#[inline]
fn is_printable(byte: &u8) -> bool {
    (b' '..=b'~').contains(byte)
}
